"""An instance of the problem: a cost for each arc, a prize for each city, and the kind of route."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property, partial
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pcsrepro.common.display import html_table, listed, one_line, plain_number, tidy_sum
from pcsrepro.common.errors import InputError, notice
from pcsrepro.common.extras import extra
from pcsrepro.model.cities import add_index, city_name, city_number, shown_names
from pcsrepro.model.costs import normalise_costs, reachable, settle_zeros
from pcsrepro.model.labels import row_numbers
from pcsrepro.model.parsed import Parsed, as_numbers, from_points
from pcsrepro.model.prizes import checked_prizes
from pcsrepro.model.tour import Tour

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance:
    """An instance of the travelling salesman problem with profits.

    It has a cost for each ordered pair of cities, a prize for each city, and rules for where a
    route starts and stops. Make one with `load`, `from_coordinates` or `from_matrix`, which check
    their input. Calling the class itself checks nothing.

    Cities are numbered from 1, as in `depot` and `tour`, so city ``i`` has the index ``i - 1`` in
    the arrays. ``len(instance)`` is the number of cities. An instance cannot be changed, and each
    parameter is also an attribute.

    Parameters
    ----------
    name : str
        The name of the instance in messages, plots and saved files.
    distances : numpy.ndarray of shape (n, n)
        The cost from the city of each row to the city of each column, in any one unit. It is
        infinite where the arc is missing.
    prizes : numpy.ndarray of shape (n,)
        The prize of each city. The depot's is 0.
    depot : int
        The city where every route starts.
    city_names : tuple of str or None
        The name of each city, or None if the cities have only numbers.
    coordinates : numpy.ndarray or None
        A row for each city, which is used only for maps: (x, y), (x, y, z), or (latitude,
        longitude) in degrees. It is None if only the costs are known.
    geographic : bool
        Whether the coordinates are latitudes and longitudes.
    cost_limit : float or None
        The limit on cost that an Orienteering file states. The search ignores it; pass it to
        `Front.best_within` to answer the file's question.
    end : int, optional
        The city where every route stops, if that is not the depot.
    open : bool, default False
        Whether routes may stop at any city.
    required : tuple of int, default ()
        The cities that every route visits, apart from the depot and the end.

    References
    ----------
    Feillet, D., Dejax, P. and Gendreau, M. (2005). Traveling salesman problems with profits.
    *Transportation Science* 39(2), 188–205.

    Examples
    --------
    >>> import pcsrepro
    >>> instance = pcsrepro.Instance.from_coordinates([(0, 0), (3, 4)], prizes=[0, 7])
    >>> instance.distances.tolist()
    [[0.0, 5.0], [5.0, 0.0]]
    >>> instance.tour([1, 2])
    <Tour cost 10, prize 7: 1 -> 2 -> 1>
    """

    name: str
    distances: np.ndarray
    prizes: np.ndarray
    depot: int
    city_names: tuple[str, ...] | None
    coordinates: np.ndarray | None
    geographic: bool
    cost_limit: float | None
    end: int | None = None
    open: bool = False
    required: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        # The arrays are read-only, because the cached properties would not follow a change.
        for field in ("distances", "prizes"):
            array = np.ascontiguousarray(getattr(self, field), np.float64).view()
            array.flags.writeable = False
            object.__setattr__(self, field, array)

    def __getstate__(self) -> dict[str, Any]:
        # A pickle holds only the fields, and not the cached properties.
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike,
        prizes: ArrayLike | str | None = None,
        *,
        geographic: bool = False,
        depot: int | str = 1,
        end: int | str | None = None,
        open: bool = False,
        required: Iterable[int | str] = (),
        city_names: Iterable[str] | None = None,
        name: str = "instance",
    ) -> Instance:
        """Make an instance from the coordinates of its cities. Distances are not rounded.

        Parameters
        ----------
        coordinates : array_like of shape (n, 2) or (n, 3)
            A row of (x, y) or (x, y, z) for each city. The costs are Euclidean distances.
        prizes : array_like, mapping or str, optional
            One number for each city, a mapping or a pandas Series by the cities' labels, or the
            name of a rule, as in `load`. By default, the rule "bundled" is used, with a notice.
        geographic : bool, default False
            Whether the rows are (latitude, longitude) in degrees instead. The costs are then
            great-circle distances in kilometres.
        depot : int or str, default 1
            The city where routes start, by its number, counted from 1, or by its name.
        end : int or str, optional
            The city where routes stop. By default, they return to the depot.
        open : bool, default False
            Whether routes may stop at any city. It cannot be combined with `end`.
        required : iterable of int or str, default ()
            The cities that every route must visit.
        city_names : iterable of str, optional
            A name for each city. By default, the index of a DataFrame gives the names.
        name : str, default "instance"
            The name of the instance in messages, plots and saved files.

        Returns
        -------
        Instance
            The checked instance. It has its own copies of the arrays.

        Raises
        ------
        InputError
            If a coordinate or a prize cannot be used, a city is unknown, or there are more than
            10,000 cities.

        Examples
        --------
        >>> import pcsrepro
        >>> places = [(0, 0), (3, 0), (3, 4)]
        >>> names = ["Home", "Mill", "Lake"]
        >>> pcsrepro.Instance.from_coordinates(places, [0, 5, 8], city_names=names, end="Lake")
        <Instance instance: 3 cities, depot 1 (Home), end 3 (Lake)>
        """
        points = as_numbers(coordinates, "coordinates")
        if points.ndim != 2 or points.shape[1] not in ((2,) if geographic else (2, 3)):
            raise InputError(f"coordinates must be one pair a city, not of shape {points.shape}")
        source = from_points(points, (f"city {n}" for n in row_numbers(len(points))), geographic)
        source.prizes = prizes
        source.name = name
        source.numbered = False
        if hasattr(coordinates, "columns"):
            add_index(source, coordinates)
        return assemble(source, depot, end, open, required, city_names)

    @classmethod
    def from_matrix(
        cls,
        distances: ArrayLike,
        prizes: ArrayLike | str | None = None,
        *,
        depot: int | str = 1,
        end: int | str | None = None,
        open: bool = False,
        required: Iterable[int | str] = (),
        city_names: Iterable[str] | None = None,
        name: str = "instance",
    ) -> Instance:
        """Make an instance from a square matrix of costs.

        Parameters
        ----------
        distances : array_like of shape (n, n)
            The cost from the city of each row to the city of each column, in any one unit. The
            costs may be asymmetric. The diagonal is ignored, and inf or NaN marks a missing arc.
            If one half is all 0 or NaN, it gets the costs of the other half, with a notice. The
            columns of a DataFrame are matched to its rows by label.
        prizes : array_like, mapping or str, optional
            One number for each city, a mapping or a pandas Series by the cities' labels, or the
            name of a rule, as in `load`. By default, the rule "bundled" is used, with a notice.
        depot : int or str, default 1
            The city where routes start, by its number, counted from 1, or by its name.
        end : int or str, optional
            The city where routes stop. By default, they return to the depot.
        open : bool, default False
            Whether routes may stop at any city. It cannot be combined with `end`.
        required : iterable of int or str, default ()
            The cities that every route must visit.
        city_names : iterable of str, optional
            A name for each city. By default, the index of a DataFrame gives the names.
        name : str, default "instance"
            The name of the instance in messages, plots and saved files.

        Returns
        -------
        Instance
            The checked instance. It has its own copies of the arrays.

        Raises
        ------
        InputError
            If the matrix is not square, a cost or a prize cannot be used, a city is unknown, the
            end or a required city cannot be reached, or there are more than 10,000 cities.

        Examples
        --------
        >>> import pcsrepro
        >>> costs = [[0, 1, 9], [9, 0, 1], [1, 9, 0]]
        >>> instance = pcsrepro.Instance.from_matrix(costs, prizes=[0, 5, 8])
        >>> instance.tour([1, 2, 3]).cost, instance.tour([1, 3, 2]).cost
        (3, 27)
        """
        source = Parsed(as_numbers(distances, "distances"), prizes, name, numbered=False)
        frame: Any = distances
        if hasattr(frame, "columns") and len(frame.index) == len(frame.columns):
            source.distances = extra("the reader of labelled matrices")(source.distances, frame)
            add_index(source, frame)
        return assemble(source, depot, end, open, required, city_names)

    def __len__(self) -> int:
        return len(self.prizes)

    @property
    def closed(self) -> bool:
        """Whether routes return to the depot."""
        return self.end is None and not self.open

    @cached_property
    def reachable(self) -> np.ndarray:
        """For each city, whether arcs lead to it from the depot, and on to where routes stop."""
        last = None if self.open else (self.end or self.depot) - 1
        return reachable(self.distances, self.depot - 1, last)

    @cached_property
    def symmetric(self) -> bool:
        """Whether every arc costs the same as its reverse."""
        # Strips of 64 rows fit in the processor's cache, unlike the whole transposed matrix.
        costs = self.distances
        strips = (slice(first, first + 64) for first in range(0, len(costs), 64))
        return all(np.array_equal(costs[k, k.start :], costs[k.start :, k].T) for k in strips)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the costs, prizes and route options, which ties a saved front to them."""
        digest = hashlib.sha256(f"depot {self.depot}".encode())
        if self.required or not self.closed:
            digest.update(f"end {self.end} open {self.open} required {self.required}".encode())
        digest.update(self.distances.data)
        digest.update(self.prizes.data)
        return digest.hexdigest()[:20]

    def tour(self, cities: Iterable[int | str]) -> Tour:
        """Evaluate the route that visits these cities in this order.

        Parameters
        ----------
        cities : iterable of int or str
            The cities by number, counted from 1, or by name. The depot comes first, and is not
            repeated at the end of a round trip.

        Returns
        -------
        Tour
            The route with its cost and its prize.

        Raises
        ------
        InputError
            If a city is unknown or repeated, or if the route is not feasible: it starts or stops
            at the wrong city, leaves out a required city, or uses a missing arc.

        Examples
        --------
        >>> import pcsrepro
        >>> pcsrepro.load("figure3").tour([1, 3, 4])
        <Tour cost 1348, prize 507: 1 -> 3 -> 4 -> 1>
        """
        names = [self.city_names] if self.city_names else []
        numbers = [
            city_number(city, len(self), [] if isinstance(city, Integral) else names)
            for city in cities
        ]
        if numbers[:1] != [self.depot]:
            raise InputError(f"a tour must start at the depot, city {self.depot}")
        if self.end and numbers[-1] != self.end:
            raise InputError(f"a tour must stop at the end, city {self.end}")
        if len(set(numbers)) < len(numbers):
            repeated = next(city for city in numbers if numbers.count(city) > 1)
            raise InputError(f"the tour visits city {repeated} twice")
        if left_out := set(self.required).difference(numbers):
            raise InputError(f"the tour leaves out city {min(left_out)}, which is required")
        visits = np.array(numbers, dtype=np.uint16) - 1
        stops = np.append(visits, visits[0]) if self.closed else visits
        arc_costs = self.distances[stops[:-1], stops[1:]]
        if arc_costs.max(initial=0) == np.inf:
            arc = arc_costs.argmax()
            raise InputError(f"there is no leg from city {stops[arc] + 1} to {stops[arc + 1] + 1}")
        cost, prize = tidy_sum(math.fsum(arc_costs)), tidy_sum(math.fsum(self.prizes[visits]))
        return Tour(visits, cost, prize, self.city_names, self, self.closed)

    def names_of(self, cities: Iterable[int]) -> list[str]:
        """Return the names of some cities.

        Parameters
        ----------
        cities : iterable of int
            The cities' numbers, counted from 1.

        Returns
        -------
        list of str
            The name of each city, or its number as text if it has no name.
        """
        return [city_name(city, self.city_names) for city in cities]

    def to_frame(self) -> pd.DataFrame:
        """Return the cities as a table.

        Returns
        -------
        pandas.DataFrame
            One row for each city, indexed by its number. The columns are ``name`` and the
            coordinates, where the instance has them, and ``prize``.
        """
        import pandas as pd

        columns: dict[str, Any] = {"name": self.city_names} if self.city_names else {}
        if self.coordinates is not None:
            axes = ("lat", "lon") if self.geographic else ("x", "y", "z")
            columns |= dict(zip(axes, self.coordinates.T, strict=False))
        columns["prize"] = [plain_number(prize) for prize in self.prizes]
        return pd.DataFrame(columns, index=pd.RangeIndex(1, len(self) + 1, name="city"))

    def plot(self, ax: Axes | None = None, *, labels: bool | None = None) -> Axes:
        """Draw the cities on a map, with `plots.plot_map`.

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
            If the instance has no coordinates.
        """
        from pcsrepro.plots import plot_map

        return plot_map(self, ax=ax, labels=labels)

    def __repr__(self) -> str:
        facts = [f"{len(self)} cities", *(f"{role} {value}" for role, value in self._route_facts())]
        return f"<Instance {self.name}: {', '.join(facts)}>"

    def _route_facts(self) -> list[tuple[str, str]]:
        """Return the depot, the end and the required cities, as rows of a table."""

        def shown(city: int) -> str:
            name = city_name(city, self.city_names)
            return name if name == str(city) else f"{city} ({one_line(name)})"

        facts = [("depot", shown(self.depot))]
        if not self.closed:
            facts.append(("end", shown(self.end) if self.end else "anywhere"))
        return facts + [("required", shown(city)) for city in self.required]

    def _repr_html_(self) -> str:
        exists = self.distances < np.inf
        facts: list[tuple[str, object]] = [
            *self._route_facts(),
            ("prize on offer", tidy_sum(self.prizes.sum())),
            ("longest leg", tidy_sum(self.distances.max(where=exists, initial=0))),
            ("costs", "the same both ways" if self.symmetric else "asymmetric"),
        ]
        if not exists.all():
            facts.append(("missing legs", np.count_nonzero(~exists)))
        return html_table(f"{self.name}: {len(self)} cities", facts)


