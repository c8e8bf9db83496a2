"""The check of what the build needs."""

import os
import re
import subprocess

import pytest


def check(root, **env):
    command = [root / ".make/packages.sh", "check", "build"]
    return subprocess.run(command, env={**os.environ, **env}, capture_output=True, text=True)


@pytest.mark.parametrize(
    "library, too_old, least",
    [
        ("sqlite3", "3.37.2", "3.38"),
        ("libuv", "1.43.0", "1.44"),
        ("libmicrohttpd", "0.9.73", "0.9.74"),
    ],
)
def test_a_library_that_is_too_old_is_named(root, tmp_path, library, too_old, least):
    (tmp_path / f"{library}.pc").write_text(f"Name: a\nDescription: a\nVersion: {too_old}\n")
    process = check(root, PKG_CONFIG_PATH=str(tmp_path))
    assert process.returncode == 1 and f"the library {library} >= {least} " in process.stderr


def test_a_glibc_that_is_too_old_is_named(root, tmp_path):
    header = "#include_next <features.h>\n#undef __GLIBC_MINOR__\n#define __GLIBC_MINOR__ 33\n"
    (tmp_path / "features.h").write_text(header)
    process = check(root, CC=f"cc -I{tmp_path}")
    assert process.returncode == 1 and "the library glibc >= 2.34 " in process.stderr


def test_the_manual_gives_the_least_versions(root):
    versions = re.findall(r" (\d[\d.]+)$", (root / ".make/packages.txt").read_text(), re.MULTILINE)
    manual = (root / "docs/operating/install.md").read_text()
    assert versions and all(f"| {version} |" in manual for version in versions)
