"""A front together with the story of the run that found it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pcsrepro._display import html_table, one_line
from pcsrepro.engine.trace import Trace
from pcsrepro.model import Front


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """What `solve` returns.

    :param front: the answer.
    :param settings: every setting as plain data, with parts by name, and the budget and jobs.
    :param seconds: time spent searching, compilation left out.
    :param counters: how often each event of the flowchart happened.
    :param trace: the run over time, if it was made with `trace=True`.
    :param proven: ranges of prize within which the front is optimal and lacks no point.
    :param proof_tolerance: 0 if the proof compared costs and prizes exactly. Otherwise no tour
        beats the front, where it is proven, by more than this share of its cost or prize.

    >>> pcsrepro.solve("figure3", "exact").proven
    ((0, 757),)
    """

    front: Front
    instance_name: str
    method: str
    settings: dict[str, Any]
    seed: int
    seconds: float
    evaluations: int
    counters: dict[str, int]
    trace: Trace | None = None
    proven: tuple[tuple[float, float], ...] = ()
    proof_tolerance: float = 0.0

    @classmethod
    def of(cls, front: Front, origin: Any, spent: Any, trace: Trace | None) -> Result:
        """From the entries of a saved front and of a stored run."""
        return cls(
            front=front,
            instance_name=origin["instance"],
            **{name: origin[name] for name in ("method", "settings", "seed")},
            **{name: spent[name] for name in ("seconds", "evaluations", "counters")},
            trace=trace,
            proven=tuple(map(tuple, origin["proven"])),
            proof_tolerance=origin.get("proof_tolerance", 0.0),
        )

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the search."""
        return self.front.interrupted

    def _facts(self) -> list[tuple[str, object]]:
        last = self.front[-1]
        facts: list[tuple[str, object]] = [
            ("found", f"{self.front.headline}, up to cost {last.cost} and prize {last.prize}"),
            ("spent", f"{self.seconds:.2f} s, {self.evaluations:,} evaluations"),
        ]
        counted = [f"{n:,} {name.replace('_', ' ')}" for name, n in self.counters.items() if n]
        if counted:
            facts.append(("counted", ", ".join(counted)))
        if self.method == "exact" and not self.front.exact:
            ranges = ", ".join(f"{low} to {high}" for low, high in self.proven)
            nothing = "nothing exactly" if self.proof_tolerance else "nothing"
            facts.append(("proven", f"only prizes {ranges}" if ranges else nothing))
        if self.proof_tolerance:
            facts.append(("within", f"a relative tolerance of {self.proof_tolerance:g}"))
        return facts

    def _title(self) -> str:
        return one_line(f"{self.method} on {self.instance_name}, seed {self.seed}")

    def __repr__(self) -> str:
        return "\n".join([self._title(), *(f"  {name:8} {fact}" for name, fact in self._facts())])

    def _repr_html_(self) -> str:
        return html_table(self._title(), self._facts())