def assemble(
    source: Parsed,
    depot: int | str,
    end: int | str | None,
    open: bool,
    required: Any,
    city_names: Iterable[str] | None = None,
) -> Instance:
    """Check the data and the route options, and build the instance. It takes the arrays over."""
    normalise_costs(source.distances)
    if source.coordinates is None:
        settle_zeros(source)
    else:
        source.coordinates.flags.writeable = False
    names = shown_names(source, city_names)
    if names:
        source.labels.insert(0, names)

    if open not in (True, False):
        raise InputError(f"open must be True or False, not {open!r}")
    if open and end is not None:
        raise InputError("a route either has an end or is open; give one of the two")
    if isinstance(required, str) or not isinstance(required, Iterable):
        required = [required]
    number = partial(city_number, count=len(source.distances), labels=source.labels)
    # The default depot is not looked up, which would be refused if another city is named 1.
    first = 1 if depot == 1 else number(depot)
    last = first if end is None else number(end)
    others = set(map(number, required)) - {first, last}
    instance = Instance(
        name=str(source.name),
        distances=source.distances,
        prizes=checked_prizes(source, first),
        depot=first,
        city_names=names,
        coordinates=source.coordinates,
        geographic=source.geographic,
        cost_limit=source.cost_limit,
        end=None if last == first else last,
        open=bool(open),
        required=tuple(sorted(others)),
    )
    _check_reachability(instance)
    return instance


def _check_reachability(instance: Instance) -> None:
    """Refuse an end or a required city that cannot be reached, and give a notice of any other."""
    unreachable = (np.flatnonzero(~instance.reachable) + 1).tolist()
    if instance.end in unreachable:
        raise InputError(f"no legs lead to the end, {listed(instance.names_of([instance.end]))}")
    if needed := [city for city in instance.required if city in unreachable]:
        names = listed(instance.names_of(needed))
        raise InputError(f"no route can visit {names}, as required: too many legs are missing")
    if unreachable:
        notice(f"no route can reach {listed(instance.names_of(unreachable))}: legs are missing")
