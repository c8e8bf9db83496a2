"""The check that an installed service gives the right answer."""

import pytest


def check_the_papers_test(daemon):
    """It takes the job from the service, and so needs no file of the source tree."""
    job = daemon.run(daemon.get("/v1/examples/ten-moment-convergence").json)
    assert job["state"] == "succeeded", job["error"]
    assert job["summary"]["errors"]["rho"]["l2"] == pytest.approx(3.3511e-7, rel=1e-3)
    assert daemon.get(f"/v1/jobs/{job['id']}/files/frame-0001.nc").body.startswith(b"CDF")
    return job
