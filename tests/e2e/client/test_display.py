"""What people see: a bar on a terminal, and a bar and tables in a real notebook kernel."""

import os
import pty
import termios

import pytest
from jupyter_client.manager import start_new_kernel

from service import steering
from service.harness import PATIENCE_SECONDS

from .conftest import PACKAGE

MARKUP = "<script>alert(1)</script>"


def test_a_terminal_shows_why_a_job_waits_and_then_its_end(daemon, endless, tiny, script):
    blocker = daemon.submit(endless)
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    process = script(daemon, f"import lwfr\nlwfr.Client().run({tiny()!r})", stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"The only slot is in use." not in shown:
        shown += os.read(screen, 4096)
    steering.cancel(daemon, blocker)
    while b"succeeded" not in shown:
        shown += os.read(screen, 4096)
    assert b"job 2:   0%|" in shown and b"job 2: 100%|" in shown
    assert process.wait(PATIENCE_SECONDS) == 0
    os.close(screen)


def test_a_pipe_gets_no_bar(daemon, endless, script):
    spec = {**endless, "resources": {"wall_seconds": 1}}
    code = f"import lwfr\nlwfr.Client().run({spec!r}, check=False)"
    assert script(daemon, code).communicate(timeout=PATIENCE_SECONDS) == ("", "")


@pytest.fixture
def cell(daemon, tmp_path, monkeypatch):
    """cell(code, hear) runs it in a kernel, and gives the content of all its outputs."""
    for name in ["IPYTHONDIR", "JUPYTER_RUNTIME_DIR"]:
        monkeypatch.setenv(name, str(tmp_path))
    env = {**os.environ, "PYTHONPATH": str(PACKAGE), "LWFR_URL": daemon.url}
    manager, kernel = start_new_kernel(PATIENCE_SECONDS, env=env)

    def run(code, hear=lambda content: None):
        outputs = []

        def keep(message):
            outputs.append(message["content"])
            hear(message["content"])

        reply = kernel.execute_interactive(code, output_hook=keep, timeout=PATIENCE_SECONDS)
        assert reply["content"]["status"] == "ok", reply["content"]
        return outputs

    yield run
    kernel.stop_channels()
    manager.shutdown_kernel(now=True)


def html_of(outputs):
    [data] = [output["data"] for output in outputs if "text/html" in output.get("data", {})]
    return data["text/html"]


def test_a_notebook_shows_a_bar_and_readable_results(daemon, endless, tiny, cell):
    blocker = daemon.submit(endless)
    cell(f"import lwfr\nservice = lwfr.Client()\nspec = {tiny(name=MARKUP)!r}")
    outputs = cell(
        "service.run(spec)", lambda new: "0%|" in str(new) and steering.cancel(daemon, blocker)
    )
    assert not any(output.get("name") == "stderr" for output in outputs)
    job = html_of(outputs)
    assert "succeeded" in job and "L2 error of rho" in job and f"{daemon.url}/#/jobs/2" in job
    study = html_of(cell(f"service.study(spec, {{'/description': [{MARKUP!r}, 'plain']}})"))
    assert "2 succeeded" in study and "errors.rho.l2" in study and "plain" in study
    assert "<script" not in job + study and study.count("&lt;script&gt;") == 2
