"""A front together with the story of the run that found it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pcsrepro._display import html_table, one_line
from pcsrepro._results.front import Front
from pcsrepro._search.trace import Trace


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """What `solve` returns."""

    __module__ = "pcsrepro"

    front: Front
    instance_name: str
    method: str
    settings: dict[str, Any]
    """Every setting as plain data, with parts by name, and the budget and jobs."""
    seed: int
    seconds: float
    """Time spent searching, compilation left out."""
    evaluations: int
    counters: dict[str, int]
    trace: Trace | None = None
    proven: tuple[tuple[float, float], ...] = ()
    """Ranges of prize within which the front is proven: optimal, and with no point missing."""

    @property
    def interrupted(self) -> bool:
        return self.front.interrupted

    def _facts(self) -> list[tuple[str, object]]:
        dearest = self.front[-1]
        facts: list[tuple[str, object]] = [
            (
                "found",
                f"{self.front._headline()}, up to cost {dearest.cost} and prize {dearest.prize}",
            ),
            ("spent", f"{self.seconds:.2f} s, {self.evaluations:,} evaluations"),
        ]
        counted = [f"{n:,} {name.replace('_', ' ')}" for name, n in self.counters.items() if n]
        if counted:
            facts.append(("counted", ", ".join(counted)))
        if self.method == "exact" and not self.front.exact:
            ranges = ", ".join(f"{low} to {high}" for low, high in self.proven)
            facts.append(("proven", f"only prizes {ranges}" if ranges else "nothing"))
        return facts

    def _title(self) -> str:
        return one_line(f"{self.method} on {self.instance_name}, seed {self.seed}")

    def __repr__(self) -> str:
        return "\n".join([self._title(), *(f"  {name:8} {fact}" for name, fact in self._facts())])

    def _repr_html_(self) -> str:
        return html_table(self._title(), self._facts())
