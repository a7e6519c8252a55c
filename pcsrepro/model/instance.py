"""The problem to solve: a cost for every leg, a prize for every city, and a depot."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pcsrepro._display import html_table, plain_number, tidy_sum
from pcsrepro._errors import InputError, notice, unknown
from pcsrepro.distances import distance_matrix, euclidean, great_circle
from pcsrepro.files import parsed as limits
from pcsrepro.files.parsed import Parsed, amount_fault, check_city_count, name_key
from pcsrepro.model.prizes import prizes_by_rule
from pcsrepro.model.tour import Tour

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance:
    """Cities, costs and prizes. Make one with `load`, `from_coordinates` or `from_matrix`.

    People count cities from 1 (`depot`, `tour`); the read-only arrays count them from 0.

    :param coordinates: for maps: (x, y), or (latitude, longitude) in degrees if `geographic`.
    :param cost_limit: an Orienteering file's COST_LIMIT. The search ignores it.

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
        city_names: Iterable[str] | None = None,
        name: str = "instance",
    ) -> Instance:
        """Make an instance from places, at unrounded distances. The rest is as in `from_matrix`.

        :param coordinates: a row of (x, y) for each city, for Euclidean distances.
        :param geographic: the rows are (latitude, longitude), for great-circle kilometres.
        """
        points = _numbers(coordinates, "coordinates")
        if points.ndim != 2 or points.shape[1] not in ((2,) if geographic else (2, 3)):
            raise InputError(f"coordinates must be one pair a city, not of shape {points.shape}")
        check_city_count(len(points))
        for city, point in enumerate(points.tolist(), start=1):
            if cause := limits.coordinate_fault(point, geographic):
                raise InputError(f"city {city}: {cause}")
        distances = distance_matrix(points, great_circle if geographic else euclidean)
        return assemble(Parsed(distances, prizes, name, depot, city_names, points, geographic))

    @classmethod
    def from_matrix(
        cls,
        distances: ArrayLike,
        prizes: ArrayLike | str | None = None,
        *,
        depot: int | str = 1,
        city_names: Iterable[str] | None = None,
        name: str = "instance",
    ) -> Instance:
        """Make an instance from a square matrix of costs.

        :param distances: from row to column. They may be asymmetric; the diagonal is ignored.
        :param prizes: one number a city, or the name of a rule (docs/formats.md).
        :param depot: its number, or its name among `city_names`.
        """
        return assemble(Parsed(_numbers(distances, "distances"), prizes, name, depot, city_names))

    def __len__(self) -> int:
        return len(self.prizes)

    @cached_property
    def symmetric(self) -> bool:
        """Whether every leg costs the same both ways."""
        return bool(np.array_equal(self.distances, self.distances.T))

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the costs, prizes and depot, by which a saved front knows its instance."""
        digest = hashlib.sha256(f"depot {self.depot}".encode())
        digest.update(self.distances.data)
        digest.update(self.prizes.data)
        return digest.hexdigest()[:20]

    def tour(self, cities: Iterable[int | str]) -> Tour:
        """Evaluate the round trip through `cities`, given by number or name, depot first."""
        numbers = [_city_number(city, len(self), self.city_names) for city in cities]
        if numbers[:1] != [self.depot]:
            raise InputError(f"a tour must start at the depot, city {self.depot}")
        if len(set(numbers)) < len(numbers):
            repeated = next(city for city in numbers if numbers.count(city) > 1)
            raise InputError(f"the tour visits city {repeated} twice")
        visits = np.array(numbers, dtype=np.uint16) - 1
        cost = math.fsum(self.distances[visits, np.roll(visits, -1)])
        prize = math.fsum(self.prizes[visits])
        return Tour(visits, tidy_sum(cost), tidy_sum(prize), self.city_names, self)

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
        return f"<Instance {self.name}: {len(self)} cities, depot {self.depot}>"

    def _repr_html_(self) -> str:
        depot_name = f" ({self.city_names[self.depot - 1]})" if self.city_names else ""
        facts = [
            ("depot", f"city {self.depot}{depot_name}"),
            ("prize on offer", tidy_sum(self.prizes.sum())),
            ("longest leg", tidy_sum(self.distances.max())),
            ("costs", "the same both ways" if self.symmetric else "asymmetric"),
        ]
        return html_table(f"{self.name}: {len(self)} cities", facts)


def assemble(source: Parsed) -> Instance:
    """The one way to an Instance: check everything, and take the arrays over."""
    distances = source.distances
    if distances.ndim != 2 or distances.shape[0] != distances.shape[1]:
        raise InputError(f"the distance matrix must be square, not of shape {distances.shape}")
    count = len(distances)
    check_city_count(count)
    np.fill_diagonal(distances, 0)
    for origin, row in enumerate(distances, start=1):
        if (bad := _first_bad_amount(row)) is not None:
            cause = amount_fault(row[bad])
            raise InputError(f"the cost from city {origin} to city {bad + 1} {cause}")

    names = None if source.city_names is None else tuple(map(str, source.city_names))
    if names is not None and len(names) != count:
        raise InputError(f"there are {len(names)} city names for {count} cities")
    depot = _city_number(source.depot, count, names)
    prizes = _checked_prizes(source.name, source.prizes, distances[depot - 1], depot)
    if source.coordinates is not None:
        source.coordinates.flags.writeable = False
    checked = replace(source, name=str(source.name), prizes=prizes, depot=depot, city_names=names)
    return Instance(**vars(checked))


def _checked_prizes(
    name: str, prizes: ArrayLike | str | None, from_depot: np.ndarray, depot: int
) -> np.ndarray:
    if prizes is None:
        notice(f"{name} has no prizes; using the bundled rule, 1 + (7141 i + 73) mod 100")
        prizes = "bundled"
    if isinstance(prizes, str):
        amounts = prizes_by_rule(prizes, from_depot)
    else:
        amounts = _numbers(prizes, "prizes")
        if amounts.shape != from_depot.shape:
            found = len(amounts) if amounts.ndim == 1 else f"an array of shape {amounts.shape}"
            raise InputError(f"{len(from_depot)} cities need as many prizes; found {found}")
        if (bad := _first_bad_amount(amounts)) is not None:
            raise InputError(f"the prize of city {bad + 1} {amount_fault(amounts[bad])}")
        if amounts[depot - 1]:
            notice(f"{name}: the depot's prize of {plain_number(amounts[depot - 1])} is set to 0")
    amounts[depot - 1] = 0
    return amounts


def _first_bad_amount(values: np.ndarray) -> int | None:
    good = (values >= 0) & (values <= limits.LARGEST_VALUE)
    return None if good.all() else int(good.argmin())


def _numbers(values: Any, what: str) -> np.ndarray:
    """A float copy of `values`, made only once their number is known to be within the limit."""
    try:
        check_city_count(len(values))
        return np.array(values, dtype=np.float64, order="C")
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be an array of numbers: {error}") from None


def _city_number(city: int | str, count: int, names: tuple[str, ...] | None) -> int:
    if isinstance(city, str):
        named = [n for n, name in enumerate(names or (), 1) if name_key(name) == name_key(city)]
        numbered = int(city) if city.strip().isdecimal() else None
        # A number in range always means that city, so that every city can be asked for.
        if numbered is not None and (1 <= numbered <= count or not named):
            return _city_number(numbered, count, names)
        if len(named) > 1:
            raise InputError(f"cities {named} are all named {city!r}; give a number instead")
        if not named:
            raise unknown("city", city, names or ())
        return named[0]
    if not isinstance(city, Integral) or not 1 <= city <= count:
        raise InputError(f"there is no city {city}: cities are numbered 1 to {count}")
    return int(city)
