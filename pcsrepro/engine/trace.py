"""The record of what a run did: its counters and, on request, its trace over time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

_COUNTERS = "assimilations local_searches successes perturbations clusters_founded clusters_deleted"
_EVENT_COLUMNS = ["progress", "event", "cluster", "cost", "prize", "volume", "inefficacy"]
_MAX_EVENTS = 200_000  # A long run has millions.
# These are shares of the budget. They lie closer at first, when the front changes fastest.
_SNAPSHOTS_AT = (0.0, 0.001, 0.002, 0.005, 0.01, *(np.arange(1, 50) / 50), np.inf)


class Snapshot(NamedTuple):
    """The state of a run at one moment.

    Attributes
    ----------
    seconds : float
        The time spent so far.
    evaluations : int
        The candidates evaluated so far.
    front : numpy.ndarray
        A row of (cost, prize) for each point of the archive.
    temperature : float or None
        PSA's temperature.
    sample : numpy.ndarray or None
        A row of (cost, prize, weight on cost) for each member of PSA's sample.
    centres : numpy.ndarray or None
        A row of (cost, prize, volume, inefficacy) for each of PCS's clusters.
    """

    seconds: float
    evaluations: int
    front: np.ndarray
    temperature: float | None = None
    sample: np.ndarray | None = None
    centres: np.ndarray | None = None


class Trace:
    """The `snapshots` of a run, and the first 200,000 events that happened to its clusters."""

    def __init__(self, snapshots: list[Snapshot]) -> None:
        self.snapshots = snapshots
        self.takes_events = True
        self._events: list[tuple[Any, ...]] = []

    def add_event(self, progress: float, event: str, cluster: Any) -> None:
        """Note an event, with the state of its cluster."""
        state = cluster.centre.cost, cluster.centre.prize, cluster.volume, cluster.inefficacy
        self._events.append((progress, event, cluster.number, *state))
        self.takes_events = len(self._events) < _MAX_EVENTS

    def events(self) -> pd.DataFrame:
        """Return a row for each event, named as in `Result.counters`, with its cluster's state."""
        import pandas as pd

        return pd.DataFrame(self._events, columns=_EVENT_COLUMNS)

    def __repr__(self) -> str:
        return f"<Trace of {len(self.snapshots)} snapshots and {len(self._events)} events>"


class Recorder:
    """Keeps the `counters` of a run, and its `trace` once that has been started."""

    def __init__(self) -> None:
        self.counters = defaultdict(int, dict.fromkeys(_COUNTERS.split(), 0))
        self.trace: Trace | None = None
        self.next_snapshot = np.inf  # as a share of the budget
        self._probes: dict[str, Callable[[], Any]] = {}

    def start_trace(self) -> None:
        """Begin a trace, whose first snapshot is due at once."""
        self.trace = Trace([])
        self.next_snapshot = 0.0

    def watch(self, field: str, probe: Callable[[], Any]) -> None:
        """Fill this field of every snapshot by calling `probe`."""
        self._probes[field] = probe

    def snapshot(self, progress: float, seconds: float, spent: int, front: np.ndarray) -> None:
        """Add a snapshot to the trace, unless no feasible route is known yet."""
        if self.trace and len(front):
            probed = {field: probe() for field, probe in self._probes.items()}
            self.trace.snapshots.append(Snapshot(seconds, spent, front, **probed))
            self.next_snapshot = next(share for share in _SNAPSHOTS_AT if share > progress)
