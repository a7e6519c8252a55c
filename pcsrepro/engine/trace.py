"""What a run did: its counters and, on request, its trace over time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

_COUNTERS = "assimilations local_searches successes perturbations clusters_founded clusters_deleted"
_EVENT_COLUMNS = ["progress", "event", "cluster", "cost", "prize", "volume", "inefficacy"]
_MAX_EVENTS = 200_000  # a long run has millions
_SNAPSHOTS_AT = (0.0, 0.001, 0.002, 0.005, 0.01, *(np.arange(1, 50) / 50), np.inf)


class Snapshot(NamedTuple):
    """A run at one moment. `front` has rows of (cost, prize); PSA's `sample` adds the weight on
    cost to each, and PCS's `centres` add the volume and the inefficacy."""

    seconds: float
    evaluations: int
    front: np.ndarray
    temperature: float | None = None
    sample: np.ndarray | None = None
    centres: np.ndarray | None = None


class Trace:
    """The `snapshots` of a run, and the first 200,000 things that happened to its clusters."""

    def __init__(self, snapshots: list[Snapshot]) -> None:
        self.snapshots = snapshots
        self._events: list[tuple[Any, ...]] = []

    def add_event(self, progress: float, event: str, cluster: Any) -> None:
        if len(self._events) < _MAX_EVENTS:
            state = cluster.centre.cost, cluster.centre.prize, cluster.volume, cluster.inefficacy
            self._events.append((progress, event, cluster.number, *state))

    def events(self) -> pd.DataFrame:
        """One row an event, named as in `Result.counters`, with the cluster's state after it."""
        import pandas as pd

        return pd.DataFrame(self._events, columns=_EVENT_COLUMNS)

    def __repr__(self) -> str:
        return f"<Trace of {len(self.snapshots)} snapshots and {len(self._events)} events>"


class Recorder:
    def __init__(self) -> None:
        self.counters = defaultdict(int, dict.fromkeys(_COUNTERS.split(), 0))
        self.trace: Trace | None = None
        self.next_snapshot = np.inf  # as a share of the budget
        self._probes: dict[str, Callable[[], Any]] = {}

    def start_trace(self) -> None:
        self.trace, self.next_snapshot = Trace([]), 0.0

    def watch(self, field: str, probe: Callable[[], Any]) -> None:
        """Fill this field of every snapshot by calling `probe`."""
        self._probes[field] = probe

    def snapshot(self, progress: float, seconds: float, spent: int, front: np.ndarray) -> None:
        if self.trace:
            probed = {field: probe() for field, probe in self._probes.items()}
            self.trace.snapshots.append(Snapshot(seconds, spent, front, **probed))
            self.next_snapshot = next(share for share in _SNAPSHOTS_AT if share > progress)
