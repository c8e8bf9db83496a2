"""Clients that stall, hang up or crowd in, with and without TLS."""

import http.client
import os
import select
import subprocess

import pytest

from .harness import eventually


@pytest.fixture(params=["http", "https"])
def tls(request, certificate):
    return certificate if request.param == "https" else None


def long_replies(daemon, tiny, endless):
    """The paths of replies that sleep, and of those that are too large for a socket's buffers."""
    done = daemon.run(tiny())
    for name in ["a.nc", "log.txt"]:
        with open(daemon.folder(done) / name, "wb") as file:
            file.truncate(1 << 30)
    daemon.worker_pid(daemon.submit(endless))
    queued = daemon.submit(tiny())["links"]
    links = done["links"]
    return (
        [queued["self"] + "?wait=600", queued["log"] + "?follow=1", "/v1/events"],
        [links["files"] + "/a.nc", links["archive"], links["log"], links["log"] + "?follow=1"],
    )


def held_for_clients(daemon):
    """All but the database, which each thread opens, and the running job's files."""
    running = str(daemon.data / "jobs" / "2")
    return sum("lwfr.db" not in path and running not in path for path in daemon.descriptors)


def open_all(daemon, paths):
    clients = [daemon.send("GET", path) for path in paths]
    for client in clients:
        if "wait=" not in client.target:
            client.stream()
    return clients


def settled_count(daemon, listening_sockets):
    eventually(lambda: daemon.socket_count == listening_sockets)
    return held_for_clients(daemon)


def test_hanging_up_costs_nothing_lasting(unstarted, tls, tiny, endless):
    daemon = unstarted.start(tls=tls)
    sockets = daemon.socket_count
    sleeping, large = long_replies(daemon, tiny, endless)
    before = settled_count(daemon, sockets)
    threads, memory = daemon.status_figure("Threads"), daemon.status_figure("VmHWM")
    clients = open_all(daemon, 3 * (sleeping + large))
    assert daemon.socket_count >= sockets + len(clients)
    daemon.get("/healthz")
    assert daemon.status_figure("VmHWM") - memory < 256 << 10, "12 GiB are waiting to be sent"
    for client in clients:
        client.hang_up()
    eventually(lambda: daemon.socket_count == sockets and held_for_clients(daemon) <= before)
    # The two pools, and that of libuv, each keep up to four threads once they are needed.
    eventually(lambda: daemon.status_figure("Threads") <= threads + 10)


def test_stalled_clients_are_dropped_but_a_wait_is_not(unstarted, tls, tiny, endless):
    daemon = unstarted.start("--idle-seconds", "2", tls=tls)
    sockets = daemon.socket_count
    sleeping, large = long_replies(daemon, tiny, endless)
    before = settled_count(daemon, sockets)
    waiting = daemon.send("GET", sleeping[0].replace("600", "3"))
    silent, halfway = daemon.connect(), daemon.connect()
    silent.connect()
    halfway.request("POST", "/v1/jobs", b"{", {"Content-Length": 100})
    clients = open_all(daemon, large)
    assert waiting.reply(200).json["state"] == "queued"
    eventually(lambda: daemon.socket_count == sockets and held_for_clients(daemon) <= before)
    for client in [silent, halfway, *(client.connection for client in clients)]:
        client.close()


def test_stopping_with_clients_of_every_kind(unstarted, tls, tiny, endless):
    daemon = unstarted.start(tls=tls)
    sleeping, large = long_replies(daemon, tiny, endless)
    wait, log, events, *stalled = open_all(daemon, sleeping + large)
    daemon.stop()
    assert wait.reply(200).json["state"] == "queued"
    assert events.response.read().endswith(b"\n\n")
    for unfinished in [log, *stalled]:
        with pytest.raises((http.client.IncompleteRead, OSError)):
            unfinished.response.read()
        unfinished.hang_up()


def test_clients_over_the_limit_wait_their_turn(unstarted, tls):
    daemon = unstarted.start("--max-connections", "2", tls=tls)
    first, second = open_all(daemon, ["/v1/events"] * 2)
    trust = ["--cacert", tls.cert] if tls else []
    command = ["curl", "-sSf", "-m", "120", "--noproxy", "*", *trust, daemon.url + "/healthz"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as third:
        served_early = select.select([third.stdout], [], [], 0.3)[0]
        first.hang_up()
        assert b"version" in third.stdout.read() and not served_early
    second.hang_up()


def test_https_serves_a_job_and_its_files(unstarted, certificate, tiny):
    daemon = unstarted.start(tls=certificate)
    job = daemon.run(tiny())
    content = os.urandom(1 << 20)
    (daemon.folder(job) / "a.bin").write_bytes(content)
    with pytest.raises((http.client.HTTPException, OSError)):
        plain = http.client.HTTPConnection(daemon.address)
        plain.request("GET", "/healthz")
        plain.getresponse()
    assert daemon.get(job["links"]["files"] + "/a.bin").body == content


@pytest.mark.parametrize(
    "cert, key, complaint",
    [
        ("missing", "key", "--tls-cert: cannot read missing: No such file"),
        ("cert", ".", "--tls-key: cannot read .: Is a directory"),
        ("key", "cert", "--tls-cert: key holds no certificate"),
        ("empty", "key", "--tls-cert: empty holds no certificate"),
        ("cert", "cert", "--tls-key: cert holds no private key"),
        ("cert", "other", "--tls-key: other is not the key"),
        ("cert", "locked", "--tls-key: locked needs a passphrase"),
    ],
)
def test_bad_tls_files_are_explained(lwfrd, certificate, tmp_path, cert, key, complaint):
    (tmp_path / "cert").symlink_to(certificate.cert)
    (tmp_path / "key").symlink_to(certificate.key)
    (tmp_path / "empty").touch()
    for command in [
        "openssl genpkey -algorithm ec -pkeyopt ec_paramgen_curve:P-256 -out other",
        "openssl pkey -in key -aes128 -passout pass:test -out locked",
    ]:
        subprocess.run(command.split(), cwd=tmp_path, check=True)
    ended = lwfrd("--tls-cert", cert, "--tls-key", key)
    assert (ended.returncode, ended.stdout) == (2, "")
    assert complaint in ended.stderr


def test_reads_at_once_each_get_their_own_job(unstarted, tiny, endless):
    daemon = unstarted.start("--slots", "1")
    jobs = [daemon.run(tiny()) for _ in range(3)] + [daemon.submit(endless) for _ in range(2)]
    ids = [job["id"] for job in jobs] * 10
    pending = [daemon.send("GET", f"/v1/jobs/{id}") for id in [99, *ids]]
    pending[0].reply(404)
    read = [each.reply(200).json for each in pending[1:]]
    assert [job["id"] for job in read] == ids
    assert read[5:8] == jobs[:3] and read[-1]["state"] == "queued"
