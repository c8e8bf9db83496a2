"""HTML for notebooks. All that comes from the service is escaped."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape


def card(title: str, address: str, facts: Mapping[str, object]) -> str:
    """A heading that links to the dashboard, over a table of the facts that are not empty."""
    left = 'style="text-align: left"'
    rows = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(str(value))}</td></tr>"
        for name, value in facts.items()
        if value not in (None, "")
    )
    link = f'<a href="{escape(address)}" target="_blank" rel="noopener">{escape(title)}</a>'
    return f"<p><strong>{link}</strong></p><table>{rows}</table>"


def figure(value: float | None) -> str:
    return "unknown" if value is None else f"{value:.4g}"
