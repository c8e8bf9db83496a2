"""Studies: their expansion, their tables, and acting on the whole."""

import csv
import http.client
import io
import math
import shutil
import zipfile

import pytest

from reference.ten_moment import CONVERGENCE

from . import contract, steering, tokens
from .harness import PATIENCE_SECONDS, contents, eventually
from .test_following import listen


def submit(daemon, job, vary, status=201, **options):
    return daemon.post("/v1/studies", {"job": job, "vary": vary}, status, **options).json


def run(daemon, job, vary):
    return submit(daemon, job, vary, wait=PATIENCE_SECONDS)


def table(daemon, study):
    return list(csv.DictReader(io.StringIO(daemon.get(study["links"]["table"]).text, newline="")))


def states(study):
    return [row["state"] for row in study["rows"]]


def member(daemon, study, index):
    return daemon.get(f"/v1/jobs/{study['rows'][index]['job']}").json


def test_the_convergence_study_gives_the_reference_errors_and_orders(shared):
    example = shared.get("/v1/study-examples/convergence-by-degree").json
    study = run(shared, example["job"], {**example["vary"], "/domain/cells": [32, 64]})
    assert (study["state"], study["mesh"]) == ("succeeded", "/domain/cells")
    assert [tuple(row["values"].values()) for row in study["rows"]] == list(CONVERGENCE)
    for (degree, cells), row, line in zip(CONVERGENCE, study["rows"], table(shared, study)):
        assert (line["/scheme/degree"], line["/domain/cells"]) == (str(degree), str(cells))
        assert int(line["steps"]) == row["summary"]["steps"] and float(line["cpu_seconds"]) > 0
        for name, coarse, error in zip(
            ["rho", "p11"], CONVERGENCE[degree, 32], CONVERGENCE[degree, cells]
        ):
            assert row["summary"]["errors"][name]["l2"] == pytest.approx(error, rel=1e-3)
            assert float(line[f"errors.{name}.l2"]) == row["summary"]["errors"][name]["l2"]
            if cells == 32:
                assert row["orders"] is None and line[f"orders.{name}.l2"] == ""
            else:
                order = row["orders"][name]["l2"]
                assert order == pytest.approx(math.log2(coarse / error), abs=3e-3)
                assert float(line[f"orders.{name}.l2"]) == order


def test_the_examples_are_served_and_valid(shared, root):
    listed = shared.get("/v1/study-examples").json["examples"]
    served = {entry["name"]: shared.get(entry["url"]).body for entry in listed}
    assert served == {path.stem: path.read_bytes() for path in root.glob("api/studies/*.json")}
    before = shared.get("/v1/jobs").json
    reviews = [shared.post("/v1/studies/validate", body).json for body in served.values()]
    assert [review["warnings"] for review in reviews] == [[]] * len(served)
    sizes = [review["jobs"] for review in reviews]
    assert sizes == [16, 2, 3, 4] and shared.get("/v1/jobs").json == before


def test_orders_follow_the_mesh_on_any_axis_and_at_any_ratio(shared, tiny):
    study = run(shared, tiny(), {"/domain/cells": [4, 6], "/scheme/degree": [1, 2]})
    errors = [row["summary"]["errors"]["rho"]["l1"] for row in study["rows"]]
    expected = [math.log(errors[i] / errors[i + 2], 1.5) for i in (0, 1)]
    assert [row["orders"] for row in study["rows"][:2]] == [None, None]
    assert [row["orders"]["rho"]["l1"] for row in study["rows"][2:]] == pytest.approx(expected)


def test_pointers_reach_what_the_job_leaves_to_defaults(shared, tiny):
    job = tiny(name="é" * 200, Scheme={"limiter": "tvb"})
    del job["scheme"]
    vary = {"/scheme/limiter/M": [0.1], "/domain/x/1": [1.5], "/resources/wall_seconds": [500]}
    study = run(shared, job, vary)
    first = member(shared, study, 0)
    assert first["spec"]["scheme"]["limiter"] == {"type": "tvb", "m": 0.1, "beta": 1}
    assert first["spec"]["domain"]["x"] == [-0.5, 1.5]
    assert first["spec"]["resources"]["wall_seconds"] == 500
    assert first["name"].endswith("é…: M = 0.1, x/1 = 1.5, wall_seconds = 500")
    assert (first["study"], study["job"], study["vary"]) == (study["id"], job, vary)
    assert study["mesh"] is None


