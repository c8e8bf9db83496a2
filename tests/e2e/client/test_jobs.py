"""Jobs and studies through the client: what goes in, what comes out, and the errors."""

import concurrent.futures
import csv
import fractions
import io
import os
import pickle
import zipfile

import numpy
import pandas
import pytest
import xarray

import lwfr
from lwfr.encoding import encode
from service import tokens
from service.harness import contents, eventually

DOOMED = {"source": {"terms": {"rho": "t > 0.001 ? sqrt(-t) : 0"}}}


def test_a_run_gives_its_summary_history_and_frames(service, shared):
    spec = service.example("ten-moment-convergence")
    spec["output"] = {"frames": 2, "probes": {"middle": [0]}}
    job = service.run(spec)
    assert job.summary["errors"]["rho"]["l2"] == pytest.approx(3.35e-7, rel=0.01)
    assert (job.state, job.error, job.spec["domain"]["cells"]) == ("succeeded", None, [32])
    assert job.history()["middle.rho"].iloc[-1] == job.summary["probes"]["middle"]["rho"]
    with job.dataset() as frames, job.frame() as last, job.frame(-2) as middle:
        assert list(frames.time) == [0, 0.25, 0.5] and middle.time == 0.25
        assert (frames.rho * frames.weight_x).sum("x").values == pytest.approx([2] * 3, abs=1e-12)
        xarray.testing.assert_equal(frames.isel(time=-1), last)
    assert job.log() == (shared.folder(job.record) / "log.txt").read_text()
    assert "euler-sod" in service.examples() and service.validate(spec)["estimate"]["points"] == 128


def test_samples_of_a_plane_and_a_cut(service, example):
    job = service.run(example("ten-moment-wave-2d", {"/domain/cells": 8, "/time/end": 0.01}))
    plane = job.sample(fields=["rho", "p11"], points=numpy.array([6, 4]))
    assert plane.rho.dims == ("y", "x") and plane.p11.shape == (4, 6) and "v1" not in plane
    assert abs(plane.rho - plane.exact_rho).max() < 1e-2
    cut = job.sample(fields="rho", x=plane.x[2].item(), points=4)
    xarray.testing.assert_allclose(cut.rho, plane.rho.isel(x=2))
    assert job.sample(0).time == 0


def test_all_files_are_saved(service, shared, tiny, tmp_path):
    job = service.run(tiny())
    assert contents(job.download(tmp_path / "a" / "b")) == contents(shared.folder(job.record))
    with zipfile.ZipFile(job.archive(tmp_path / "job.zip")) as archive:
        assert archive.namelist() == [f"job-{job.id}/{name}" for name in job.files()]
    with pytest.raises(lwfr.Error, match="not the name"):
        job.file("../lwfr.db")


@pytest.mark.parametrize(
    "value, text",
    [
        (numpy.int8(3), "3"),
        (numpy.float32(0.5), "0.5"),
        (numpy.longdouble(0.5), "0.5"),
        (numpy.float64(0.1) * 3, "0.30000000000000004"),
        (numpy.bool_(True), "true"),
        (numpy.array(2.0), "2.0"),
        (numpy.arange(4).reshape(2, 2), "[[0,1],[2,3]]"),
        (numpy.array(["a", "é"]), '["a","\\u00e9"]'),
        ({numpy.str_("k"): (numpy.uint64(1), range(2))}, '{"k":[1,[0,1]]}'),
        (pandas.Series([1.5, 2]), "[1.5,2.0]"),
        (pandas.DataFrame({"a": [1, 2], "b": [3, 4]}), "[[1,3],[2,4]]"),
        (xarray.DataArray([1, 2]), "[1,2]"),
        (xarray.DataArray(1.5), "1.5"),
        ((n * n for n in (1, 2)), "[1,4]"),
        (fractions.Fraction(1, 4), "0.25"),
    ],
)
def test_values_of_numpy_and_its_kin(value, text):
    assert encode(value).decode() == text


def test_numpy_values_anywhere_in_a_job(service, tiny):
    x = numpy.linspace(-0.5, 0.5, 5)
    domain = {"x": x[[0, -1]], "cells": numpy.int64(4)}
    spec = tiny(domain=domain, tables={"n": {"x": x, "values": 2 + 0 * x}}, source=None)
    job = service.run({**spec, "initial": {"rho": "n(x)", "p11": numpy.float32(1), "p22": 1}})
    assert job.summary["range"]["rho"] == pytest.approx([2, 2])


