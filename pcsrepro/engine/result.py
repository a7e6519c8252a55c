"""What `solve` returns: a front, and the facts about the run that found it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pcsrepro.common.display import html_table, one_line
from pcsrepro.engine.trace import Trace
from pcsrepro.model import Front


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """The front that `solve` has found, and the facts about the run that found it.

    Parameters
    ----------
    front : Front
        The non-dominated tours.
    instance_name : str
        The name of the instance that was solved.
    method : str
        The name of the method.
    settings : dict
        Every setting as plain data, with functions by name. It also has the budget and ``jobs``,
        and ``as_written`` if that was true.
    seed : int
        The seed of the run.
    seconds : float
        The time spent searching, without the time spent on compiling.
    evaluations : int
        The number of candidate tours that were evaluated.
    counters : dict of str to int
        How often each event of the paper's flowchart happened, such as ``"local_searches"``.
    trace : Trace, optional
        The run over time, if it was made with ``trace=True``. ``trace.snapshots`` lists some 55
        moments, each with its ``seconds``, ``evaluations``, ``front``, ``temperature``, ``sample``
        and ``centres``. ``trace.events()`` is a table of the first 200,000 events in the clusters.
    proven : tuple of (float, float), default ()
        The intervals of prize within which the front is proven to be optimal and complete.
    proof_tolerance : float, default 0.0
        It is 0 if the proof compared costs and prizes exactly. Otherwise no tour beats the front,
        where it is proven, by more than this share of its cost or prize.

    Examples
    --------
    >>> import pcsrepro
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
        """Make a result from the entries of a saved front and those of a stored run.

        :meta private:
        """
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
        counts = {name.replace("_", " "): count for name, count in self.counters.items()}
        counted = [f"{count:,} {name}" for name, count in counts.items() if count]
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
        form = " as written" if self.settings.get("as_written") else ""
        return one_line(f"{self.method}{form} on {self.instance_name}, seed {self.seed}")

    def __repr__(self) -> str:
        return "\n".join([self._title(), *(f"  {name:8} {fact}" for name, fact in self._facts())])

    def _repr_html_(self) -> str:
        return html_table(self._title(), self._facts())
