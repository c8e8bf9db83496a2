"""The lwfr command as people use it: arguments, messages and exit statuses."""

import json
import os
import pty
import re
import subprocess

import pytest

NAME = "ten-moment-convergence"


def test_help_and_version(lwfr):
    for arguments in (["--help"], ["run", "-h"]):
        process = lwfr(*arguments)
        assert (process.returncode, process.stderr) == (0, "")
        assert "lwfr run JOB.json --out DIR" in process.stdout
    assert re.fullmatch(r"lwfr \d+\.\d+\.\d+\n", lwfr("--version").stdout)


@pytest.mark.parametrize(
    "arguments, message",
    [
        ([], "Usage:"),
        (["chek", "-"], "did you mean check?"),
        (["run", "-", "--outt", "out"], "did you mean --out?"),
        (["run", "-", "-x"], 'unknown option "-x"'),
        (["run", "-"], "run needs a job and a folder"),
        (["run", "-", "--out"], "--out needs the name of a folder"),
        (["run", "-", "--out", ""], "--out needs the name of a folder"),
        (["run", "a.json", "b.json", "--out", "out"], 'unexpected argument "b.json"'),
        (["run", "-", "--out", "out", "--resum3"], "did you mean --resume?"),
        (["run", "-", "--out", "out", "--max-memory", "lots"], "--max-memory needs a number of"),
        (["run", "-", "--out", "out", "--max-output"], "--max-output needs a number of bytes"),
        (["check", "-", "--resume"], "--resume belongs to run"),
        (["run", "absent.json", "--out", "out"], "cannot read absent.json: No such file"),
        (["check"], "check needs a job"),
        (["check", "."], "cannot read .: Is a directory"),
        (["check", "/dev/zero"], "too large"),
        (["check", "-", "--out", "out"], "--out belongs to run"),
        (["example", "ten-moment-convergance"], f"did you mean {NAME}?"),
        (["example", "q"], "lwfr example lists them"),
    ],
)
def test_bad_arguments_are_explained_and_leave_nothing(lwfr, tmp_path, arguments, message):
    process = lwfr(*arguments, cwd=tmp_path)
    assert (process.returncode, process.stdout) == (2, "")
    assert message in process.stderr
    assert list(tmp_path.iterdir()) == []


def test_examples_are_listed_and_printed(lwfr, root, example):
    names = [line.split()[0] for line in lwfr("example").stdout.splitlines()]
    assert sorted(names) == sorted(path.stem for path in (root / "api/examples").glob("*.json"))
    assert json.loads(lwfr("example", NAME).stdout) == example(NAME)


def test_check_prints_a_job_that_checks_to_itself(lwfr, example):
    job = example(NAME, {"/time/end": 0.1 + 0.2, "/name": 'A "quoted" π'})
    filled = lwfr("check", "-", input=json.dumps(job)).stdout
    assert '"cfl_safety": 0.95,' in filled
    assert json.loads(filled)["time"]["end"] == 0.1 + 0.2
    assert json.loads(filled)["name"] == job["name"]
    assert lwfr("check", "-", input=filled).stdout == filled


def test_every_mistake_is_printed_with_its_place(lwfr, example, tmp_path):
    job = example(NAME, {"/scheme/degree": 9, "/time/end": -1})
    (tmp_path / "job.json").write_text(json.dumps(job))
    process = lwfr("run", "job.json", "--out", "out", cwd=tmp_path)
    assert process.returncode == 2
    assert "lwfr: job.json: /scheme/degree: " in process.stderr
    assert "lwfr: job.json: /time/end: " in process.stderr
    assert not (tmp_path / "out").exists()


def test_an_unknown_vector_width_leaves_the_folder_free(run_job, example):
    run = run_job(example(NAME), status=2, env={"LWFR_SIMD": "sse9"})
    assert "LWFR_SIMD" in run.process.stderr
    assert list(run.folder.iterdir()) == []


def test_output_that_cannot_be_written_is_a_failure(build):
    with open("/dev/full", "w") as full:
        process = subprocess.run([build / "lwfr", "example"], stdout=full, stderr=subprocess.PIPE)
    assert process.returncode == 1
    assert b"cannot write to standard output" in process.stderr


def test_a_run_ends_with_its_errors_and_no_bar_in_a_pipe(run_job, example):
    run = run_job(example(NAME))
    assert run.process.stderr == ""
    assert f"t = 0.5 in {run.summary['steps']} steps" in run.process.stdout
    assert f"{run.summary['errors']['rho']['l2']:.4e}" in run.process.stdout


def test_a_long_run_shows_its_progress_and_holds_its_folder(build, lwfr, example, tmp_path):
    job = tmp_path / "long.json"
    job.write_text(json.dumps(example(NAME, {"/time/end": 1e5})))
    arguments = ["run", job, "--out", tmp_path / "out"]
    screen, terminal = pty.openpty()
    worker = subprocess.Popen([build / "lwfr", *arguments], stderr=terminal)
    os.close(terminal)
    try:
        shown = b""
        while shown.count(b"left") < 2:
            shown += os.read(screen, 1024)
        second = lwfr(*arguments)
    finally:
        worker.kill()
        worker.wait()
        os.close(screen)
    assert re.search(rb"\r\[[#.]+\] +\d+%  t = \S+  step \d+  .* left", shown)
    assert second.returncode == 2
    assert "in use by another run" in second.stderr
    assert '"progress"' in (tmp_path / "out/events.jsonl").read_text()
    assert (tmp_path / "out/frame-0000.nc").exists()
