"""The man pages say what `--help` says."""

import re
import subprocess

import pytest


@pytest.mark.parametrize("page", ["lwfr.1", "lwfrd.8"])
def test_a_page_agrees_with_help(root, build, page):
    program = page.partition(".")[0]

    def help_of(*words):
        return subprocess.check_output([build / program, *words, "--help"], text=True)

    def commands(text):
        return set(re.findall(rf"^(?:Usage:)? *{program} ((?:[a-z]+\b ?)+)", text, re.M))

    def names(text):
        return set(re.findall(r"--[a-z][a-z-]*|LWFRD?_[A-Z_]+", text))

    text = re.sub(r"\\f[BIP]", "", (root / "docs/man" / page).read_text()).replace(r"\-", "-")
    usage = help_of()
    assert commands(usage) and commands(text) == commands(usage)

    first_words = {command.split()[0] for command in commands(usage)}
    usage += "".join(help_of(word) for word in sorted(first_words))
    headings = "\n".join(re.findall(r"^\.TP\n(.*)", text, re.M))
    assert names(headings) == names(usage)

    for flag, default in re.findall(r"^  (--\S+) .*\n      .*(\(default: .*\))$", usage, re.M):
        (entry,) = [entry for entry in text.split(".TP\n") if entry.split()[1:2] == [flag]]
        assert default in entry
