"""The problem to solve: a cost for every leg, a prize for every city, and the kind of route."""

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

from pcsrepro._display import html_table, listed, one_line, plain_number, tidy_sum
from pcsrepro._errors import InputError, notice
from pcsrepro.files.labels import column_order, label_text, row_numbers
from pcsrepro.files.parsed import Parsed, as_numbers, from_points
from pcsrepro.model.cities import add_index, city_number, shown_names
from pcsrepro.model.legs import doubt_free_legs, reachable, tidy_costs
from pcsrepro.model.prizes import checked_prizes
from pcsrepro.model.tour import Tour

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance:
    """Cities, costs and prizes. Make one with `load`, `from_coordinates` or `from_matrix`.

    People count cities from 1 (`depot`, `end`, `required`, `tour`); the read-only arrays count
    them from 0.

    :param distances: from row to column; infinite where a leg is missing.
    :param coordinates: for maps: (x, y), or (latitude, longitude) in degrees if `geographic`.
    :param cost_limit: an Orienteering file's COST_LIMIT. The search ignores it.
    :param end: where every route stops, if not at the depot. If `open`, it may stop anywhere.
    :param required: the cities that every route visits.

    >>> pcsrepro.Instance.from_coordinates([(0, 0), (3, 4)], [0, 7]).tour([1, 2])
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
        for field in ("distances", "prizes"):  # read-only, or the fingerprint could go stale
            array = np.ascontiguousarray(getattr(self, field), np.float64).view()
            array.flags.writeable = False
            object.__setattr__(self, field, array)

    def __getstate__(self) -> dict[str, Any]:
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
        """Make an instance from places, at unrounded distances. The rest is as in `from_matrix`.

        :param coordinates: a row of (x, y) for each city, for Euclidean distances.
        :param geographic: the rows are (latitude, longitude), for great-circle kilometres.
        """
        points = as_numbers(coordinates, "coordinates")
        if points.ndim != 2 or points.shape[1] not in ((2,) if geographic else (2, 3)):
            raise InputError(f"coordinates must be one pair a city, not of shape {points.shape}")
        source = from_points(points, (f"city {n}" for n in row_numbers(len(points))), geographic)
        source.prizes, source.name, source.depot = prizes, name, depot
        source.city_names = city_names
        source.end, source.open, source.required = end, open, required
        if hasattr(coordinates, "columns"):
            add_index(source, coordinates)
        return assemble(source)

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

        :param distances: from row to column. They may be asymmetric; the diagonal is ignored, and
            inf or NaN is a missing leg. A DataFrame's columns are matched to its rows by label.
        :param prizes: one number a city, a Series or mapping by label, or the name of a rule.
        :param depot: its number, or its name among `city_names`. So are `end` and `required`.
        :param open: routes may stop anywhere. With neither this nor `end`, they come home.
        """
        source = Parsed(as_numbers(distances, "distances"), prizes, name, depot, city_names)
        source.end, source.open, source.required = end, open, required
        frame: Any = distances
        if hasattr(frame, "columns") and len(frame.index) == len(frame.columns):
            rows, columns = (list(map(label_text, axis)) for axis in (frame.index, frame.columns))
            source.distances = source.distances[:, column_order(rows, columns)]
            add_index(source, frame)
        return assemble(source)

    def __len__(self) -> int:
        return len(self.prizes)

    @property
    def closed(self) -> bool:
        """Whether routes return to the depot."""
        return self.end is None and not self.open

    @cached_property
    def reachable(self) -> np.ndarray:
        """For each city, whether legs lead to it from the depot, and on to where routes stop."""
        last = None if self.open else (self.end or self.depot) - 1
        return reachable(self.distances, self.depot - 1, last)

    @cached_property
    def symmetric(self) -> bool:
        """Whether every leg costs the same both ways."""
        costs = self.distances  # compared in strips, which fit in the processor's cache
        strips = (slice(first, first + 64) for first in range(0, len(costs), 64))
        return all(np.array_equal(costs[k, k.start :], costs[k.start :, k].T) for k in strips)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the costs, prizes and route, by which a saved front knows its instance."""
        digest = hashlib.sha256(f"depot {self.depot}".encode())
        if self.required or not self.closed:
            digest.update(f"end {self.end} open {self.open} required {self.required}".encode())
        digest.update(self.distances.data)
        digest.update(self.prizes.data)
        return digest.hexdigest()[:20]

    def tour(self, cities: Iterable[int | str]) -> Tour:
        """Evaluate the route through `cities`, by number or name, from the depot to its last."""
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
        legs = self.distances[stops[:-1], stops[1:]]
        if legs.max(initial=0) == np.inf:
            leg = legs.argmax()
            raise InputError(f"there is no leg from city {stops[leg] + 1} to {stops[leg + 1] + 1}")
        cost, prize = tidy_sum(math.fsum(legs)), tidy_sum(math.fsum(self.prizes[visits]))
        return Tour(visits, cost, prize, self.city_names, self, self.closed)

    def names_of(self, cities: Iterable[int]) -> list[str]:
        """The names of these cities, given by number; or their numbers, where they have none."""
        return [(self.city_names and self.city_names[city - 1]) or str(city) for city in cities]

    def to_frame(self) -> pd.DataFrame:
        """One row a city, indexed by its number."""
        import pandas as pd

        columns: dict[str, Any] = {"name": self.city_names} if self.city_names else {}
        if self.coordinates is not None:
            axes = ("lat", "lon") if self.geographic else ("x", "y", "z")
            columns |= dict(zip(axes, self.coordinates.T, strict=False))
        columns["prize"] = [plain_number(prize) for prize in self.prizes]
        return pd.DataFrame(columns, index=pd.RangeIndex(1, len(self) + 1, name="city"))

    def plot(self, ax: Axes | None = None, *, labels: bool | None = None) -> Axes:
        """Draw its map by `plots.plot_map`."""
        from pcsrepro.plots import plot_map

        return plot_map(self, ax=ax, labels=labels)

    def __repr__(self) -> str:
        facts = [f"{len(self)} cities", *(f"{role} {value}" for role, value in self._route_facts())]
        return f"<Instance {self.name}: {', '.join(facts)}>"

    def _route_facts(self) -> list[tuple[str, str]]:
        def shown(city: int) -> str:
            (name,) = self.names_of([city])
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


def assemble(source: Parsed) -> Instance:
    """The one way to an Instance: check everything, and take the arrays over."""
    tidy_costs(source.distances)
    if len(source.distances) > 1 and not any(row.any() for row in source.distances):
        notice("all costs are 0, as if the cities were in one place, so every route is free")
    if source.coordinates is None:
        doubt_free_legs(source.distances)
    else:
        source.coordinates.flags.writeable = False
    names = shown_names(source)
    if names:
        source.labels.insert(0, names)

    number = partial(city_number, count=len(source.distances), labels=source.labels)
    if source.open not in (True, False):
        raise InputError(f"open must be True or False, not {source.open!r}")
    if source.open and source.end is not None:
        raise InputError("a route either has an end or is open; give one of the two")
    depot = 1 if source.depot == 1 else number(source.depot)  # the default is no choice to doubt
    end = depot if source.end is None else number(source.end)
    several = isinstance(source.required, Iterable) and not isinstance(source.required, str)
    required = set(map(number, source.required if several else [source.required]))
    instance = Instance(
        name=str(source.name),
        distances=source.distances,
        prizes=checked_prizes(source, depot),
        depot=depot,
        city_names=names,
        coordinates=source.coordinates,
        geographic=source.geographic,
        cost_limit=source.cost_limit,
        end=None if end == depot else end,
        open=bool(source.open),
        required=tuple(sorted(required - {depot, end})),
    )
    _check_reach(instance)
    return instance


def _check_reach(instance: Instance) -> None:
    cut_off = (np.flatnonzero(~instance.reachable) + 1).tolist()
    if instance.end in cut_off:
        raise InputError(f"no legs lead to the end, {listed(instance.names_of([instance.end]))}")
    if needed := [city for city in instance.required if city in cut_off]:
        names = listed(instance.names_of(needed))
        raise InputError(f"no route can visit {names}, as required: too many legs are missing")
    if cut_off:
        notice(f"no route can reach {listed(instance.names_of(cut_off))}: legs are missing")