@pytest.mark.parametrize(
    "given, values",
    [
        ({"from": 0.1, "to": 0.5, "count": 5}, [0.1, 0.2, 0.3, 0.4, 0.5]),
        ({"from": 0.6, "to": -0.3, "count": 4}, [0.6, 0.3, 0, -0.3]),
        ({"from": -0.7, "to": 1.7, "count": 4}, [-0.7, 0.1, 0.9, 1.7]),
        ({"from": 16, "to": 128, "count": 4, "log": True}, [16, 32, 64, 128]),
        ({"from": -1e-9, "to": -1e9, "count": 4, "log": True}, [-1e-9, -1e-3, -1000, -(10**9)]),
        ({"from": 1, "to": 1 + 2**-51, "count": 3}, [1, 1 + 2**-52, 1 + 2**-51]),
        ({"from": 2, "to": 3, "count": 1}, [2]),
    ],
)
def test_a_range_gives_the_values_that_one_would_type(shared, tiny, given, values):
    study = run(shared, tiny(), {"/exact/v2": given})
    assert [list(row["values"].values()) for row in study["rows"]] == [[value] for value in values]
    assert list(study["vary"].values()) == [given]


def test_a_range_of_meshes_combines_with_a_list(shared, tiny):
    vary = {"/domain/cells": {"from": 4, "to": 16, "count": 3, "log": True}, "/priority": [0, 1]}
    study = run(shared, tiny(), vary)
    assert [line["/domain/cells"] for line in table(shared, study)] == "4 4 8 8 16 16".split()
    assert member(shared, study, 3)["spec"]["domain"]["cells"] == [8]


@pytest.mark.parametrize(
    "vary, pointer, words",
    [
        (
            {"/domain/cells": [4, 8], "/scheme/degree": [2, 7]},
            "/vary/~1scheme~1degree/1",
            "with cells = 4, degree = 7: ",
        ),
        ({"/parameters/density": [1, -1]}, "/job/initial", "with density = -1: "),
        ({"/scheme/degre": [2]}, "/vary/~1scheme~1degre/0", "degree"),
        ({"/resources/threads": [1, 2]}, "/job/resources", "threads = 2: the job needs 2 cores"),
        ({"/parameters/Density": [1]}, "/vary/~1parameters~1Density", "neither has nor uses"),
        ({"degree": [2]}, "/vary/degree", "JSON Pointer"),
        ({"/a~": [2]}, "/vary/~1a~0", "JSON Pointer"),
        ({"/domain/x/2": [2]}, "/vary/~1domain~1x~12", "no such place"),
        ({"/time/end/a": [2]}, "/vary/~1time~1end~1a", "no such place"),
        ({"/time": [{}], "/time/end": [1]}, "/vary/~1time~1end", "varied too"),
        ({"/time/end": []}, "/vary/~1time~1end", "at least one"),
        ({"/time/end": 1}, "/vary/~1time~1end", "a list"),
        ({"/time/end": {"from": 1, "to": 2}}, "/vary/~1time~1end/count", "number of values"),
        ({"/time/end": {"from": 1, "to": 2, "count": 2.5}}, "/vary/~1time~1end/count", "whole"),
        ({"/time/end": {"from": 1, "to": 2, "count": 1e30}}, "/vary/~1time~1end/count", "20000"),
        ({"/time/end": {"from": [], "to": 2, "count": 2}}, "/vary/~1time~1end/from", "a number"),
        ({"/time/end": {"from": 1, "to": 2, "cuont": 2}}, "/vary/~1time~1end/cuont", "count"),
        ({"/priority": {"from": 0, "to": 2, "count": 2, "log": True}}, "/vary/~1priority", "cross"),
        ({"/priority": {"from": 0, "to": 1, "count": 3}}, "/vary/~1priority", "priority = 0.5: "),
        ({}, "/vary", "1 to 16"),
        (None, "/vary", "lists of values"),
        ({"/time/end": [1] * 200, "/priority": [1] * 101}, "/vary", "20200 combinations"),
    ],
)
def test_a_mistake_names_its_place_and_nothing_is_queued(shared, tiny, vary, pointer, words):
    before = shared.get("/v1/jobs", limit=1).json, shared.get("/v1/studies", limit=1).json
    [mistake] = submit(shared, tiny(), vary, 422)["errors"]
    assert mistake["pointer"] == pointer and words in mistake["message"]
    assert (shared.get("/v1/jobs", limit=1).json, shared.get("/v1/studies", limit=1).json) == before


