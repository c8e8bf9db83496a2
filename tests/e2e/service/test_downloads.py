"""Parts of files, conditions on them, and the archive."""

import http.client
import io
import os
import random
import subprocess
import time
import zipfile
from pathlib import Path

import pytest

from .harness import Pending

SIZE = 300_000
CONTENT = random.Random(1).randbytes(SIZE)


@pytest.fixture(scope="module")
def job(shared, tiny):
    job = shared.run(tiny())
    (shared.folder(job) / "data.bin").write_bytes(CONTENT)
    (shared.folder(job) / "empty.txt").touch()
    return job


@pytest.fixture
def url(job):
    return job["links"]["files"] + "/data.bin"


@pytest.mark.parametrize(
    "asked, first, last",
    [
        ("bytes=0-0", 0, 0),
        ("bytes=0-", 0, SIZE - 1),
        ("bytes=7-200000", 7, 200000),
        (f"bytes={SIZE - 1}-", SIZE - 1, SIZE - 1),
        (f"bytes=5-{SIZE}", 5, SIZE - 1),
        ("bytes=5-" + "9" * 30, 5, SIZE - 1),
        ("bytes=-10", SIZE - 10, SIZE - 1),
        ("bytes=-" + "9" * 30, 0, SIZE - 1),
        ("Bytes= 1-2", 1, 2),
    ],
)
def test_a_range_gives_that_part(shared, url, asked, first, last):
    reply = shared.get(url, 206, {"Range": asked})
    assert reply.headers["Content-Range"] == f"bytes {first}-{last}/{SIZE}"
    assert reply.body == CONTENT[first : last + 1]


@pytest.mark.parametrize("asked", [f"bytes={SIZE}-", "bytes=-0", "bytes=" + "9" * 30 + "-"])
def test_a_range_outside_the_file_is_refused(shared, url, asked):
    assert shared.get(url, 416, {"Range": asked}).headers["Content-Range"] == f"bytes */{SIZE}"


@pytest.mark.parametrize(
    "asked", ["bytes=", "bytes=-", "bytes=5", "bytes=5-2", "bytes=0-1,5-6", "bytes=a-b", "rows=1-2"]
)
def test_any_other_range_gives_the_whole_file(shared, url, asked):
    assert shared.get(url, 200, {"Range": asked}).body == CONTENT


def test_an_empty_file_has_no_range(shared, job):
    url = job["links"]["files"] + "/empty.txt"
    assert shared.get(url).body == b""
    shared.get(url, 416, {"Range": "bytes=0-"})


def test_conditions(shared, url):
    headers = shared.get(url).headers
    assert headers["Content-Disposition"] == 'attachment; filename="data.bin"'
    assert headers["Accept-Ranges"] == "bytes"
    tag = headers["ETag"]
    for known in [tag, f"W/{tag}", f'"other", {tag}', "*"]:
        reply = shared.get(url, 304, {"If-None-Match": known, "Range": "bytes=0-1"})
        assert reply.headers["ETag"] == tag
    shared.get(url, 200, {"If-None-Match": '"other"'})
    shared.get(url, 206, {"If-Range": tag, "Range": "bytes=0-1"})
    for stale in ['"other"', f"W/{tag}", "Thu, 01 Jan 1970 00:00:00 GMT"]:
        assert shared.get(url, 200, {"If-Range": stale, "Range": "bytes=0-1"}).body == CONTENT


def test_if_match(shared, job, url):
    tag = shared.get(url).headers["ETag"]
    for known in [tag, f'"other", {tag}', f"W/{tag},{tag}", "*"]:
        assert shared.get(url, 206, {"If-Match": known, "Range": "bytes=0-1"}).body == CONTENT[:2]
    shared.get(url, 200, {"If-Match": '"other"', "if-match": tag})
    shared.get(url, 304, {"If-Match": tag, "If-None-Match": tag})
    for stale in ['"other"', f"W/{tag}", tag.strip('"')]:
        shared.get(url, 412, {"If-Match": stale, "If-None-Match": tag, "Range": "bytes=0-1"})
    shared.get(url + "-not", 404, {"If-Match": tag})
    shared.get(job["links"]["archive"], 412, {"If-Match": tag})
    shared.get(job["links"]["archive"], 200, {"If-Match": "*"})


@pytest.mark.parametrize("asked", ["bytes=0-1", f"bytes={SIZE}-"])
def test_head_ignores_a_range(shared, url, asked):
    headers = shared.send("HEAD", url, None, {"Range": asked}).reply(200).headers
    assert headers["Content-Length"] == str(SIZE) and "Content-Range" not in headers


def test_the_tag_changes_with_the_file_even_within_a_tick_of_the_clock(shared, job):
    path = shared.folder(job) / "changing.txt"
    staged = path.with_name(".staged")

    def tag():
        os.utime(path, (1e9, 1e9))
        return shared.get(job["links"]["files"] + "/changing.txt").headers["ETag"]

    path.write_text("a")
    first = tag()
    path.write_text("ab")
    grown = tag()
    staged.write_text("cd")
    staged.rename(path)
    assert len({first, grown, tag()}) == 3


