"""A proxy on loopback between the client and a daemon, which spoils chosen replies."""

import contextlib
import http.server
import threading


class Handler(http.server.BaseHTTPRequestHandler):
    def handle_any(self):
        relay = self.server
        relay.seen.append((self.command, self.path.partition("?")[0]))
        fault = relay.faults.pop(0) if relay.faults else None
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if isinstance(fault, int):
            self.answer(fault, b"<html>from the proxy</html>", {"Location": "/elsewhere"})
            return
        with contextlib.closing(relay.daemon.connect()) as connection:
            connection.request(self.command, self.path, body or None, dict(self.headers))
            reply = connection.getresponse()
            content = reply.read()
        if fault != "lost":
            self.answer(reply.status, content, {}, cut=fault == "cut")

    do_GET = do_POST = do_DELETE = handle_any

    def answer(self, status, content, headers, cut=False):
        self.send_response(status)
        for name, value in {**headers, "Content-Length": len(content)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content[: len(content) // 2] if cut else content)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serve(daemon):
    """Each of its `faults` is for one request: "lost", "cut", a status, or None for no fault."""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as relay:
        relay.daemon, relay.faults, relay.seen = daemon, [], []
        relay.url = f"http://127.0.0.1:{relay.server_port}"
        threading.Thread(target=relay.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield relay
        finally:
            relay.shutdown()
