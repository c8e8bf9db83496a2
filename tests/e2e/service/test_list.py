"""The list of jobs, against the same filters written in Python."""

import itertools
import random

import pytest

NAMES = [
    "Laser heating",
    "LASER ν=1",
    "Écoulement à 100%",
    'the "quoted" <b>one</b>',
    "it's; DROP TABLE jobs --",
    "a_b*c OR d",
    "x",
    "",
]
TAGS = ["plasma", "Plasma", "a b&c", "'"]


@pytest.fixture(scope="module")
def jobs(shared, tiny, endless):
    """Newest first: many that are queued, one that runs, and a few that have succeeded."""
    chance = random.Random(1)

    def labelled(name):
        return tiny(name=name, tags=[tag for tag in TAGS if chance.random() < 0.5])

    for name in NAMES[:3]:
        shared.run(labelled(name))
    shared.worker_pid(shared.submit(endless))
    # A long stretch without a match makes a filter seek instead of stepping.
    for name in [*NAMES, *["filler"] * 80, *NAMES]:
        shared.submit(labelled(name))
    listed = shared.get("/v1/jobs", limit=200).json["jobs"]
    assert [job["id"] for job in listed] == list(range(100, 0, -1))
    assert [job["name"] for job in listed[: len(NAMES)]] == NAMES[::-1]
    return listed


def ids_on_all_pages(daemon, **query):
    ids, cursor = [], ""
    while cursor is not None:
        page = daemon.get("/v1/jobs", **query, cursor=cursor).json
        assert len(page["jobs"]) == query["limit"] or page["next"] is None
        assert page["jobs"] or not ids
        ids += [job["id"] for job in page["jobs"]]
        cursor = page["next"]
    return ids


def check_filters(daemon, jobs, state="", tag="", q=""):
    expected = [
        job["id"]
        for job in jobs
        if state in ("", job["state"])
        and tag in ("", *job["tags"])
        and q.lower() in job["name"].lower()
    ]
    assert ids_on_all_pages(daemon, state=state, tag=tag, q=q, limit=7) == expected


def test_filters_and_pages(shared, jobs):
    assert len(shared.get("/v1/jobs").json["jobs"]) == 50
    parts = ["x", "É", "éC", "Ν", "r h", '"', '"quoted"', "%", "_", "*", " OR ", "'", "<b>", "zz"]
    for q in parts:
        check_filters(shared, jobs, q=q)
    for tag in [*TAGS, "plas"]:
        check_filters(shared, jobs, tag=tag)
    states = ["", "queued", "running", "succeeded", "failed"]
    for state, tag, q in itertools.product(states, ["", "plasma"], ["", "laser"]):
        check_filters(shared, jobs, state, tag, q)


def test_a_deleted_row_leaves_no_trace_in_any_filter(daemon, tiny):
    for name in ["first", "second"]:
        daemon.run(tiny(name=name, tags=["both"]))
    daemon.sql("DELETE FROM jobs WHERE id = 2")
    for query, ids in [({"q": "s"}, [1]), ({"q": "second"}, []), ({"tag": "both"}, [1])]:
        assert ids_on_all_pages(daemon, limit=1, **query) == ids
    assert daemon.sql("SELECT job FROM job_specs") == [(1,)]
    assert daemon.submit(tiny())["id"] == 3
