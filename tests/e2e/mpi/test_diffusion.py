"""Ranks change no bit of a run with diffusion."""

from resume.test_diffusion import JOB

from .test_ranks import results


def test_ranks_change_nothing(launch, run_job):
    assert results(launch(JOB, 3).finish().folder) == results(run_job(JOB).folder)
