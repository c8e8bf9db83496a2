/** A reverse proxy on loopback, which serves a daemon under a path prefix and nothing outside it. */
import { once } from "node:events";
import { createServer, request } from "node:http";

export async function behindProxy(daemon, prefix, body: (url: string) => Promise<void>) {
  const server = createServer((asked, reply) => {
    if (!asked.url.startsWith(`${prefix}/`)) return reply.writeHead(404).end();
    const { method, headers } = asked;
    const passed = request(daemon.url + asked.url.slice(prefix.length), { method, headers });
    passed.on("response", (answer) => {
      reply.writeHead(answer.statusCode, answer.headers).flushHeaders();
      answer.pipe(reply);
    });
    passed.on("error", () => reply.destroy());
    reply.on("close", () => passed.destroy());
    asked.pipe(passed);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    await body(`http://127.0.0.1:${server.address().port}${prefix}/`);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}
