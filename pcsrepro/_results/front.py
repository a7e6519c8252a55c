"""A Pareto front, and the questions that it answers."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from pcsrepro._display import html_table, plain_number
from pcsrepro._errors import InputError, number_within
from pcsrepro._files import PathLike
from pcsrepro._instances.instance import Instance
from pcsrepro._instances.tour import Tour

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Front(Sequence[Tour]):
    """The non-dominated ones among some tours, by rising cost and so by rising prize."""

    __module__ = "pcsrepro"

    def __init__(self, tours: Iterable[Tour]) -> None:
        self._tours: list[Tour] = []
        for tour in sorted(tours, key=lambda tour: (tour.cost, -tour.prize)):
            if not self._tours or tour.prize > self._tours[-1].prize:
                self._tours.append(tour)
        self._about: dict[str, Any] = {}
        """Where the front came from, as plain data that its JSON file keeps."""

    @overload
    def __getitem__(self, index: int) -> Tour: ...
    @overload
    def __getitem__(self, index: slice) -> Front: ...
    def __getitem__(self, index: int | slice) -> Tour | Front:
        return Front(self._tours[index]) if isinstance(index, slice) else self._tours[index]

    def __len__(self) -> int:
        return len(self._tours)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Front) and self._tours == other._tours

    @property
    def points(self) -> np.ndarray:
        """One row of (cost, prize) a tour."""
        return np.array([(tour.cost, tour.prize) for tour in self._tours], float).reshape(-1, 2)

    @property
    def exact(self) -> bool:
        """Whether this is proven to be the instance's whole front."""
        return self._about.get("status") == "exact"

    @property
    def interrupted(self) -> bool:
        """Whether the search was stopped before its budget was spent."""
        return bool(self._about.get("interrupted"))

    @property
    def label(self) -> str:
        """What a legend or a summary should call it."""
        status = self._about.get("status")
        return (f"{status} front" if status else "front") + " (interrupted)" * self.interrupted

    def best_within(self, max_cost: float) -> Tour:
        """Orienteering: the most prize for at most this cost."""
        limit = (
            np.inf
            if max_cost == np.inf
            else number_within("the cost limit", max_cost, 0, ends=True)
        )
        affordable = bisect_right(self._tours, limit, key=lambda tour: tour.cost)
        if not affordable:
            raise InputError(f"no tour of this front costs {plain_number(limit)} or less")
        return self._tours[affordable - 1]

    def cheapest_with(self, min_prize: float) -> Tour:
        """Quota TSP: the least cost for at least this prize."""
        quota = number_within("the prize quota", min_prize, 0, ends=True)
        too_poor = bisect_left(self._tours, quota, key=lambda tour: tour.prize)
        if too_poor == len(self):
            most = max((tour.prize for tour in self), default=0)
            raise InputError(f"no tour collects {plain_number(quota)}; the most is {most}")
        return self._tours[too_poor]

    def most_profitable(self, prize_value: float = 1) -> Tour:
        """Profitable Tour Problem: the most `prize_value` * prize - cost."""
        worth = number_within("the value of a unit of prize", prize_value, 0, ends=True)
        if not self._tours:
            raise InputError("this front has no tours")
        return max(self._tours, key=lambda tour: worth * tour.prize - tour.cost)

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        rows = [(tour.cost, tour.prize, " ".join(map(str, tour.cities))) for tour in self]
        return pd.DataFrame(rows, columns=["cost", "prize", "tour"])

    def save(self, path: PathLike) -> None:
        """Write a .csv of `cost,prize,tour`, or a .json that also has names, settings and seed."""
        from pcsrepro._results.storage import save_front

        save_front(self, path)

    @staticmethod
    def load(path: PathLike, instance: Instance | None = None) -> Front:
        """Read what `save` wrote. Given the instance, re-price every tour and refuse a mismatch."""
        from pcsrepro._results.storage import load_front

        return load_front(path, instance)

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        from pcsrepro.plots import plot_fronts

        return plot_fronts({label or self._about.get("method") or self.label: self}, ax=ax)

    def _headline(self) -> str:
        return f"{self.label} of {len(self)} {'tour' if len(self) == 1 else 'tours'}"

    def __repr__(self) -> str:
        ends = [f"({tour.cost}, {tour.prize})" for tour in self._tours[:1] + self._tours[1:][-1:]]
        return f"<{self._headline()}: (cost, prize) {' to '.join(ends)}>"

    def _repr_html_(self) -> str:
        def row(index: int) -> tuple[object, ...]:
            tour = self._tours[index]
            route = tour._route()
            return index, tour.cost, tour.prize, len(tour), route[:70] + " …" * (len(route) > 70)

        shown = sorted(set(np.linspace(0, len(self) - 1, min(len(self), 8)).round().astype(int)))
        title = self._headline().capitalize() + f", {len(shown)} shown" * (len(shown) < len(self))
        return html_table(title, map(row, shown), ("", "cost", "prize", "cities", "route"))
