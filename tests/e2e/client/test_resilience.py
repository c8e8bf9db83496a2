"""The client among lost replies, restarts, full queues and Ctrl-C."""

import concurrent.futures
import signal
import socket

import pytest

import lwfr
from service import steering
from service.harness import PATIENCE_SECONDS, eventually

from . import relay


@pytest.fixture
def proxy(daemon):
    with relay.serve(daemon) as server:
        yield server


def jobs(daemon, **query):
    return daemon.get("/v1/jobs", **query).json["jobs"]


def test_a_submission_whose_reply_is_lost_is_stored_once(daemon, proxy, tiny):
    service = lwfr.Client(proxy.url)
    proxy.faults = ["lost", 503, "cut"]
    assert service.run(tiny()).id == 1
    assert proxy.seen[:4] == [("POST", "/v1/jobs")] * 4 and len(jobs(daemon)) == 1
    proxy.faults = [None, "lost", 502]
    assert service.study(tiny(), {"/priority": [1, 2]}).id == 1
    assert len(jobs(daemon)) == 3


def test_a_repeat_of_what_was_done_is_no_error(proxy, endless):
    job = lwfr.Client(proxy.url).submit(endless).cancel()
    proxy.faults = ["lost"]
    assert job.resume().state in ("queued", "running")
    job.cancel()
    proxy.faults = ["lost"]
    job.delete()
    assert proxy.seen[-2:] == [("DELETE", "/v1/jobs/1")] * 2


def test_a_broken_download_is_repeated_and_never_kept(daemon, proxy, tiny):
    job = lwfr.Client(proxy.url).run(tiny())
    proxy.faults = ["cut"] * 5
    with pytest.raises(lwfr.Unreachable, match="ended after|IncompleteRead"):
        job.file("frame-0001.nc")
    proxy.faults = ["cut"]
    path = job.file("frame-0001.nc")
    assert path.read_bytes() == (daemon.folder(job.record) / path.name).read_bytes()
    assert list(path.parent.iterdir()) == [path]


def test_what_is_not_the_service_is_told_apart(proxy, tiny):
    service = lwfr.Client(proxy.url)
    proxy.faults = [301, 200]
    with pytest.raises(lwfr.Refused, match="301.*/elsewhere"):
        service.run(tiny())
    with pytest.raises(lwfr.Error, match="does not give JSON"):
        service.run(tiny())
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(lwfr.Unreachable, match=r"127.0.0.1:\d+: Connection refused\.$"):
            lwfr.Client("127.0.0.1:%d" % closed.getsockname()[1], retry_seconds=0.1).examples()


@pytest.mark.parametrize("end", ["stop", "kill"])
def test_a_run_outlasts_a_restart(daemon, endless, tiny, end):
    blocker = daemon.submit(endless)
    service = lwfr.Client(daemon.url, retry_seconds=PATIENCE_SECONDS)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        before = pool.submit(service.run, tiny())
        eventually(lambda: len(jobs(daemon)) == 2)
        getattr(daemon, end)()
        meanwhile = pool.submit(service.run, tiny())
        daemon.start("--listen", daemon.address)
        steering.cancel(daemon, blocker)
        assert [run.result().state for run in (before, meanwhile)] == ["succeeded"] * 2
    assert len(jobs(daemon)) == 3


def test_a_full_queue_is_waited_for(unstarted, endless, tiny):
    daemon = unstarted.start("--max-queue", "1")
    blocker = daemon.submit(endless)
    steering.live_worker(daemon, blocker)
    daemon.submit(tiny())
    with pytest.raises(lwfr.Refused) as caught:
        lwfr.Client(daemon.url, retry_seconds=0).submit(tiny())
    assert caught.value.status == 429
    with relay.serve(daemon) as proxy, concurrent.futures.ThreadPoolExecutor() as pool:
        runs = pool.submit(lwfr.Client(proxy.url).run_all, [tiny()] * 3)
        eventually(lambda: len(proxy.seen) > 1)
        steering.cancel(daemon, blocker)
        assert [job.state for job in runs.result()] == ["succeeded"] * 3


def interrupt(process):
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=PATIENCE_SECONDS)[1].endswith("KeyboardInterrupt\n")


# A program that was started in the background ignores SIGINT, and so would Python.
START = "import lwfr, signal\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"


@pytest.mark.parametrize(
    "call, count",
    [
        ("run(spec)", 1),
        ("run_all([spec] * 3)", 3),
        ("study(spec, {'/priority': [0, 0]})", 2),
    ],
)
def test_ctrl_c_cancels(daemon, endless, script, call, count):
    process = script(daemon, f"{START}spec = {endless!r}\nlwfr.Client().{call}")
    eventually(lambda: len(jobs(daemon)) == count)
    interrupt(process)
    assert [daemon.wait(job)["state"] for job in jobs(daemon)] == ["cancelled"] * count


def test_ctrl_c_cancels_a_wait_only_for_ones_own_job(daemon, proxy, endless, script):
    other = daemon.submit(endless)
    for call in ["get_job(1)", f"submit({endless!r})"]:
        proxy.seen.clear()
        process = script(proxy, f"{START}lwfr.Client().{call}.wait()")
        eventually(lambda: len(proxy.seen) == 2)
        interrupt(process)
    assert [job["state"] for job in jobs(daemon)] == ["cancelled", "running"]
    steering.cancel(daemon, other)
