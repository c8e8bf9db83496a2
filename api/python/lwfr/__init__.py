"""A client for the lwfr simulation service.

    service = lwfr.Client()
    job = service.run(service.example("euler-sod"))
    job.summary, job.history(), job.dataset()
"""

from .client import Client
from .errors import Error, Failed, Mistake, Refused, ServiceWarning, Timeout, Unreachable
from .job import Job
from .study import Study

__version__ = "0.2.0"

__all__ = [
    "Client",
    "Error",
    "Failed",
    "Job",
    "Mistake",
    "Refused",
    "ServiceWarning",
    "Study",
    "Timeout",
    "Unreachable",
]
