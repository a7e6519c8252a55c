"""What a run did over time."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

MAX_EVENTS = 200_000  # a long run has millions


class Snapshot(NamedTuple):
    """The state of a run at one moment. Arrays have a row a solution: cost, prize, ..."""

    seconds: float
    evaluations: int
    front: np.ndarray
    temperature: float | None = None
    sample: np.ndarray | None = None
    """PSA's members: cost, prize, weight on cost."""
    centres: np.ndarray | None = None
    """PCS's clusters: cost, prize, volume, inefficacy."""


class Event(NamedTuple):
    progress: float
    event: str
    cluster: int
    cost: float
    prize: float
    volume: int
    inefficacy: int


@dataclass(repr=False)
class Trace:
    """Snapshots of a run, and the first 200,000 things that happened to its clusters."""

    snapshots: list[Snapshot] = field(default_factory=list)
    _events: list[Event] = field(default_factory=list)

    def events(self) -> pd.DataFrame:
        """One row an event, named as in `Result.counters`, with the cluster's state after it."""
        import pandas as pd

        return pd.DataFrame(self._events, columns=list(Event._fields))

    def __repr__(self) -> str:
        return f"<Trace of {len(self.snapshots)} snapshots and {len(self._events)} events>"
