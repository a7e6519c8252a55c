"""What a reader found, and the limits that every source of cities is held to."""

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
from pcsrepro.files.labels import row_numbers

MAX_CITIES = 10_000
LARGEST_VALUE = 1e100  # leaves room to square a sum of costs without overflow
_most_for_proof = ContextVar("most_for_proof", default=math.inf)


@dataclass
class Parsed:
    """An instance that is not checked yet. `prizes` may be numbers, a rule's name or None."""

    distances: np.ndarray
    prizes: Any = None
    name: str = ""
    depot: int | str = 1
    city_names: Any = None
    coordinates: np.ndarray | None = None
    geographic: bool = False
    cost_limit: float | None = None
    end: int | str | None = None
    open: bool = False
    required: Any = ()
    labels: list[Sequence[str]] = field(default_factory=list)  # names, ids: the most telling first
    frame_index: Sequence[str] = ()
    numbered: bool = False  # whether its rows' numbers count as labels, as a file's do
    unused_columns: Sequence[str] = ()  # the titles of numbers that could be prizes

    def labels_for_prizes(self) -> list[Sequence[str]]:
        """All that a list of prizes may call the cities."""
        numbers = row_numbers(len(self.distances)) if self.numbered else ()
        return list(filter(None, [*self.labels, self.frame_index, numbers]))


@contextmanager
def city_limit(most_for_proof: float) -> Iterator[None]:
    """Let the readers refuse what is too large for a proof, before they compute its costs."""
    token = _most_for_proof.set(most_for_proof)
    try:
        yield
    finally:
        _most_for_proof.reset(token)


def check_city_count(count: int) -> None:
    if count < 1:
        raise InputError("there are no cities")
    if count > (most := _most_for_proof.get()):
        raise InputError(f"{count:,} cities are too many for a proof (at most {most}); use pcs+")
    if count > MAX_CITIES:
        raise InputError(f"{count:,} cities are more than the limit of {MAX_CITIES:,}")


def as_numbers(values: Any, what: str) -> np.ndarray:
    """A float copy of `values`, made only once their number is known to be within the limit."""
    check_city_count(length_hint(values, 1))
    try:
        if hasattr(values, "notna"):  # pandas' own NA is no float
            values = values.to_numpy(np.float64, na_value=np.nan)
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be an array of numbers: {error}") from None


def from_points(points: np.ndarray, places: Iterable[str], geographic: bool = False) -> Parsed:
    """Cities at unrounded distances. `places` says where each point was given, for an error."""
    check_city_count(len(points))
    for place, point in zip(places, points.tolist(), strict=True):
        check_point(point, place, geographic)
    distances = distance_matrix(points, great_circle if geographic else euclidean)
    return Parsed(distances, coordinates=points, geographic=geographic)


def check_point(point: Sequence[float], place: str, geographic: bool) -> None:
    if not all(abs(value) <= LARGEST_VALUE for value in point):
        limit = f"numbers no larger than {LARGEST_VALUE:g}"
        raise InputError(f"{place}: coordinates {tuple(point)} must be {limit}")
    if geographic and abs(point[0]) > 90:
        raise InputError(f"{place}: latitude {point[0]:g} is outside -90 to 90")
    if geographic and not -180 <= point[1] <= 360:
        raise InputError(f"{place}: longitude {point[1]:g} is outside -180 to 360")


def checked_amount(value: float, what: str) -> float:
    """`value`, if it can be a prize or the cost of a route."""
    if math.isnan(value):
        raise InputError(f"{what} is not a number (NaN)")
    if value < 0:
        raise InputError(f"{what} is negative ({value:g})")
    if value > LARGEST_VALUE:
        raise InputError(f"{what} is {value:g}, above the limit of {LARGEST_VALUE:g}")
    return value


def negative_cost(value: float, what: str) -> InputError:
    return InputError(f"{what} is negative ({value:g}); for a missing leg, write inf")
