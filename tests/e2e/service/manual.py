"""The examples in the manual, for tests to run as they stand."""

import re

from . import contract

ROOT = contract.API.parent


def blocks(page, heading):
    """The code blocks between that heading and the next."""
    text = (ROOT / page).read_text()
    section = re.split(r"^## ", text.split(heading + "\n", 1)[1], flags=re.MULTILINE)[0]
    return re.findall(r"^```\w+\n(.*?)^```$", section, re.MULTILINE | re.DOTALL)