TABLE = {"x": [0, 1], "values": [1, 2]}


@pytest.mark.parametrize(
    "vary, pointers",
    [
        ({"/parameters/amp": [1, 2]}, ["/vary/~1parameters~1amp"]),
        ({"/parameters/twice": [1, 2]}, ["/vary/~1parameters~1twice"]),
        ({"/parameters/amp": [1, 2], "/initial/v2": [0, "twice"]}, []),
        ({"/parameters/amp": [1, 2], "/time/end": ["amp/100"]}, []),
        ({"/parameters/level": [1, 2]}, []),
        (
            {"/parameters": [{"level": 1, "a": 1, "b": 1}, {"level": 2, "a": 1}]},
            ["/vary/~1parameters"],
        ),
        ({"/tables/ne/values/0": [1, 2]}, ["/vary/~1tables~1ne~1values~10"]),
        ({"/tables/ne/values/0": [1, 2], "/initial/rho": ["ne(x)"]}, []),
    ],
)
def test_what_is_varied_but_not_used_is_a_warning(shared, tiny, vary, pointers):
    job = tiny(source=None, exact=None, initial={"rho": "level", "p11": 1, "p22": 1})
    job.update(parameters={"level": 1, "amp": 1, "twice": "2*amp"}, tables={"ne": TABLE})
    warnings = shared.post("/v1/studies/validate", {"job": job, "vary": vary}).json["warnings"]
    assert [warning["pointer"] for warning in warnings] == pointers
    assert all("nothing in the job uses" in warning["message"] for warning in warnings)


def test_a_members_warning_names_its_values(shared, tiny):
    study = {"job": tiny(), "vary": {"/time/end": [0.01, 1e12]}}
    [warning] = shared.post("/v1/studies/validate", study).json["warnings"]
    assert warning["message"].startswith("with end = 1000000000000.0: ")


def test_what_is_not_a_study_is_refused(shared, tiny):
    shared.post("/v1/studies", "{", 400)
    for body in ["[]", tiny(), {"job": 1, "vary": {}}, {"job": {}, "vary": {"/name/a": [1]}}]:
        assert shared.post("/v1/studies", body, 422).json["detail"].startswith("The study has")


def test_no_cell_of_the_csv_is_a_formula(shared, tiny):
    texts = ["=1+1", " @a", 'a,"b"\n+c', "a;-b"]
    lines = table(shared, run(shared, tiny(), {"/description": texts, "/priority": [-1]}))
    assert [line["/description"] for line in lines] == ["'=1+1", "' @a", 'a,"b"\n\'+c', "a;'-b"]
    assert {line["/priority"] for line in lines} == {"-1"}


def test_the_csv_has_a_column_for_any_members_probe(shared, tiny):
    study = run(shared, tiny(), {"/output/probes": [{"a": [0.1]}, {"b": [0.2]}]})
    first, second = table(shared, study)
    assert float(first["probes.a.rho"]) == study["rows"][0]["summary"]["probes"]["a"]["rho"]
    assert float(second["probes.b.p11"]) == study["rows"][1]["summary"]["probes"]["b"]["p11"]
    assert first["probes.b.rho"] == second["probes.a.rho"] == ""


def test_a_failed_or_deleted_member_spoils_nothing_else(shared, tiny):
    vary = {"/source/terms/rho": ["t > 0.001 ? sqrt(-t) : 0", 0], "/domain/cells": [4, 8]}
    study = run(shared, tiny(), vary)
    assert (study["state"], states(study)) == ("failed", ["failed"] * 2 + ["succeeded"] * 2)
    assert [row["orders"] is not None for row in study["rows"]] == [False, False, False, True]
    lines = table(shared, study)
    assert lines[0]["error"] == study["rows"][0]["error"]["message"]
    assert [line["errors.rho.l2"] != "" for line in lines] == [False, False, True, True]

    shared.delete(member(shared, study, 2)["links"]["self"])
    after = shared.read(study)
    gone = {**study["rows"][2], "state": "deleted", "summary": None}
    assert after["rows"][2:] == [gone, {**study["rows"][3], "orders": None}]
    assert after["counts"] == {**study["counts"], "succeeded": 1, "deleted": 1}
    assert table(shared, study)[2]["state"] == "deleted"


