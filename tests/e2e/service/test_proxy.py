"""The service behind a real nginx, set up as docs/operating/maintenance.md says."""

import contextlib
import copy
import json
import os
import re
import shutil
import socket
import ssl
import subprocess
from types import SimpleNamespace
from urllib.parse import urljoin

import pytest

from . import manual, tokens
from .harness import PATIENCE_SECONDS, Daemon, Reply, eventually
from .steering import cancel

NGINX = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    server {{
        listen {address} ssl;
        ssl_certificate {tls.cert}; ssl_certificate_key {tls.key};
        {location}
    }}
}}
"""


@contextlib.contextmanager
def nginx(folder, configuration):
    (folder / "nginx.conf").write_text(configuration)
    with subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            eventually(lambda: process.poll() is not None or (folder / "nginx.pid").exists())
            assert process.poll() is None
            yield
        finally:
            process.kill()


@pytest.fixture(
    scope="module",
    params=[
        pytest.param("", id="prefix kept", marks=pytest.mark.extra),
        pytest.param("/", id="prefix taken off", marks=pytest.mark.extra),
    ],
)
def site(request, build, certificate, tmp_path_factory):
    """`client` goes through the proxy with a token, and `anyone` without one."""
    folder = tmp_path_factory.mktemp("proxy")
    # While this socket does not listen, nginx can share its port, and no other test is given it.
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    address = f"127.0.0.1:{holder.getsockname()[1]}"
    daemon = Daemon(build / "lwfrd", folder / "data")
    daemon.token = tokens.command(daemon, "add", "ops", "--role", "user").stdout.strip()
    daemon.start("--public-url", f"https://{address}/lwfr/", prefix="/lwfr")
    location = manual.blocks("docs/operating/maintenance.md", "## Behind a reverse proxy")[1]
    location = location.replace("http://127.0.0.1:8080", daemon.url + request.param)
    client = copy.copy(daemon)
    client.address, client.url = address, f"https://{address}"
    client.trust = ssl.create_default_context(cafile=certificate.cert)
    configuration = CONFIGURATION.format(address=address, tls=certificate, location=location)
    try:
        with holder, nginx(folder, configuration):
            yield SimpleNamespace(client=client, anyone=client.client(None), daemon=daemon)
    finally:
        daemon.stop()


def test_links_lead_through_the_proxy(site, tiny):
    client = site.client
    reply = client.post("/lwfr/v1/jobs", tiny(), 201, wait=PATIENCE_SECONDS)
    job = reply.json
    assert reply.headers["Location"] == job["links"]["self"] == f"/lwfr/v1/jobs/{job['id']}"
    files = client.get(job["links"]["self"] + "/files").json["files"]
    frames = client.get(job["links"]["self"] + "/frames").json["frames"]
    example = client.get("/lwfr/v1/examples").json["examples"][0]
    root = client.get("/lwfr/").json
    for link in [*job["links"].values(), *root["links"].values(), frames[0]["url"], example["url"]]:
        assert link.startswith("/lwfr/v1/")
        client.get(link)
    for file in files:
        assert client.get(file["url"]).body == (client.folder(job) / file["name"]).read_bytes()
    server = client.get(root["links"]["openapi"]).json["servers"][0]["url"]
    assert urljoin(client.url + root["links"]["openapi"], server) == client.url + "/lwfr/"


def test_a_session_holds_under_the_prefix_and_from_the_public_origin_alone(site, tiny):
    own = {"Origin": site.client.url}
    cookie = site.client.post("/lwfr/v1/session", None, headers=own).headers["Set-Cookie"]
    pair, *attributes = cookie.split("; ")
    assert {"Path=/lwfr/", "Secure", "HttpOnly"} <= set(attributes)
    site.anyone.post("/lwfr/v1/validate", tiny(), 401, own)
    site.anyone.post("/lwfr/v1/validate", tiny(), 200, {"Cookie": pair, **own})
    site.anyone.post("/lwfr/v1/validate", tiny(), 403, {"Cookie": pair, "Origin": "https://a.test"})
    gone = site.anyone.delete("/lwfr/v1/session", headers={"Cookie": pair, **own})
    assert "Max-Age=0; Path=/lwfr/;" in gone.headers["Set-Cookie"]


def test_streams_are_not_held_back(site, endless):
    client = site.client
    events = client.send("GET", "/lwfr/v1/events")
    stream = events.stream()
    job = client.post("/lwfr/v1/jobs", endless, 201).json
    assert json.loads(next(line for line in stream if line.startswith(b"data:"))[5:])
    log = client.send("GET", job["links"]["self"] + "/log", follow=1)
    assert b"ten_moment" in log.stream().readline()
    assert client.read(job)["state"] == "running"
    cancel(client, job)
    log.hang_up()
    events.hang_up()


def test_the_proxy_takes_as_large_a_job_as_the_service(site, tiny):
    site.client.post("/lwfr/v1/validate", json.dumps(tiny()) + " " * (2 << 20))


def test_the_dashboards_files_load(site):
    page = site.anyone.get("/lwfr/", headers={"Accept": "text/html"})
    if page.headers.get_content_type() != "text/html":
        pytest.skip("built without the dashboard")
    links = re.findall(r'(?:src|href)="([^"]+)"', page.text)
    assert links
    for link in links:
        assert site.anyone.get(urljoin("/lwfr/", link)).body


def test_the_prefix_alone_leads_to_the_dashboard(site):
    with contextlib.closing(site.daemon.connect()) as connection:
        connection.request("GET", "/lwfr")
        reply = Reply(connection.getresponse())
    assert (reply.status, reply.headers["Location"]) == (308, "/lwfr/")
    site.daemon.get("/healthz")


def test_an_open_service_takes_the_public_origin_as_its_own_and_no_other(unstarted):
    daemon = unstarted.start("--public-url", "HTTPS://LocalHost:443/a/b", prefix="/a/b")
    daemon.get("/a/b/v1/jobs", headers={"Origin": "https://localhost"})
    for origin in ["http://localhost", "https://localhost:444", "https://localhost.a.test", ""]:
        daemon.get("/a/b/v1/jobs", 403, {"Origin": origin})
    daemon.get("/a/b/v1/jobs", 403, {"Host": "a.test"})


@pytest.mark.parametrize(
    "url, complaint",
    [
        ("https://lab.example.org/lwfr", "without a token"),
        ("/lwfr", "such as https://"),
        ("https:///lwfr", "such as https://"),
        ("http://[::1/lwfr", "such as https://"),
        ("http://localhost:0", "such as https://"),
        ("http://localhost//lwfr", "such as https://"),
        ("http://localhost/a/../b", "such as https://"),
        ("http://localhost/a;b", "such as https://"),
        ("http://localhost/v1/lwfr", "does not start with /v1"),
    ],
)
def test_a_bad_public_url_is_refused(lwfrd, tmp_path, url, complaint):
    process = lwfrd("--public-url", url)
    assert process.returncode == 2 and complaint in process.stderr
    assert not list(tmp_path.iterdir())