def test_what_json_cannot_hold_is_refused_with_its_place(service):
    spec = {"a/b": [1, numpy.array([0, numpy.nan])], "f": numpy.sin, "c": 1j, "k": {1: 2}}
    with pytest.raises(lwfr.Refused) as caught:
        service.run({**spec, "t": numpy.array([1], "m8[ns]"), "s": {1}})
    places = [mistake.pointer for mistake in caught.value.mistakes]
    assert places == ["/a~1b/1/1", "/f", "/c", "/k", "/t", "/s"]
    assert "/a~1b/1/1: expected a finite number" in str(caught.value)
    spec["self"] = spec
    with pytest.raises(lwfr.Refused, match="holds itself"):
        service.run(spec)


def test_an_error_shows_each_mistake_with_its_place(service, tiny):
    with pytest.raises(lwfr.Error) as caught:
        service.run(tiny(scheme={"degree": 9}, boundary="perodic"))
    error = pickle.loads(pickle.dumps(caught.value))
    assert {mistake.pointer for mistake in error.mistakes} == {"/scheme/degree", "/boundary"}
    assert error.status == 422 and str(error).splitlines()[1:] == [f"  {m}" for m in error.mistakes]
    with pytest.raises(lwfr.Refused, match="no job 999"):
        service.get_job(999)


def test_a_failed_job_raises_and_keeps_its_results(service, tiny):
    with pytest.raises(lwfr.Failed, match=r"failed \(no_admissible_step\)") as caught:
        service.run(tiny(**DOOMED))
    assert caught.value.job.history().t.iloc[-1] < 0.01
    assert service.run(tiny(**DOOMED), check=False).error["code"] == "no_admissible_step"


def test_a_runs_warnings_are_pythons(service, tiny):
    with pytest.warns(lwfr.ServiceWarning, match="exact|error") as caught:
        service.run(tiny(exact={"rho": "t > 0 ? sqrt(-t) : 1"}))
    assert caught[0].filename == __file__


def test_many_jobs_side_by_side(service, tiny, endless):
    jobs = service.run_all(tiny(name=f"n{index}") for index in range(3))
    assert [(job.name, job.state) for job in jobs] == [(f"n{i}", "succeeded") for i in range(3)]
    with pytest.raises(lwfr.Failed, match="1 of 2 jobs") as caught:
        service.run_all([tiny(**DOOMED), tiny()])
    assert [job.state for job in caught.value.jobs] == ["failed", "succeeded"]
    with pytest.raises(lwfr.Refused, match="Item 1 "):
        service.run_all([endless, tiny(equation="none")])
    assert next(service.jobs()).wait(check=False).state == "cancelled"


def test_steering_a_job(service, endless, monkeypatch):
    job = service.submit({**endless, "tags": ["mine"]}, key="clé 1")
    assert service.submit({**endless, "tags": ["mine"]}, key="clé 1").id == job.id
    with pytest.raises(TimeoutError, match="is still"):
        job.wait(0.01)
    assert job.cancel().state == "cancelled"
    assert job.update(name="new", priority=numpy.int64(2)).name == job.refresh().name == "new"
    assert job.resume(wall_seconds=0.01).wait(check=False).error["code"] == "wall_time"
    monkeypatch.setattr(lwfr.client, "PAGE", 1)
    other = service.submit({**endless, "tags": ["mine"]}).cancel()
    listed = list(service.jobs(tag="mine"))
    assert [each.id for each in listed] == [other.id, job.id] and listed[1].spec == job.spec
    job.delete()
    with pytest.raises(lwfr.Refused):
        job.delete()


def test_a_finished_jobs_files_are_downloaded_once(daemon, tiny, tmp_path):
    job = lwfr.Client(daemon.url, retry_seconds=0).run(tiny())
    history, path = job.history(), job.file("summary.json")
    job.dataset().close()
    daemon.stop()
    assert job.history().equals(history) and job.file("summary.json") == path
    with job.dataset() as frames:
        assert frames.sizes["time"] == 2
    (tmp_path / "cache" / "job-notes").mkdir()
    job.client.clear_cache()
    assert os.listdir(tmp_path / "cache") == ["job-notes"]


