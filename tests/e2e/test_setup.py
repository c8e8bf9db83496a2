"""The package installer, on a pretended system where only jansson is missing."""

import shutil
import subprocess

import pytest


@pytest.fixture
def system(tmp_path, root):
    def add(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    def packages(mode, *, apt, user=0):
        for tool in ("dirname", "env"):
            (tmp_path / tool).symlink_to(shutil.which(tool))
        add("cc", "true")
        add("id", f"echo {user}")
        add("sudo", 'echo "sudo"; exec "$@"')
        add("pkg-config", '[ "$2" != jansson ] || [ -e installed ]')
        if apt:
            add("apt-get", 'echo "apt-get $*"; [ "$1" != install ] || : >installed')
        return subprocess.run(
            [root / ".make/packages.sh", mode, "build"],
            cwd=tmp_path,
            env={"PATH": str(tmp_path)},
            capture_output=True,
            text=True,
        )

    return packages


@pytest.mark.parametrize("user", [0, 1000])
def test_what_is_missing_is_announced_and_then_installed(system, user):
    process = system("install", apt=True, user=user)
    first, *_, last = process.stdout.splitlines()
    assert process.returncode == 0
    assert first.startswith("Installing with") and first.endswith("apt-get: libjansson-dev")
    assert last.startswith("apt-get install") and last.endswith(" libjansson-dev")
    assert ("sudo\n" in process.stdout) == (user != 0)


@pytest.mark.parametrize("mode, apt", [("check", True), ("install", False)])
def test_otherwise_it_is_only_listed(system, mode, apt):
    process = system(mode, apt=apt)
    assert (process.returncode, process.stdout) == (1, "")
    assert "the library jansson (in Debian: libjansson-dev)" in process.stderr
    assert "sqlite" not in process.stderr
