"""One priced round trip, as a person sees it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pcsrepro._display import html_table, one_line, plain_number
from pcsrepro._errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from pcsrepro._instances.instance import Instance


def tidy_sum(total: float) -> int | float:
    """A sum without its rounding noise, so that 0.1 + 0.2 fits within a limit of 0.3."""
    return plain_number(total if float(total).is_integer() else float(f"{total:.13g}"))


@dataclass(frozen=True, eq=False, repr=False)
class Tour:
    """A round trip from the depot with its cost and prize, from `Instance.tour` or a `Front`."""

    __module__ = "pcsrepro"

    _visits: np.ndarray
    cost: float
    prize: float
    _city_names: tuple[str, ...] | None
    _instance: Instance | None

    @property
    def cities(self) -> tuple[int, ...]:
        """City numbers counted from 1, depot first and not repeated."""
        return tuple((self._visits + 1).tolist())

    @property
    def names(self) -> tuple[str, ...]:
        """The cities' names, or their numbers where they have none."""
        known = self._city_names
        return tuple((known and known[city - 1]) or str(city) for city in self.cities)

    def __len__(self) -> int:
        return len(self._visits)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tour) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[float, float, tuple[int, ...]]:
        return self.cost, self.prize, self.cities

    def plot(self, ax: Axes | None = None, *, labels: bool | None = None) -> Axes:
        from pcsrepro.plots import plot_map

        if self._instance is None:
            raise InputError("a map needs the instance: use Front.load(path, instance)")
        return plot_map(self._instance, self, ax=ax, labels=labels)

    def _route(self) -> str:
        names = self.names
        return one_line(" -> ".join([*names, names[0]]))

    def __repr__(self) -> str:
        return f"<Tour cost {self.cost}, prize {self.prize}: {self._route()}>"

    def _repr_html_(self) -> str:
        title = f"A tour of {len(self)} {'city' if len(self) == 1 else 'cities'}"
        facts = [("cost", self.cost), ("prize", self.prize), ("route", self._route())]
        return html_table(title, facts)
