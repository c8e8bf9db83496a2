"""/metrics."""

import re
import time

from . import contract
from .harness import eventually


def scrape(daemon):
    """The samples by name and labels. Each must follow the HELP and TYPE of its family."""
    reply = daemon.get("/metrics")
    assert "version=0.0.4" in reply.headers["Content-Type"]
    family = r'# HELP (\w+) .+\n# TYPE \1 (?:gauge|counter)\n(?:\1(?:\{\w+="[^"]+"\})? \S+\n)+'
    assert re.fullmatch(f"(?:{family})+", reply.text)
    samples = [line.split() for line in reply.text.splitlines() if not line.startswith("#")]
    assert len(dict(samples)) == len(samples)
    return {name: float(value) for name, value in samples}


def test_jobs_and_slots_are_counted(daemon, tiny, endless):
    def counts():
        samples = scrape(daemon)
        states = ["queued", "running", "succeeded", "failed", "cancelled"]
        return [samples[f'lwfr_jobs{{state="{state}"}}'] for state in states], [
            samples["lwfr_slots_in_use"],
            samples["lwfr_slots"],
        ]

    assert counts() == ([0, 0, 0, 0, 0], [0, 1])
    daemon.run(tiny())
    for _ in range(3):
        daemon.submit(endless)
    eventually(lambda: counts() == ([2, 1, 1, 0, 0], [1, 1]))


def test_replies_and_connections_are_counted(shared):
    before = scrape(shared)
    for _ in range(3):
        shared.get("/v1/jobs/1", 404)
    after = scrape(shared)
    names = [f'lwfr_http_responses_total{{class="{digit}xx"}}' for digit in "2345"]
    assert [after[name] - before[name] for name in names] == [1, 0, 3, 0]
    idle = shared.connect()
    idle.connect()
    eventually(lambda: scrape(shared)["lwfr_http_connections"] == 2)
    idle.close()
    eventually(lambda: scrape(shared)["lwfr_http_connections"] == 1)


def test_the_process_is_described(shared):
    samples = scrape(shared)
    assert samples[f'lwfr_build_info{{version="{shared.get("/healthz").json["version"]}"}}'] == 1
    assert 0 <= time.time() - samples["process_start_time_seconds"] < 3600
    assert 1e6 < samples["process_resident_memory_bytes"] < 1e9
    assert samples["lwfr_data_free_bytes"] > 0


def test_the_manual_names_exactly_these_metrics(shared):
    manual = (contract.API.parent / "docs/operating/monitoring.md").read_text()
    named = set(re.findall(r"^\| `((?:lwfr|process)_\w+)", manual, re.MULTILINE))
    assert named == {name.partition("{")[0] for name in scrape(shared)}
