"""A Pareto front, and the questions that it answers."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from pcsrepro._display import counted, html_table, plain_number
from pcsrepro._errors import InputError, blaming, number_within
from pcsrepro.files.fronts import FORMAT, OPEN_FORMAT, read_front, write_front
from pcsrepro.files.parsed import MAX_CITIES, checked_amount
from pcsrepro.files.paths import PathLike
from pcsrepro.model.instance import Instance
from pcsrepro.model.tour import Tour

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Front(Sequence[Tour]):
    """The non-dominated ones among some `tours`, by rising cost and so by rising prize.

    :param origin: where it came from, as plain data that its JSON file keeps.

    >>> front = pcsrepro.reference_front("figure3")
    >>> front.best_within(1000).prize, front.cheapest_with(500).cost, front.most_profitable(2).cost
    (400, 1340, 0)
    """

    def __init__(self, tours: Iterable[Tour], *, origin: dict[str, Any] | None = None) -> None:
        self._tours: list[Tour] = []
        for tour in sorted(tours, key=lambda tour: (tour.cost, -tour.prize)):
            if not self._tours or tour.prize > self._tours[-1].prize:
                self._tours.append(tour)
        self._origin = origin or {}

    @overload
    def __getitem__(self, index: int) -> Tour: ...
    @overload
    def __getitem__(self, index: slice) -> Front: ...
    def __getitem__(self, index: int | slice) -> Tour | Front:
        return Front(self._tours[index]) if isinstance(index, slice) else self._tours[index]

    def __len__(self) -> int:
        return len(self._tours)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Front) and self._tours == list(other)

    @property
    def points(self) -> np.ndarray:
        """One row of (cost, prize) a tour."""
        return np.array([(tour.cost, tour.prize) for tour in self._tours], float).reshape(-1, 2)

    @property
    def exact(self) -> bool:
        """Whether this is proven to be the whole front (see `Result.proof_tolerance`)."""
        return self._origin.get("status") == "exact"

    @property
    def interrupted(self) -> bool:
        """Whether the search was stopped before its budget was spent."""
        return bool(self._origin.get("interrupted"))

    @property
    def label(self) -> str:
        """What a legend should call it."""
        label = f"{self._origin.get('status') or ''} front".strip()
        return f"{label} (interrupted)" if self.interrupted else label

    @property
    def headline(self) -> str:
        """Its label and its size."""
        return f"{self.label} of {counted(len(self), 'tour', 'tours')}"

    def best_within(self, max_cost: float) -> Tour:
        """Orienteering: the tour with the most prize for at most `max_cost`."""
        if max_cost != np.inf:
            number_within("the cost limit", max_cost, 0, ends=True)
        affordable = bisect_right(self._tours, max_cost, key=lambda tour: tour.cost)
        if not affordable:
            least = f"; the cheapest costs {self[0].cost}" if self else ""
            raise InputError(f"no tour of this front costs {plain_number(max_cost)} or less{least}")
        return self._tours[affordable - 1]

    def cheapest_with(self, min_prize: float) -> Tour:
        """Quota TSP: the tour of least cost with at least `min_prize`."""
        quota = number_within("the prize quota", min_prize, 0, ends=True)
        too_poor = bisect_left(self._tours, quota, key=lambda tour: tour.prize)
        if too_poor == len(self):
            most = max((tour.prize for tour in self), default=0)
            raise InputError(f"no tour collects {plain_number(quota)}; the most is {most}")
        return self._tours[too_poor]

    def most_profitable(self, prize_value: float = 1) -> Tour:
        """Profitable Tour Problem: the tour with the most `prize_value` × prize - cost."""
        worth = number_within("the value of a unit of prize", prize_value, 0, ends=True)
        if not self._tours:
            raise InputError("this front has no tours")
        return max(self._tours, key=lambda tour: worth * tour.prize - tour.cost)

    def save(self, path: PathLike) -> None:
        """Write to `path` a .csv of `cost,prize,tour`, or a .json with names and origin too."""
        write_front(self.to_dict(), path)

    @staticmethod
    def load(path: PathLike, instance: Instance | None = None) -> Front:
        """Read what `save` wrote. Given the `instance`, refuse a tour that does not fit it.

        A CSV file holds neither names nor whether its routes are open: the `instance` tells both.
        """
        with blaming(path):
            return Front.from_dict(read_front(path), instance)

    def to_dict(self) -> dict[str, Any]:
        """The content of its JSON file."""
        tours = [{"cost": tour.cost, "prize": tour.prize, "tour": tour.cities} for tour in self]
        names = self[0].city_names if self else None
        form = OPEN_FORMAT if self and not self[0].closed else FORMAT
        return form | self._origin | {"city_names": names, "tours": tours}

    @staticmethod
    def from_dict(document: Any, instance: Instance | None = None) -> Front:
        """The reverse of `to_dict`, with the checks of `load`."""
        if not isinstance(document, dict) or document.get("format") != FORMAT["format"]:
            raise InputError("this JSON file is not a saved front")
        if (version := document.get("version")) not in (FORMAT["version"], OPEN_FORMAT["version"]):
            raise InputError(f"format version {version!r} needs a later release of pcsrepro")
        tours, closed = [], bool(document.get("closed", True))
        try:
            names = document["city_names"] and tuple(map(str, document["city_names"]))
            for number, entry in enumerate(document["tours"], start=1):
                with blaming(entry.get("place", f"tour {number}")):
                    tours.append(_checked_tour(entry, names, closed, instance))
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"the saved front is damaged: {error!r}") from None
        content = (*OPEN_FORMAT, "city_names", "tours")
        origin = {key: value for key, value in document.items() if key not in content}
        if instance and document.get("fingerprint") != instance.fingerprint:
            origin.pop("status", None)  # the proof was for other costs or prizes
        return Front(tours, origin=origin)

    def to_frame(self) -> pd.DataFrame:
        """One row a tour, with the columns of its CSV file."""
        import pandas as pd

        rows = [(tour.cost, tour.prize, " ".join(map(str, tour.cities))) for tour in self]
        return pd.DataFrame(rows, columns=["cost", "prize", "tour"])

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw it by `plots.plot_fronts`, with `label` in the legend."""
        from pcsrepro.plots import plot_fronts

        return plot_fronts({label or self._origin.get("method") or self.label: self}, ax=ax)

    def __repr__(self) -> str:
        ends = [self[0], self[-1]] if len(self) > 1 else self._tours
        span = " to ".join(f"({tour.cost}, {tour.prize})" for tour in ends)
        return f"<{self.headline}: (cost, prize) {span}>"

    def _repr_html_(self) -> str:
        rows = []
        for index in np.linspace(0, len(self) - 1, min(len(self), 8)).round().astype(int):
            tour = self._tours[index]
            route = tour.itinerary if len(tour.itinerary) <= 70 else f"{tour.itinerary[:70]} …"
            rows.append((index, tour.cost, tour.prize, len(tour), route))
        title = self.headline + (f", {len(rows)} shown" if len(rows) < len(self) else "")
        return html_table(title.capitalize(), rows, ("", "cost", "prize", "cities", "route"))


def _checked_tour(
    entry: Any, names: tuple[str, ...] | None, closed: bool, instance: Instance | None
) -> Tour:
    cost = plain_number(checked_amount(entry["cost"], "the cost"))
    prize = plain_number(checked_amount(entry["prize"], "the prize"))
    cities = entry["tour"]
    last = len(instance or names or range(MAX_CITIES))
    numbered = all(type(city) is int and 1 <= city <= last for city in cities)
    if not (cities and numbered and len(set(cities)) == len(cities)):
        raise InputError(f"a tour must list distinct city numbers from 1 to {last}")
    if instance:
        names, closed, fresh = instance.city_names, instance.closed, instance.tour(cities)
        if not np.allclose([cost, prize], [fresh.cost, fresh.prize], rtol=1e-11, atol=0):
            found = f"on {instance.name} this tour has cost {fresh.cost} and prize {fresh.prize}"
            raise InputError(f"the file says cost {cost} and prize {prize}, but {found}")
    return Tour(np.array(cities, np.uint16) - 1, cost, prize, names, instance, closed)
