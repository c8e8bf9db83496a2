"""The manual's pages on Python, run as they stand."""

import re
import warnings
from pathlib import Path

import numpy
import pytest

import lwfr
from reference import laws
from service import manual


@pytest.fixture
def follow(shared, monkeypatch, tmp_path):
    """follow(page) runs its Python in order, and gives the names that it defines."""
    monkeypatch.setenv("LWFR_URL", shared.url)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path))
    monkeypatch.setenv("MPLBACKEND", "agg")

    def run(page):
        text = (manual.ROOT / "docs" / page).read_text()
        names = {"blocks": re.findall(r"^```python\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)}
        with warnings.catch_warnings():
            warnings.simplefilter("error", lwfr.ServiceWarning)
            for block in names["blocks"]:
                exec(block, names)
        return names

    return run


@pytest.mark.long
def test_the_blast(follow):
    page = follow("learn/blast.md")
    assert page["peaks"] == pytest.approx([36.7, 38.5, 39.8, 40.1], abs=0.1)
    assert page["impulses"] == pytest.approx([40.4, 40.2, 40.2, 40.1], abs=0.1)
    errors = page["study"].table()["estimates.p.l1"]
    assert list(errors) == pytest.approx([560, 335, 173, 91], rel=0.05)
    assert Path("blast.png").stat().st_size > 10_000


@pytest.mark.long
def test_the_ablation(follow):
    page = follow("learn/ablation.md")
    assert page["exponent"] == pytest.approx(1.27, abs=0.01)
    assert (page["doubt"] / page["push"]).between(0, 0.02).all()
    assert Path("ablation.png").stat().st_size > 10_000


@pytest.mark.long
def test_the_spot(follow):
    page = follow("learn/spot.md")
    assert list(page["density"]) == pytest.approx([0.08772, 0.07696], abs=5e-6)
    assert page["doubt"].between(0, 1e-6).all()
    assert Path("spot.png").stat().st_size > 10_000


def test_the_first_run(follow, capsys):
    assert follow("scripting/python.md")["job"].spec["domain"]["cells"] == [50]
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(0.2656, rel=0.02)


@pytest.mark.long
def test_the_sweep(follow):
    page = follow("scripting/sweep.md")
    assert len(page["blocks"][0].splitlines()) == 5
    rho, pressure = page["centre"].to_numpy().T
    assert len(rho) == 9 and all(numpy.diff(rho) < 0) and all(numpy.diff(pressure) > 0)
    assert page["errors"]["estimates.rho.l2"].between(0, 1e-4).all()


@pytest.mark.long
def test_the_fit(follow, shared):
    before = len(list(lwfr.Client().jobs()))
    page = follow("scripting/fit.md")
    assert abs(page["nu"] - 1.7) < 2 * page["variance"] ** 0.5 < 0.02
    assert abs(page["change"]).max() < 0.002
    assert len(list(lwfr.Client().jobs())) - before - 3 < 10


def test_the_continued_run(follow):
    page = follow("scripting/refine.md")
    assert page["frames"].time[0] == 0.6 and abs(page["totals"] - page["before"]).max() < 1e-12
    last = page["fine"].frame()
    error = abs(last.u - laws.burgers(last.x.values, 2)).weighted(last.weight_x).mean()
    assert page["difference"].weighted(last.weight_x).mean() < 0.1 * error < 1e-4


def test_the_reference_names_all_that_is_public():
    text = (manual.ROOT / "docs/scripting/python.md").read_text()
    kinds = lwfr.Client, lwfr.Job, lwfr.Study
    names = {name for kind in kinds for name in dir(kind) if not name.startswith("_")}
    assert {name for name in names if not re.search(rf"`{name}\b", text)} == set()