def test_replies_without_a_body_do_not_disturb_the_next(shared, job, url):
    connection = shared.connect()
    for method, path, status in [
        ("GET", url, 304),
        ("HEAD", job["links"]["archive"], 200),
        ("HEAD", job["links"]["log"] + "?follow=1", 200),
        ("HEAD", "/v1/events", 200),
    ]:
        connection.request(method, path, headers={"If-None-Match": "*"})
        response = connection.getresponse()
        assert (response.status, response.read()) == (status, b"")
    connection.request("GET", url)
    assert Pending(connection, "GET", url).reply(200).body == CONTENT


def test_the_archive_equals_the_listed_files_and_holds_nothing_else(shared, job):
    folder = shared.folder(job)
    (folder / "link").symlink_to(shared.data / "lwfr.db")
    (folder / "up").symlink_to(shared.data)
    (folder / 'quote"\n.txt').touch()
    os.mkfifo(folder / "pipe")
    reply = shared.get(job["links"]["archive"])
    assert reply.headers["Content-Disposition"] == f'attachment; filename="job-{job["id"]}.zip"'
    names = [file["name"] for file in shared.get(job["links"]["files"]).json["files"]]
    assert {"frame-0000.nc", "data.bin", "empty.txt"} <= set(names)
    assert not {"link", "up", "pipe", 'quote"\n.txt'} & set(names)
    with zipfile.ZipFile(io.BytesIO(reply.body)) as archive:
        packed = {name: archive.read(name) for name in archive.namelist()}
    assert packed == {f"job-{job['id']}/{name}": (folder / name).read_bytes() for name in names}
    for name in ["up%2Flwfr.db", "pipe", "quote%22%0A.txt"]:
        shared.send("GET", f"{job['links']['files']}/{name}").reply(404)


@pytest.fixture(scope="module")
def blocks(shared, tiny):
    """A job with files that end around the edges of deflate's blocks."""
    job = shared.run(tiny())
    for size in (0, 1, 65534, 65535, 65536, 131070, 131072, SIZE):
        for suffix in ("nc", "txt"):
            (shared.folder(job) / f"{size}.{suffix}").write_bytes(CONTENT[:size])
    return job


def test_every_entry_is_deflated_but_binary_ones_are_not_compressed(shared, blocks):
    with zipfile.ZipFile(io.BytesIO(shared.get(blocks["links"]["archive"]).body)) as archive:
        for entry in archive.infolist():
            path = shared.folder(blocks) / Path(entry.filename).name
            assert archive.read(entry) == path.read_bytes()
            assert entry.compress_type == zipfile.ZIP_DEFLATED
            assert abs(time.mktime((*entry.date_time, 0, 0, -1)) - path.stat().st_mtime) <= 2
            if path.name in ("frame-0000.nc", "job.json"):
                assert (entry.compress_size > entry.file_size) == (path.suffix == ".nc")


@pytest.mark.extra
def test_java_reads_the_archive_as_a_stream(shared, blocks):
    body = shared.get(blocks["links"]["archive"]).body
    listing = subprocess.check_output(["java", Path(__file__).with_name("Unzip.java")], input=body)
    files = shared.get(blocks["links"]["files"]).json["files"]
    expected = [f"job-{blocks['id']}/{file['name']} {file['size']}" for file in files]
    assert listing.decode().splitlines() == expected


def test_a_queued_job_has_an_empty_archive(daemon, endless):
    daemon.submit(endless)
    body = daemon.get(daemon.submit(endless)["links"]["archive"]).body
    assert zipfile.ZipFile(io.BytesIO(body)).namelist() == []


def test_files_over_4_gib(shared, tiny):
    job = shared.run(tiny())
    with open(shared.folder(job) / "a.nc", "wb") as file:
        file.seek(5 << 30)
        file.write(b"end")
    part = shared.get(job["links"]["files"] + "/a.nc", 206, {"Range": f"bytes={5 << 30}-"})
    assert part.body == b"end"
    pending = shared.send("GET", job["links"]["archive"])
    header = pending.stream().read(6)
    pending.hang_up()
    zip64_version = 45
    assert header == b"PK\3\4" + bytes([zip64_version, 0])


@pytest.mark.parametrize("route", ["files/a.nc", "archive.zip"])
def test_a_file_that_is_cut_short_breaks_its_download(shared, tiny, route):
    job = shared.run(tiny())
    path = shared.folder(job) / "a.nc"
    path.touch()
    os.truncate(path, 200 << 20)
    pending = shared.send("GET", f"{job['links']['self']}/{route}")
    response = pending.stream()
    response.read(1000)
    os.truncate(path, 0)
    with pytest.raises(http.client.IncompleteRead):
        response.read()
    pending.hang_up()
