"""One route, as a person sees it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pcsrepro._display import counted, html_table, one_line
from pcsrepro._errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Tour:
    """A route from the depot with its `cost` and `prize`, from `Instance.tour` or a `Front`.

    :param closed: whether it returns to the depot. If not, it stops at the last of its `cities`.

    >>> pcsrepro.load("figure3").tour([1, 3, 4])
    <Tour cost 1348, prize 507: 1 -> 3 -> 4 -> 1>
    """

    _visits: np.ndarray
    cost: float
    prize: float
    city_names: tuple[str, ...] | None = None  # of all cities, visited or not
    _instance: Any = None
    closed: bool = True

    @property
    def cities(self) -> tuple[int, ...]:
        """City numbers counted from 1, depot first and not repeated."""
        return tuple((self._visits + 1).tolist())

    @property
    def names(self) -> tuple[str, ...]:
        """The cities' names, or their numbers where they have none."""
        known = self.city_names
        return tuple((known and known[city - 1]) or str(city) for city in self.cities)

    @property
    def itinerary(self) -> str:
        """The names on one line, from the depot to where the route stops."""
        return one_line(" -> ".join(self.names + self.names[:1] if self.closed else self.names))

    def __len__(self) -> int:
        return len(self._visits)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tour):
            return False
        return (self.cost, self.prize, self.cities) == (other.cost, other.prize, other.cities)

    def __hash__(self) -> int:
        return hash((self.cost, self.prize, self.cities))

    def plot(self, ax: Axes | None = None, *, labels: bool | None = None) -> Axes:
        """Draw it on its instance's map by `plots.plot_map`."""
        from pcsrepro.plots import plot_map

        if self._instance is None:
            raise InputError("a map needs the instance: use Front.load(path, instance)")
        return plot_map(self._instance, self, ax=ax, labels=labels)

    def __repr__(self) -> str:
        return f"<Tour cost {self.cost}, prize {self.prize}: {self.itinerary}>"

    def _repr_html_(self) -> str:
        title = f"A tour of {counted(len(self), 'city', 'cities')}"
        facts = [("cost", self.cost), ("prize", self.prize), ("route", self.itinerary)]
        return html_table(title, facts)
