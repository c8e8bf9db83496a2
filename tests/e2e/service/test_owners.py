"""Several users on one service: their turns, their caps, and changes to a job's labels."""

import pytest

from . import tokens
from .harness import eventually
from .steering import cancel, resume


def study_of(job, count):
    return {"job": job, "vary": {"/scheme/cfl_safety": [0.5 + i / 100 for i in range(count)]}}


def found(daemon, **query):
    return [job["id"] for job in daemon.get("/v1/jobs", **query).json["jobs"]]


def test_owners_take_turns_and_so_do_the_studies_of_each(daemon, endless, tiny):
    ann, bob, cy = (tokens.client(daemon, name) for name in ["ann", "bob", "cy"])
    first = ann.submit(endless)
    ann.worker_pid(first)
    for _ in range(2):
        ann.post("/v1/studies", study_of(tiny(), 2), 201)  # jobs 2 to 5
    for client in [cy, cy, bob, bob]:
        client.submit(tiny())  # 6 to 9
    bob.submit(tiny(priority=-1))
    cancel(ann, first)
    jobs = [ann.wait(job) for job in ann.get("/v1/jobs").json["jobs"]]
    order = [job["id"] for job in sorted(jobs, key=lambda job: job["started_at"])]
    assert order == [1, 6, 8, 2, 7, 9, 4, 3, 5, 10]
    assert found(cy, owner="bob") == [10, 9, 8] and found(cy, owner="Bob") == []
    assert found(cy, owner="ann", state="cancelled") == [1]


@pytest.fixture
def capped(unstarted):
    """A user and an admin of a service with all three caps."""
    daemon = unstarted.start("--max-wall", "1h", "--max-priority", "2", "--max-queue-per-user", "2")
    return tokens.client(daemon, "ann"), tokens.client(daemon, "root", "admin")


def test_wall_time_and_priority_are_capped_but_for_admins(capped, tiny, endless):
    user, admin = capped
    greedy = tiny(priority=3, resources={"wall_seconds": 3601})
    errors = user.post("/v1/jobs", greedy, 422).json["errors"]
    assert [error["pointer"] for error in errors] == ["/resources/wall_seconds", "/priority"]
    assert "--max-wall" in errors[0]["message"] and "--max-priority" in errors[1]["message"]
    user.post("/v1/studies", {"job": tiny(), "vary": {"/priority": [2, 3]}}, 422)
    admin.run(greedy)
    assert admin.run(tiny())["evaluated"]["wall_seconds"] is None

    job = cancel(user, user.submit({**endless, "priority": 2}))
    assert job["spec"]["resources"]["wall_seconds"] == 3600
    user.patch(job["links"]["self"], {"priority": 3}, 422)
    admin.patch(job["links"]["self"], {"priority": 3})
    resume(user, job, {"resources": {"wall_seconds": 3601}}, 422)
    resumed = resume(user, job, {"resources": {"wall_seconds": None}})
    assert (resumed["priority"], resumed["evaluated"]["wall_seconds"]) == (3, 3600)


def test_each_user_has_a_share_of_the_queue(capped, tiny, endless):
    user, admin = capped
    user.worker_pid(user.submit(endless))
    cancelled = cancel(user, user.submit(tiny()))
    assert "--max-queue-per-user" in user.post("/v1/studies", study_of(tiny(), 3), 422).text
    first = user.submit(tiny())
    user.post("/v1/studies", study_of(tiny(), 2), 429)
    user.submit(tiny())
    assert "--max-queue-per-user" in user.post("/v1/jobs", tiny(), 429).json["detail"]
    resume(user, cancelled, status=429)
    tokens.client(user, "bob").post("/v1/studies", study_of(tiny(), 2), 201)
    admin.post("/v1/studies", study_of(tiny(), 3), 201)
    cancel(user, first)
    assert resume(user, cancelled)["state"] == "queued"


def test_changed_labels_are_shown_and_found(daemon, tiny):
    other = daemon.run(tiny(name="old too", tags=["a"]))
    job = daemon.run(tiny(name="old", tags=["a", "b"], description="text"))
    path, name = job["links"]["self"], 'Né "w"\n'
    daemon.patch(path, {"Name": name, "tags": ["b", "c", "c"]})
    changed = daemon.patch(path, {"description": None, "priority": "4"}).json
    labels = {"name": name, "tags": ["b", "c"], "priority": 4}
    assert changed == {**job, **labels, "spec": {**job["spec"], **labels, "description": ""}}
    assert daemon.patch(path, {}).json == changed
    assert found(daemon, q="old") == found(daemon, tag="a") == [other["id"]]
    assert found(daemon, q="nÉ") == found(daemon, tag="c") == [job["id"]]
    daemon.delete(path)
    assert daemon.sql("SELECT tag FROM job_tags") == [("a",)]


@pytest.mark.parametrize(
    "body, status, pointer",
    [
        ({"time": {"end": 2}, "name": "new"}, 422, "/time"),
        ({"name": 5}, 422, "/name"),
        ({"tags": ["a", ""]}, 422, "/tags/1"),
        ({"priority": 1e9}, 422, "/priority"),
        ("[]", 422, ""),
        ("{", 400, ""),
    ],
)
def test_a_bad_change_is_refused_whole(shared, tiny, body, status, pointer):
    job = shared.run(tiny())
    assert shared.patch(job["links"]["self"], body, status).json["errors"][0]["pointer"] == pointer
    assert shared.read(job) == job


def test_a_new_priority_moves_a_job_and_a_renamed_one_resumes(daemon, tiny, endless):
    ann, bob = tokens.client(daemon, "ann"), tokens.client(daemon, "bob")
    running = ann.submit(endless)
    ann.worker_pid(running)
    early, late = ann.submit(tiny()), ann.submit(tiny())
    bob.patch(late["links"]["self"], {"priority": 1}, 403)
    ann.patch(late["links"]["self"], {"priority": 1})
    ann.patch(running["links"]["self"], {"name": "renamed", "priority": -1})
    steps = cancel(ann, running)["progress"]["steps"]
    assert ann.wait(late)["started_at"] < ann.wait(early)["started_at"]
    assert resume(ann, running)["spec"]["name"] == "renamed"
    eventually(lambda: (job := ann.read(running))["error"] or job["progress"]["steps"] > steps)
    assert ann.read(running)["state"] == "running"
