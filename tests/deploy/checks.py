"""What must work wherever the service was installed."""

import pytest
from e2e.service.paper import check_the_papers_test


def check_the_service(daemon):
    """Returns the job of the paper's test. A typed equation needs its kernel compiled there."""
    job = check_the_papers_test(daemon)
    typed = daemon.run(daemon.get("/v1/examples/custom-burgers").json)
    assert typed["state"] == "succeeded", typed["error"]
    totals = typed["summary"]["totals"]
    assert totals["final"] == pytest.approx(totals["initial"], abs=1e-12)
    return job
