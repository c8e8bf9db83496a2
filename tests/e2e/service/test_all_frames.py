"""All of a job's frames as one netCDF file."""

import http.client
import os

import netCDF4
import numpy
import pytest

from . import steering
from .harness import eventually


def link(job):
    return job["links"]["frames"] + ".nc"


def check_joined(daemon, job):
    """Holds the file against the single frames, and returns its times."""
    paths = sorted(daemon.folder(job).glob("frame-*.nc"))
    with netCDF4.Dataset("all.nc", memory=daemon.get(link(job)).body) as joined:
        assert len(joined.dimensions["time"]) == len(paths)
        for index, path in enumerate(paths):
            with netCDF4.Dataset(path) as frame:
                assert index > 0 or str(joined.__dict__) == str(frame.__dict__)
                assert joined.variables.keys() == frame.variables.keys()
                for name, variable in frame.variables.items():
                    part = slice(index, index + 1) if "time" in variable.dimensions else slice(None)
                    assert numpy.array_equal(joined[name][part], variable[:]), name
        return list(joined["time"][:])


def rewrite(path, form, without=None):
    """The same frame in another format, and with a longer header."""
    with netCDF4.Dataset(path) as old, netCDF4.Dataset(f"{path}.new", "w", format=form) as new:
        new.setncatts({**old.__dict__, "remark": "odd", "shorts": numpy.arange(3, dtype="i2")})
        for name, dimension in old.dimensions.items():
            new.createDimension(name, None if dimension.isunlimited() else len(dimension))
        for name, variable in old.variables.items():
            if name != without:
                new.createVariable(name, "f8", variable.dimensions)[:] = variable[:]
    os.replace(f"{path}.new", path)


@pytest.mark.parametrize("name", ["ten-moment-sod", "euler-vortex", "custom-dam-break"])
def test_the_file_holds_every_frame(shared, example, name):
    job = shared.run(
        example(name, {"/domain/cells": 24, "/time/end": 0.03, "/output": {"frames": 3}})
    )
    assert check_joined(shared, job) == pytest.approx([0, 0.01, 0.02, 0.03])
    disposition = shared.send("HEAD", link(job)).reply(200).headers["Content-Disposition"]
    assert f"job-{job['id']}.nc" in disposition


@pytest.mark.parametrize("index", [0, 1])
def test_frames_may_differ_in_their_headers_and_formats(shared, tiny, index):
    job = shared.run(tiny(output={"frames": 2}))
    rewrite(shared.folder(job) / f"frame-000{index}.nc", "NETCDF3_64BIT_DATA")
    assert len(check_joined(shared, job)) == 3


def test_a_damaged_frame_never_passes_for_a_whole_file(shared, tiny):
    job = shared.run(tiny(output={"frames": 2}))
    first, second, _ = sorted(shared.folder(job).glob("frame-*.nc"))
    rewrite(second, "NETCDF3_64BIT_OFFSET", without="v1")
    with pytest.raises(http.client.IncompleteRead):
        shared.get(link(job))
    whole = first.read_bytes()
    for damaged in [b"", whole[:40], whole[:-1], whole[:12] + b"\xff" * 4 + whole[16:]]:
        first.write_bytes(damaged)
        assert "damaged" in shared.get(link(job), 500).json["detail"]


def test_a_job_that_has_not_ended_gives_its_frames_so_far(daemon, endless):
    running, queued = daemon.submit(endless), daemon.submit(endless)
    eventually(lambda: steering.events(daemon, running, "frame"))
    assert check_joined(daemon, running) == [0]
    assert "no frames" in daemon.get(link(queued), 404).json["detail"]
    daemon.get("/v1/jobs/99/frames.nc", 404)


def test_memory_does_not_grow_with_the_frames(daemon, example):
    changes = {"/domain/cells": 40, "/time/end": 1e-6, "/output": {"frames": 1}}
    job = daemon.run(example("euler-vortex", changes))
    first = daemon.folder(job) / "frame-0000.nc"
    daemon.get(link(job))
    for index in range(2, 200):
        os.link(first, first.with_name(f"frame-{index:04}.nc"))
    before = daemon.status_figure("VmHWM")
    pending = daemon.send("GET", link(job))
    response = pending.stream()
    size = sum(map(len, iter(lambda: response.read(1 << 20), b"")))
    pending.hang_up()
    assert size > 0.99 * 200 * first.stat().st_size > 1e8
    assert (daemon.status_figure("VmHWM") - before) * 1024 < size / 10