def test_the_archive_has_the_table_and_every_members_files(daemon, tiny):
    study = submit(daemon, tiny(), {"/time/end": [0.01, 0.02, 0.03, 1e6, 0.04]})
    steering.live_worker(daemon, member(daemon, study, 3))
    assert states(steering.cancel(daemon, study))[2:] == ["succeeded", "cancelled", "cancelled"]
    daemon.delete("/v1/jobs/2")
    expected = {"study-1/table.csv": daemon.get(study["links"]["table"]).body}
    for id in (1, 3, 4):
        for name, content in contents(daemon.folder({"id": id})).items():
            expected[f"study-1/job-{id}/{name}"] = content
    reply = daemon.get(study["links"]["archive"])
    assert "study-1.zip" in reply.headers["Content-Disposition"]
    with zipfile.ZipFile(io.BytesIO(reply.body)) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == expected
    daemon.get("/v1/studies/2/archive.zip", 404)

    shutil.rmtree(daemon.folder({"id": 3}))
    with pytest.raises(http.client.IncompleteRead):
        daemon.get(study["links"]["archive"])


def test_a_large_archive_takes_no_memory_and_breaks_off_with_its_study(daemon, tiny):
    study = run(daemon, tiny(), {"/priority": [0, 1]})
    with open(daemon.folder({"id": 1}) / "big.nc", "wb") as file:
        file.truncate(200 << 20)
    before = daemon.status_figure("VmHWM")
    pending = daemon.send("GET", study["links"]["archive"])
    response = pending.stream()
    for _ in range(100):
        assert len(response.read(1 << 20)) == 1 << 20
    assert daemon.status_figure("VmHWM") - before < 20_000
    daemon.delete(study["links"]["self"])
    with pytest.raises(http.client.IncompleteRead):
        while response.read(1 << 20):
            pass
    pending.hang_up()


def test_cancel_resume_and_delete_act_on_the_whole(daemon, tiny):
    single = daemon.run(tiny())
    study = submit(daemon, tiny(), {"/time/end": [0.01, 1e6, 0.02]})
    link = study["links"]["self"]
    eventually(lambda: states(daemon.read(study))[1] == "running")
    assert daemon.read(study, wait=0.01)["state"] == "running"
    daemon.delete(link, 409)
    steering.resume(daemon, study, status=409)
    waiting = daemon.send("GET", member(daemon, study, 2)["links"]["self"], wait=PATIENCE_SECONDS)
    assert states(steering.cancel(daemon, study)) == ["succeeded", "cancelled", "cancelled"]
    assert waiting.reply(200).json["state"] == "cancelled"
    listed = daemon.get("/v1/jobs", study=study["id"], state="succeeded").json["jobs"]
    assert [job["id"] for job in listed] == [study["rows"][0]["job"]]

    refusal = steering.resume(daemon, study, {"resources": {"threads": 2}}, 422)
    assert f"in job {study['rows'][1]['job']}: " in refusal["detail"]
    body = {"resources": {"wall_seconds": 0.05}}
    steering.resume(daemon, study, body)
    ended = daemon.wait(study)
    assert ended["rows"][1]["error"]["code"] == "wall_time"
    assert [member(daemon, study, i)["attempt"] for i in range(3)] == [1, 2, 1]

    daemon.delete(link)
    daemon.get(link, 404)
    assert daemon.get("/v1/studies").json == {"studies": [], "next": None}
    assert list((daemon.data / "jobs").iterdir()) == [daemon.folder(single)]
    assert [job["study"] for job in daemon.get("/v1/jobs", q="ten moment").json["jobs"]] == [None]


def test_studies_and_single_jobs_take_turns(daemon, tiny, endless):
    blocker = daemon.submit(endless)
    eventually(lambda: daemon.read(blocker)["state"] == "running")
    studies = [submit(daemon, tiny(), {"/scheme/degree": [1, 2]}) for _ in range(2)]
    last = [daemon.submit(tiny()) for _ in range(2)][-1]
    steering.cancel(daemon, blocker)
    daemon.wait(last)
    jobs = sorted(daemon.get("/v1/jobs").json["jobs"], key=lambda job: job["started_at"])
    assert [job["study"] for job in jobs[1:]] == [studies[0]["id"], studies[1]["id"], None] * 2
    page = daemon.get("/v1/studies", limit=1).json
    rest = daemon.get("/v1/studies", cursor=page["next"]).json
    assert [study["id"] for study in page["studies"] + rest["studies"]] == [2, 1]


