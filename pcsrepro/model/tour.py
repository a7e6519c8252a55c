"""A tour as users see it: a route with its cost, its prize and the names of its cities."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pcsrepro.common.display import counted, html_table, one_line
from pcsrepro.common.errors import InputError
from pcsrepro.model.cities import city_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Tour:
    """A route from the depot, with its cost and its prize.

    Get one from `Instance.tour` or from a `Front`, not by calling the class. A tour cannot be
    changed. ``len(tour)`` is the number of its cities, and two tours are equal if they have the
    same cost, the same prize and the same cities in the same order.

    Each parameter is also an attribute.

    Parameters
    ----------
    cost : float
        The total cost of the route, in the unit of the instance's distances.
    prize : float
        The total prize of the cities that it visits.
    city_names : tuple of str, optional
        The names of all cities of the instance, visited or not.
    closed : bool, default True
        Whether the route returns to the depot. If not, it stops at the last of its `cities`.

    Examples
    --------
    >>> import pcsrepro
    >>> tour = pcsrepro.load("figure3").tour([1, 3, 4])
    >>> tour
    <Tour cost 1348, prize 507: 1 -> 3 -> 4 -> 1>
    >>> tour.cities, tour.cost, tour.prize
    ((1, 3, 4), 1348, 507)
    """

    _visits: np.ndarray  # the cities in order, counted from 0
    cost: float
    prize: float
    city_names: tuple[str, ...] | None = None
    _instance: Any = None
    closed: bool = True

    @property
    def cities(self) -> tuple[int, ...]:
        """The cities in order, counted from 1. The depot comes first, and is not repeated."""
        return tuple((self._visits + 1).tolist())

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each of its `cities`, or the number as text where a city has no name."""
        return tuple(city_name(city, self.city_names) for city in self.cities)

    @property
    def itinerary(self) -> str:
        """The names on one line, from the depot to where the route stops."""
        stops = self.names + self.names[:1] if self.closed else self.names
        return one_line(" -> ".join(stops))

    def __len__(self) -> int:
        return len(self._visits)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tour):
            return False
        return (self.cost, self.prize, self.cities) == (other.cost, other.prize, other.cities)

    def __hash__(self) -> int:
        return hash((self.cost, self.prize, self.cities))

    def plot(self, ax: Axes | None = None, *, labels: bool | None = None) -> Axes:
        """Draw the tour on the map of its instance, with `plots.plot_map`.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on. By default, a new figure is made.
        labels : bool, optional
            Whether to write each city's name or number. By default, this is done for instances of
            up to 25 cities.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Raises
        ------
        InputError
            If the instance has no coordinates, or the front was loaded without its instance.
        """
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
