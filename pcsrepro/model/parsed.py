"""What a reader returns, and the limits that every source of cities is held to."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from operator import length_hint
from typing import Any

import numpy as np

from pcsrepro.common.errors import InputError
from pcsrepro.model.distances import distance_matrix, euclidean, great_circle
from pcsrepro.model.labels import Labels

MAX_CITIES = 10_000
LARGEST_VALUE = 1e100  # This leaves room to square a sum of costs without overflow.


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
    numbered: bool = True  # whether prizes may refer to the cities by row number, as in a file
    zeros: str | None = None  # "free" or "missing", if the user has said what a cost of 0 means
    # Otherwise such arcs are free, unless this function refuses them, given the costs and the arcs.
    check_zeros: Callable[[np.ndarray, list[tuple[int, int]]], None] | None = None
    unused_columns: Sequence[str] = ()  # the titles of columns that could be prizes


def check_city_count(count: int) -> None:
    """Refuse an instance that has no cities, or too many."""
    if count < 1:
        raise InputError("there are no cities")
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
