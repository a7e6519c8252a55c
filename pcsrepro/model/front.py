"""A Pareto front of tours, and the choice of one tour from it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from pcsrepro.common.display import counted, html_table, plain_number
from pcsrepro.common.errors import InputError, blaming, number_within
from pcsrepro.common.paths import PathLike
from pcsrepro.model.front_files import FORMAT, OPEN_FORMAT, read_front, write_front
from pcsrepro.model.instance import Instance
from pcsrepro.model.parsed import MAX_CITIES, checked_amount
from pcsrepro.model.tour import Tour

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# A notebook shows at most this many tours of a front, and this many characters of each route.
_SHOWN_TOURS = 8
_SHOWN_CHARACTERS = 70


class Front(Sequence[Tour]):
    """A Pareto front: the non-dominated tours, in order of rising cost and rising prize.

    A tour dominates another if it costs no more, collects no less, and is better in one of the two.
    A front is a read-only sequence of `Tour`, and a slice of it is a front again. Two fronts are
    equal if their tours are. `solve` returns one as ``result.front``.

    `best_within`, `cheapest_with` and `most_profitable` answer the three problems with a single
    objective that Feillet and others describe. The answers are optimal if the front is `exact`.

    Parameters
    ----------
    tours : iterable of Tour
        The candidates, in any order. Dominated tours are dropped. Of several tours with the same
        cost and prize, the first is kept.
    origin : dict, optional
        Where the front came from, such as its method and seed, as plain data for its JSON file.

    References
    ----------
    Feillet, D., Dejax, P. and Gendreau, M. (2005). Traveling salesman problems with profits.
    *Transportation Science* 39(2), 188–205.

    Examples
    --------
    >>> import pcsrepro
    >>> front = pcsrepro.reference_front("figure3")
    >>> front
    <exact front of 11 tours: (cost, prize) (0, 0) to (1533, 757)>
    >>> front.best_within(1000).prize
    400
    >>> front.cheapest_with(500).cost
    1340
    >>> front.most_profitable(prize_value=2).cost
    0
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
        """An array with one row of (cost, prize) for each tour."""
        return np.array([(tour.cost, tour.prize) for tour in self._tours], float).reshape(-1, 2)

    @property
    def exact(self) -> bool:
        """Whether it is proven to be the whole Pareto front, within ``Result.proof_tolerance``."""
        return self._origin.get("status") == "exact"

    @property
    def interrupted(self) -> bool:
        """Whether the search was stopped before its budget was spent."""
        return bool(self._origin.get("interrupted"))

    @property
    def label(self) -> str:
        """What to call it in a legend, such as "exact front" or "front (interrupted)"."""
        status = self._origin.get("status")
        label = f"{status} front" if status else "front"
        return f"{label} (interrupted)" if self.interrupted else label

    @property
    def headline(self) -> str:
        """Its label and its size, such as "exact front of 59 tours"."""
        return f"{self.label} of {counted(len(self), 'tour', 'tours')}"

    def best_within(self, max_cost: float) -> Tour:
        """Return the tour with the highest prize within a cost limit (the Orienteering Problem).

        Parameters
        ----------
        max_cost : float
            The highest cost allowed, in the unit of the instance's distances. It may be infinite.

        Returns
        -------
        Tour
            The tour with the highest prize among those that cost at most `max_cost`.

        Raises
        ------
        InputError
            If `max_cost` is negative or not a number, or if every tour costs more.
        """
        if max_cost != np.inf:
            number_within("the cost limit", max_cost, 0, ends=True)
        affordable = bisect_right(self._tours, max_cost, key=lambda tour: tour.cost)
        if not affordable:
            least = f"; the cheapest costs {self[0].cost}" if self else ""
            raise InputError(f"no tour of this front costs {plain_number(max_cost)} or less{least}")
        return self._tours[affordable - 1]

    def cheapest_with(self, min_prize: float) -> Tour:
        """Return the cheapest tour that collects a given prize (the Quota TSP).

        Parameters
        ----------
        min_prize : float
            The least prize to collect.

        Returns
        -------
        Tour
            The cheapest tour among those that collect at least `min_prize`.

        Raises
        ------
        InputError
            If `min_prize` is negative or not a finite number, or if no tour collects that much.
        """
        quota = number_within("the prize quota", min_prize, 0, ends=True)
        below_quota = bisect_left(self._tours, quota, key=lambda tour: tour.prize)
        if below_quota == len(self):
            most = max((tour.prize for tour in self), default=0)
            raise InputError(f"no tour collects {plain_number(quota)}; the most is {most}")
        return self._tours[below_quota]

    def most_profitable(self, prize_value: float = 1) -> Tour:
        """Return the tour with the highest profit (the Profitable Tour Problem).

        Parameters
        ----------
        prize_value : float, default 1
            What one unit of prize is worth, in units of cost.

        Returns
        -------
        Tour
            The tour that maximises ``prize_value * prize - cost``. A tie goes to the cheaper tour.

        Raises
        ------
        InputError
            If `prize_value` is negative or not a finite number, or if the front is empty.
        """
        worth = number_within("the value of a unit of prize", prize_value, 0, ends=True)
        if not self._tours:
            raise InputError("this front has no tours")
        return max(self._tours, key=lambda tour: worth * tour.prize - tour.cost)

    def save(self, path: PathLike) -> None:
        """Write the front to a CSV or a JSON file, as docs/formats.md describes them.

        Parameters
        ----------
        path : str or path-like
            The file, whose suffix chooses the format. A ``.csv`` file has the columns ``cost``,
            ``prize`` and ``tour``. A ``.json`` file also keeps the cities' names and the front's
            origin. An existing file is replaced only once the new one is complete.

        Raises
        ------
        InputError
            If the suffix is neither of the two, or the file cannot be written.

        Examples
        --------
        >>> import pcsrepro
        >>> front = pcsrepro.reference_front("figure3")
        >>> front.save("front.json")
        >>> pcsrepro.Front.load("front.json") == front
        True
        """
        write_front(self.to_dict(), path)

    @staticmethod
    def load(path: PathLike, instance: Instance | None = None) -> Front:
        """Read a front that `save` wrote.

        A CSV file holds neither the cities' names nor whether its routes return to the depot.
        Without `instance`, its routes are shown as round trips through numbered cities.

        Parameters
        ----------
        path : str or path-like
            The CSV or JSON file.
        instance : Instance, optional
            The instance that the front belongs to. If it is given, every tour is evaluated again
            and takes the instance's names, and the tours can be plotted.

        Returns
        -------
        Front
            The front. With `instance`, it is `exact` only if the file records a proof for the
            same `Instance.fingerprint`.

        Raises
        ------
        InputError
            If the file cannot be read or is no saved front, or if a tour is not feasible on
            `instance` or has another cost or prize there.
        """
        with blaming(path):
            return Front.from_dict(read_front(path), instance)

    def to_dict(self) -> dict[str, Any]:
        """Return the front as plain data.

        Returns
        -------
        dict
            The content of the JSON file that `save` writes.
        """
        tours = [{"cost": tour.cost, "prize": tour.prize, "tour": tour.cities} for tour in self]
        names = self[0].city_names if self else None
        header = OPEN_FORMAT if self and not self[0].closed else FORMAT
        return header | self._origin | {"city_names": names, "tours": tours}

    @staticmethod
    def from_dict(document: Any, instance: Instance | None = None) -> Front:
        """Make a front from the plain data that `to_dict` returns.

        Parameters
        ----------
        document : dict
            The content of a front's JSON file.
        instance : Instance, optional
            The instance that the front belongs to. If it is given, every tour is evaluated again
            and takes the instance's names, and the tours can be plotted.

        Returns
        -------
        Front
            The front, as `Front.load` returns it.

        Raises
        ------
        InputError
            If the data are no saved front, are damaged, come from a later release, or do not fit
            `instance`.
        """
        if not isinstance(document, dict) or document.get("format") != FORMAT["format"]:
            raise InputError("this JSON file is not a saved front")
        version = document.get("version")
        if version not in (FORMAT["version"], OPEN_FORMAT["version"]):
            raise InputError(f"format version {version!r} needs a later release of pcsrepro")
        closed = bool(document.get("closed", True))
        tours = []
        try:
            names = document["city_names"]
            if names:
                names = tuple(map(str, names))
            for number, entry in enumerate(document["tours"], start=1):
                with blaming(entry.get("place", f"tour {number}")):
                    tours.append(_checked_tour(entry, names, closed, instance))
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"the saved front is damaged: {error!r}") from None
        content = (*OPEN_FORMAT, "city_names", "tours")
        origin = {key: value for key, value in document.items() if key not in content}
        if instance and document.get("fingerprint") != instance.fingerprint:
            origin.pop("status", None)  # The proof was for other costs or prizes.
        return Front(tours, origin=origin)

    def to_frame(self) -> pd.DataFrame:
        """Return the front as a table.

        Returns
        -------
        pandas.DataFrame
            One row for each tour, with the columns ``cost``, ``prize`` and ``tour``. The last is
            text: the cities' numbers, with spaces between them.
        """
        import pandas as pd

        rows = [(tour.cost, tour.prize, " ".join(map(str, tour.cities))) for tour in self]
        return pd.DataFrame(rows, columns=["cost", "prize", "tour"])

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Plot prize against cost, with `plots.plot_fronts`.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on. By default, a new figure is made.
        label : str, optional
            The front's name in the legend. By default, it is the method that found the front.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from pcsrepro.plots import plot_fronts

        default_label = self._origin.get("method") or self.label
        return plot_fronts({label or default_label: self}, ax=ax)

    def __repr__(self) -> str:
        ends = [self[0], self[-1]] if len(self) > 1 else self._tours
        span = " to ".join(f"({tour.cost}, {tour.prize})" for tour in ends)
        return f"<{self.headline}: (cost, prize) {span}>"

    def _repr_html_(self) -> str:
        rows = []
        evenly_spread = np.linspace(0, len(self) - 1, min(len(self), _SHOWN_TOURS))
        for index in evenly_spread.round().astype(int):
            tour = self._tours[index]
            route = tour.itinerary
            if len(route) > _SHOWN_CHARACTERS:
                route = f"{route[:_SHOWN_CHARACTERS]} …"
            rows.append((index, tour.cost, tour.prize, len(tour), route))
        title = self.headline + (f", {len(rows)} shown" if len(rows) < len(self) else "")
        return html_table(title.capitalize(), rows, ("", "cost", "prize", "cities", "route"))


def _checked_tour(
    entry: Any, names: tuple[str, ...] | None, closed: bool, instance: Instance | None
) -> Tour:
    """Make a tour from an entry of a saved front. With an `instance`, evaluate it again."""
    cost = plain_number(checked_amount(entry["cost"], "the cost"))
    prize = plain_number(checked_amount(entry["prize"], "the prize"))
    cities = entry["tour"]
    last = len(names) if names else MAX_CITIES
    if instance:
        last = len(instance)
    numbered = all(type(city) is int and 1 <= city <= last for city in cities)
    if not (cities and numbered and len(set(cities)) == len(cities)):
        raise InputError(f"a tour must list distinct city numbers from 1 to {last}")
    if instance:
        names, closed = instance.city_names, instance.closed
        fresh = instance.tour(cities)
        if not np.allclose([cost, prize], [fresh.cost, fresh.prize], rtol=1e-11, atol=0):
            found = f"on {instance.name} this tour has cost {fresh.cost} and prize {fresh.prize}"
            raise InputError(f"the file says cost {cost} and prize {prize}, but {found}")
    return Tour(np.array(cities, np.uint16) - 1, cost, prize, names, instance, closed)
