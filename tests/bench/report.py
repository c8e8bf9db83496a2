"""Figures beside their targets, printed as they are measured."""

import os
import platform
import re
from pathlib import Path


def describe_machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    name = model[1] if model else platform.machine()
    return f"{name}, {len(os.sched_getaffinity(0))} cores, load {os.getloadavg()[0]:.1f}"


def quantity(value: float, unit: str) -> str:
    decimals = 0 if value >= 1000 else 1 if value >= 10 else 2
    return f"{value:,.{decimals}f} {unit}".rstrip()


class Report:
    def __init__(self) -> None:
        self.missed = 0
        print(describe_machine())
        self.line("figure", "measured", "target", "")

    @staticmethod
    def line(figure: str, measured: str, target: str, remark: str) -> None:
        print(f"{figure:<42}{measured:>12}{target:>18}  {remark}".rstrip(), flush=True)

    def add(self, figure: str, value: float, unit: str, target: str, met: bool, note: str) -> None:
        self.missed += not met
        remark = f"{'met' if met else 'MISSED':<8}{note}"
        self.line(figure, quantity(value, unit), f"{target} {unit}".rstrip(), remark)

    def at_least(self, figure: str, value: float, target: float, unit: str, note: str = "") -> None:
        self.add(figure, value, unit, f">= {target:,}", value >= target, note)

    def under(self, figure: str, value: float, target: float, unit: str, note: str = "") -> None:
        self.add(figure, value, unit, f"< {target:,}", value < target, note)

    def show(self, figure: str, value: float, unit: str, note: str = "") -> None:
        """A figure that has no target."""
        self.line(figure, quantity(value, unit), "", f"{'':<8}{note}")

    def skip(self, figure: str, reason: str) -> None:
        self.line(figure, "", "", f"{'skipped':<8}{reason}")
