"""What a reader returns, and the limits that every source of cities is held to."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from operator import length_hint
from typing import Any

import numpy as np

from pcsrepro._errors import InputError
from pcsrepro.distances import distance_matrix, euclidean, great_circle
from pcsrepro.files.labels import Labels, row_numbers

MAX_CITIES = 10_000
UNSAID = "unsaid"  # In a matrix that a person made, a cost of 0 may stand for a missing arc.
LARGEST_VALUE = 1e100  # This leaves room to square a sum of costs without overflow.
_most_cities_for_proof = ContextVar("most_cities_for_proof", default=math.inf)


@dataclass
class Parsed:
    """The data of an instance, before the model checks them. Most fields are as in `Instance`."""

    distances: np.ndarray
    prizes: Any = None  # numbers, the name of a rule, or None if there are none
    name: str = ""
    depot: int = 1
    end: int | None = None
    coordinates: np.ndarray | None = None
    geographic: bool = False
    cost_limit: float | None = None
    labels: list[Labels] = field(default_factory=list)  # each kind of label, names before ids
    frame_index: Labels = ()  # the index of the DataFrame that the cities came from
    numbered: bool = False  # whether prizes may refer to the cities by row number, as in `load`
    zeros: str | None = None  # "free", "missing" or `UNSAID`; with None, the format makes them free
    unused_columns: Sequence[str] = ()  # the titles of columns that could be prizes

    def labels_for_prizes(self) -> list[Labels]:
        """Return each kind of label by which a list of prizes may refer to the cities."""
        numbers = row_numbers(len(self.distances)) if self.numbered else ()
        return [kind for kind in (*self.labels, self.frame_index, numbers) if kind]


@contextmanager
def city_limit(most_cities_for_proof: float) -> Iterator[None]:
    """Make the readers refuse an instance that is too large for a proof, before they build it."""
    token = _most_cities_for_proof.set(most_cities_for_proof)
    try:
        yield
    finally:
        _most_cities_for_proof.reset(token)


def check_city_count(count: int) -> None:
    """Refuse an instance that has no cities, or too many."""
    most = _most_cities_for_proof.get()
    if count < 1:
        raise InputError("there are no cities")
    if count > most:
        raise InputError(f"{count:,} cities are too many for a proof (at most {most}); use pcs+")
    if count > MAX_CITIES:
        raise InputError(f"{count:,} cities are more than the limit of {MAX_CITIES:,}")


def as_numbers(values: Any, what: str) -> np.ndarray:
    """Copy `values` into an array of floats, after checking that there are not too many."""
    check_city_count(length_hint(values, 1))
    try:
        if hasattr(values, "notna"):  # NumPy cannot convert pandas' NA to a float.
            values = values.to_numpy(np.float64, na_value=np.nan)
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be an array of numbers: {error}") from None


def from_points(points: np.ndarray, places: Iterable[str], geographic: bool = False) -> Parsed:
    """Compute the unrounded distances between points. `places` locates each one, for messages."""
    check_city_count(len(points))
    for place, point in zip(places, points.tolist(), strict=True):
        check_point(point, place, geographic)
    distances = distance_matrix(points, great_circle if geographic else euclidean)
    return Parsed(distances, coordinates=points, geographic=geographic)


def check_point(point: Sequence[float], place: str, geographic: bool) -> None:
    """Refuse coordinates that are NaN, too large, or not on the globe."""
    if not all(abs(value) <= LARGEST_VALUE for value in point):
        limit = f"numbers no larger than {LARGEST_VALUE:g}"
        raise InputError(f"{place}: coordinates {tuple(point)} must be {limit}")
    if geographic and abs(point[0]) > 90:
        raise InputError(f"{place}: latitude {point[0]:g} is outside -90 to 90")
    if geographic and not -180 <= point[1] <= 360:
        raise InputError(f"{place}: longitude {point[1]:g} is outside -180 to 360")


def checked_amount(value: float, what: str) -> float:
    """Return `value` if it can be a prize or the cost of a route, and refuse it otherwise."""
    if math.isnan(value):
        raise InputError(f"{what} is not a number (NaN)")
    if value < 0:
        raise InputError(f"{what} is negative ({value:g})")
    if value > LARGEST_VALUE:
        raise InputError(f"{what} is {value:g}, above the limit of {LARGEST_VALUE:g}")
    return value


def negative_cost(value: float, what: str) -> InputError:
    """Return the error for a negative cost, which people often write for a missing arc."""
    return InputError(f"{what} is negative ({value:g}); for a missing leg, write inf")