def test_the_cache_never_gives_what_is_out_of_date(daemon, endless, tiny):
    service = lwfr.Client(daemon.url)
    job = service.submit(endless)
    eventually(lambda: job.record["progress"]["steps"])
    first = job.file("events.jsonl").read_text()
    eventually(lambda: job.file("events.jsonl").read_text() != first)
    stopped_at = job.cancel().history().t.iloc[-1]
    service.get_job(job.id).resume(wall_seconds=0.5).wait(check=False)
    assert job.file("events.jsonl").read_text().count('"started"') == 2
    assert job.history().t.iloc[-1] >= stopped_at
    job.delete()
    assert not list(service._cache.root.iterdir())

    old = service.run(tiny()).file("job.json")
    os.utime(old.parent, (0, 0))
    lwfr.Client(daemon.url).run(tiny()).history()
    assert not old.exists()


def test_another_data_folder_at_the_same_address(daemon, tiny, tmp_path):
    service = lwfr.Client(daemon.url)
    old = service.run(tiny(name="old"))
    old.file("job.json")
    daemon.stop()
    daemon.data = tmp_path / "other"
    daemon.start("--listen", daemon.address)
    new = service.run(tiny(name="new"))
    assert new.id == old.id and '"new"' in new.file("job.json").read_text()
    with pytest.raises(lwfr.Error, match="another job 1"):
        old.refresh()


def test_a_studys_table_is_the_services_with_types(service, shared, tiny):
    spec = tiny(output={"probes": {"a": [0.1]}})
    study = service.study(
        spec, {"/initial/v2": ["-x", 0], "/domain/cells": 2 ** numpy.arange(2, 5)}
    )
    table = study.table()
    lines = list(csv.DictReader(io.StringIO(shared.get(study.record["links"]["table"]).text)))
    assert set(table.columns) == set(lines[0]) | {"note"}
    assert list(table["/initial/v2"]) == ["-x"] * 3 + [0] * 3
    for name in table.select_dtypes("number"):
        numpy.testing.assert_allclose(
            table[name], [float(line[name] or "nan") for line in lines], rtol=1e-14
        )
    assert [job.id for job in study.jobs()] == list(table.job)
    assert service.get_study(study.id).counts["succeeded"] == 6
    assert next(service.studies()).id == study.id


def test_a_study_with_failures_or_mistakes(service, tiny):
    doomed = DOOMED["source"]["terms"]["rho"]
    with pytest.warns(lwfr.ServiceWarning, match="Only 1 of the 2 jobs"):
        table = service.study(tiny(), {"/source/terms/rho": [doomed, 0]}).table()
    assert list(table["errors.rho.l2"].isna()) == list(table.error.notna()) == [True, False]
    with pytest.raises(lwfr.Failed, match="no_admissible_step") as caught:
        service.study(tiny(), {"/source/terms/rho": [doomed]})
    caught.value.study.delete()
    with pytest.raises(lwfr.Refused, match="/vary/~1scheme~1degree/1: with degree = 7"):
        service.study(tiny(), {"/scheme/degree": [1, 7]})


def test_a_parameter_that_nothing_uses_is_a_warning(service, tiny):
    spec = tiny(parameters={**tiny()["parameters"], "amp": 1})
    with pytest.warns(lwfr.ServiceWarning, match='uses "amp"'):
        service.study(spec, {"/parameters/amp": {"from": 0, "to": 1, "count": 2}})


def test_tokens_prefixes_and_https(unstarted, certificate, tiny, monkeypatch):
    token = tokens.command(unstarted, "add", "ada", "--role", "user").stdout
    daemon = unstarted.start("--public-url", "https://localhost/lwfr", tls=certificate)
    monkeypatch.setenv("LWFR_URL", daemon.url + "/lwfr/")
    with pytest.raises(lwfr.Unreachable, match="certificate"):
        lwfr.Client(retry_seconds=1e6).run(tiny())
    with pytest.raises(lwfr.Refused, match="LWFR_TOKEN"):
        lwfr.Client(verify=certificate.cert).run(tiny())
    monkeypatch.setenv("LWFR_TOKEN", token)
    job = lwfr.Client(verify=certificate.cert).run(tiny())
    assert job.record["owner"] == "ada" and len(job.history()) > 1
    assert token.strip() not in repr(job.client)


@pytest.mark.parametrize("pool", ["ThreadPoolExecutor", "ProcessPoolExecutor"])
def test_one_client_serves_threads_and_processes(service, tiny, pool):
    service.examples()
    with getattr(concurrent.futures, pool)(2) as workers:
        jobs = list(workers.map(service.run, [tiny(name=name) for name in "abcd"]))
    assert [job.refresh().name for job in jobs] == list("abcd")
