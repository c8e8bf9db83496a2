"""VTK frames, read back with VTK's own reader, and the list of them."""

import resource
from xml.etree import ElementTree

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIONetCDF import vtkNetCDFCFReader
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader

LINE = {
    "equation": "euler",
    "domain": {"x": [0, 1], "cells": 4},
    "initial": {"rho": "2 + sin(2*pi*x)", "v1": 1, "p": 1},
    "boundary": "periodic",
    "time": {"end": 0.2},
    "output": {"frames": 3, "formats": ["vtk"]},
}
PLANE = {
    "/equation": "ten_moment",
    "/domain": {"x": [0, 1], "y": [-3, -1], "cells": [3, 5]},
    "/initial": {"rho": "5 + x + y", "v1": "y", "v2": "x", "p11": 1, "p12": 0.1, "p22": 2},
}
BRIEF = {"/time/end": 1e-7, "/output/frames": 1}


def read_grid(path):
    """The grid and its time."""
    reader = vtkXMLRectilinearGridReader()
    assert reader.CanReadFile(str(path))
    reader.SetFileName(str(path))
    reader.Update()
    (time,) = reader.GetOutputInformation(0).Get(reader.GetExecutive().TIME_STEPS())
    return reader.GetOutput(), time


def listed(run):
    entries = ElementTree.parse(run.folder / "frames.pvd").findall("Collection/DataSet")
    return [(entry.get("file"), float(entry.get("timestep"))) for entry in entries]


def announced(run):
    frames = [event for event in run.events if event["event"] == "frame"]
    return [(f"frame-{frame['index']:04}.vtr", frame["time"]) for frame in frames]


@pytest.mark.parametrize(
    "changes",
    [{}, PLANE, {**BRIEF, "/domain/cells": 9000}, {**PLANE, **BRIEF, "/domain/cells": [60, 40]}],
    ids=["1-D", "2-D", "1-D in two strips", "2-D in two strips"],
)
def test_vtk_frames_hold_the_netcdf_values(run_job, changes):
    run = run_job(LINE, changes)
    assert len(listed(run)) == len(run.frame_paths)
    for index, (name, listed_time) in enumerate(listed(run)):
        grid, time = read_grid(run.folder / name)
        frame = {key: value for key, value in run.frame(index).items() if "weight" not in key}
        assert time == listed_time == frame.pop("time")
        assert np.array_equal(vtk_to_numpy(grid.GetXCoordinates()), frame.pop("x"))
        assert np.array_equal(vtk_to_numpy(grid.GetYCoordinates()), frame.pop("y", [0]))
        assert grid.GetPointData().GetNumberOfArrays() == len(frame)
        for key, values in frame.items():
            assert np.array_equal(vtk_to_numpy(grid.GetPointData().GetArray(key)), values.ravel())


@pytest.mark.parametrize("changes", [{}, PLANE], ids=["1-D", "2-D"])
def test_the_cf_reader_finds_the_time_and_the_points_of_a_netcdf_frame(run_job, changes):
    run = run_job(LINE, changes)
    frame = run.frame()
    reader = vtkNetCDFCFReader()
    reader.SetFileName(str(run.frame_paths[-1]))
    reader.UpdateMetaData()
    reader.SetDimensions("(y, x)" if changes else "(x)")
    reader.Update()
    grid = reader.GetOutput()
    assert reader.GetOutputInformation(0).Get(reader.GetExecutive().TIME_STEPS()) == (0.2,)
    points = [grid.GetPoint(index)[:2] for index in range(grid.GetNumberOfPoints())]
    assert points == [(x, y) for y in frame.get("y", [0]) for x in frame["x"]]
    assert np.array_equal(vtk_to_numpy(grid.GetPointData().GetArray("rho")), frame["rho"].ravel())


def test_the_list_spans_frames_published_at_different_moments(run_job):
    run = run_job(LINE, {"/output/frames": 40, "/output/formats": ["csv", "VTK"]})
    assert len(listed(run)) == 41
    assert listed(run) == announced(run)


def test_the_list_of_a_failed_run_ends_with_its_last_good_state(run_job):
    run = run_job(LINE, {"/source/terms/E": "sqrt(0.15 - t)"}, status=1)
    assert listed(run) == announced(run)
    name, time = listed(run)[-1]
    assert time == read_grid(run.folder / name)[1] == run.summary["time"] < 0.2


def test_a_failed_write_leaves_no_vtk_file(run_job):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))

    run = run_job(LINE, {"/domain/cells": 100}, status=1, preexec_fn=limit_file_size)
    assert run.summary["failure"]["message"] == "cannot write frame-0000.vtr: File too large"
    assert list(run.folder.glob("*frame*")) == []


def test_there_is_no_vtk_unless_asked(run_job):
    run = run_job(LINE, {"/output/formats": None})
    assert not {".vtr", ".pvd"} & {path.suffix for path in run.folder.iterdir()}
