"""A job's threads count against the slots."""

from .harness import eventually
from .steering import cancel


def test_a_job_takes_a_slot_for_each_thread(unstarted, endless, tiny):
    daemon = unstarted.start(slots=3)
    wide = daemon.submit({**endless, "resources": {"threads": 2}})
    daemon.worker_pid(wide)
    assert daemon.wait(daemon.submit(tiny()))["state"] == "succeeded"
    second = daemon.submit(tiny(resources={"threads": 2}))
    eventually(lambda: "needs 2 slots, with 1 free" in daemon.read(second)["waiting"])
    cancel(daemon, wide)
    assert daemon.wait(second)["state"] == "succeeded"
    refusal = daemon.post("/v1/jobs", tiny(resources={"threads": 4}), 422).json
    assert "needs 4 cores" in refusal["errors"][0]["message"]