def test_ten_thousand_members_let_a_single_job_through(daemon, tiny):
    vary = {"/time/end": list(range(1, 101)), "/scheme/cfl_safety": [0.9] * 100}
    plain = tiny(parameters=None, exact=None, source=None, initial={"rho": 1, "p11": 1, "p22": 1})
    study = submit(daemon, plain, vary, rows=0)
    assert daemon.run(tiny())["state"] == "succeeded"
    path = study["links"]["self"] + "/cancel"
    counts = daemon.post(path, None, wait=PATIENCE_SECONDS, rows=0).json["counts"]
    assert counts["cancelled"] > 5000 and counts["cancelled"] + counts["succeeded"] == 10_000


def test_a_daemon_killed_in_mid_study_finishes_it(daemon, tiny, endless):
    first, second = (daemon.submit({**endless, "priority": priority}) for priority in (3, 1))
    study = submit(daemon, tiny(), {"/priority": [2, 0], "/domain/cells": [4, 8]})
    steering.cancel(daemon, first)
    steering.live_worker(daemon, second)
    daemon.kill()
    daemon.start()
    assert states(daemon.read(study)) == ["succeeded"] * 2 + ["queued"] * 2
    steering.cancel(daemon, second)
    ended = daemon.wait(study)
    assert (ended["state"], ended["counts"]["succeeded"]) == ("succeeded", 4)
    assert ended["rows"][1]["orders"] == ended["rows"][3]["orders"] is not None


def test_the_member_that_ran_when_the_daemon_was_killed_goes_on(daemon, tiny):
    study = submit(daemon, tiny(), {"/time/end": [0.01, 1e6, 0.02, 0.03]})
    held = member(daemon, study, 1)
    steering.live_worker(daemon, held)
    daemon.kill()
    daemon.start()
    assert states(daemon.read(study))[2:] == ["queued", "queued"]
    eventually(lambda: daemon.read(held)["attempt"] == 2)
    steering.cancel(daemon, held)
    ended = daemon.wait(study)
    assert states(ended) == ["succeeded", "cancelled", "succeeded", "succeeded"]
    assert [member(daemon, study, i)["attempt"] for i in range(4)] == [1, 2, 1, 1]
    assert ended["rows"][3]["summary"]["time"] == 0.03 and ended["finished_at"] is not None


def test_keys_owners_and_the_limit_of_the_queue(unstarted, endless):
    one, other = (tokens.add(unstarted, name, "user") for name in ("one", "other"))
    daemon = unstarted.start("--max-queue", "3")
    keyed = {**one, "Idempotency-Key": "sweep"}
    vary = {"/scheme/degree": [1, 2, 3]}
    racing = [daemon.send("POST", "/v1/studies", {"job": endless, "vary": vary}, keyed)]
    study = submit(daemon, endless, vary, headers=keyed)
    assert racing[0].reply(201).headers["Location"] == study["links"]["self"]
    assert study["owner"] == "one"
    submit(daemon, endless, {"/priority": [1]}, 422, headers=keyed)
    submit(daemon, endless, {"/priority": [1, 2]}, 429, headers=other)
    submit(daemon, endless, {"/priority": [1, 2, 3, 4]}, 422, headers=other)
    jobs = daemon.get("/v1/jobs", headers=other).json["jobs"]
    assert [job["owner"] for job in jobs] == ["one"] * 3
    for action in ["/cancel", "/resume"]:
        daemon.post(study["links"]["self"] + action, None, 403, other)
    daemon.delete(study["links"]["self"], 403, other)
    daemon.post(study["links"]["self"] + "/cancel", None, 200, one)


def test_events_tell_of_a_study_and_not_of_each_member(daemon, tiny, endless):
    blocker = daemon.submit(endless)
    eventually(lambda: daemon.read(blocker)["state"] == "running")
    events = (event for event in listen(daemon) if event[1].get("name") != "endless")
    study = submit(daemon, tiny(), {"/scheme/degree": [1, 2]})
    kind, data = next(events)
    contract.validate(data, {"$ref": "#/components/schemas/Study"})
    assert (kind, data["counts"]["queued"]) == ("study", 2)
    own = listen(daemon, study=study["id"])
    for stream in (events, own):
        steering.cancel(daemon, study)
        kind, data = next(stream)
        assert (kind, data["state"]) == ("study", "cancelled")
    daemon.delete(study["links"]["self"])
    assert next(events) == next(own) == ("study_deleted", {"id": study["id"]})
