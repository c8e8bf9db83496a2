"""`lwfrd token`, and what its changes do to a daemon."""

import hashlib
import re

import pytest

from . import tokens

GIVEN = "0123456789abcdefghijklmnopqrstuvwxyz+/=="


def test_a_token_is_printed_once_and_only_its_hash_is_kept(unstarted):
    printed = tokens.command(unstarted, "add", "Zoë 'x'", "--role", "user").stdout
    assert re.fullmatch(r"lwfr_[0-9a-f]{64}\n", printed)
    token = printed.strip()
    digest = hashlib.sha256(token.encode()).hexdigest()
    assert unstarted.sql("SELECT hash FROM tokens") == [(digest,)]
    for file in unstarted.data.glob("lwfr.db*"):
        assert token.encode() not in file.read_bytes()
    listed = tokens.command(unstarted, "list").stdout
    assert re.fullmatch(r"Zoë 'x'\tuser\t[\d-]{10}T[\d:]{8}Z\n", listed)
    who = unstarted.start().get("/v1/session", headers=tokens.bearer(token)).json
    assert who == {"name": "Zoë 'x'", "role": "user"}


def test_changes_hold_as_soon_as_the_command_returns(daemon):
    assert daemon.get("/v1/session").json == {"name": None, "role": "admin"}
    for _ in range(3):
        headers = tokens.add(daemon, "ci", "user")
        daemon.get("/v1/jobs", 401)
        daemon.get("/v1/jobs", 200, headers)
        tokens.command(daemon, "revoke", "ci")
        refusal = daemon.get("/v1/jobs", 401, headers)
        assert "invalid_token" in refusal.headers["WWW-Authenticate"]


def test_revoking_the_last_token_does_not_open_the_service(daemon):
    tokens.add(daemon, "ci", "admin")
    tokens.command(daemon, "revoke", "ci")
    assert tokens.command(daemon, "list").stdout == ""
    daemon.get("/v1/jobs", 401)
    daemon.stop()
    daemon.start().get("/v1/jobs", 401)


def test_a_given_token_can_be_added_at_every_start_but_not_after_revocation(daemon):
    def add(name, role, status):
        words = ["add", name, "--role", role, "--stdin"]
        return tokens.command(daemon, *words, given=GIVEN + "\r\n", status=status)

    assert add("first", "user", 0).stdout == add("first", "user", 0).stdout == ""
    assert "already" in add("first", "admin", 2).stderr
    assert "another name" in add("second", "user", 2).stderr
    assert daemon.get("/v1/session", headers=tokens.bearer(GIVEN)).json["role"] == "user"
    tokens.command(daemon, "revoke", "first")
    assert "revoked" in add("first", "user", 2).stderr
    daemon.get("/v1/session", 401, tokens.bearer(GIVEN))


def test_a_name_in_use_or_unknown_is_refused(unstarted):
    tokens.add(unstarted, "ci", "viewer")
    again = tokens.command(unstarted, "add", "ci", "--role", "viewer", status=2)
    assert again.stdout == "" and "already" in again.stderr
    assert '"cj"' in tokens.command(unstarted, "revoke", "cj", status=2).stderr


@pytest.mark.parametrize(
    "words, given, complaint",
    [
        ([], "", "add, list or revoke"),
        (["make"], "", "add, list or revoke"),
        (["add"], "", "name"),
        (["add", "ci"], "", "--role"),
        (["add", "ci", "--role", "anyone"], "", "viewer, user or admin"),
        (["add", "ci", "user"], "", 'unexpected argument "user"'),
        (["add", "", "--role", "user"], "", "1 to 64 bytes"),
        (["add", "x" * 65, "--role", "user"], "", "1 to 64 bytes"),
        (["add", "a\nb", "--role", "user"], "", "control character"),
        (["add", b"\xff", "--role", "user"], "", "UTF-8"),
        (["add", "ci", "--role", "user", "--stdin"], "", "32 to 256"),
        (["add", "ci", "--role", "user", "--stdin"], "x" * 31, "32 to 256"),
        (["add", "ci", "--role", "user", "--stdin"], "x" * 257, "32 to 256"),
        (["add", "ci", "--role", "user", "--stdin"], GIVEN + "\n" + GIVEN, "one line"),
        (["list"], "", "not a data folder"),
        (["revoke", "ci"], "", "not a data folder"),
        (["list", "--role", "user"], "", "`token add` only"),
        (["list", "--colour"], "", "--colour"),
    ],
    ids=lambda value: ascii(value)[:32],
)
def test_mistakes_are_refused_before_anything_is_made(unstarted, words, given, complaint):
    process = tokens.command(unstarted, *words, given=given, status=2)
    assert process.stdout == "" and complaint in process.stderr
    assert not unstarted.data.exists()


def test_the_data_folder_may_come_from_its_variable(lwfrd, tmp_path):
    assert lwfrd("token", "add", "ci", "--role", "user", env={"LWFRD_DATA": "a/b"}).returncode == 0
    assert (tmp_path / "a/b/lwfr.db").exists()
    assert "--stdin" in lwfrd("token", "--help").stdout
