"""What the kernels of pcs+ share: neighbour lists, the cities to look at, and the bands."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsrepro.engine.archive import Archive, admits, slope_at, store
from pcsrepro.engine.compiler import inlined, inner, kernel
from pcsrepro.engine.pinned import Pinned
from pcsrepro.engine.route import CITY, Problem, Route, copy_cities, new_route
from pcsrepro.engine.workspace import Workspace

_SHORTLIST = 24
_HASH_SLOTS = 2**16
_OPTION = np.dtype([("loss", "f8"), ("cost", "f8"), ("position", "i8"), ("city", "i8")])
_BAND = np.dtype(
    [
        ("value", "f8"),  # of its centre: cost - slope * prize; infinite while it has none
        ("slope", "f8"),
        ("cost", "f8"),
        ("prize", "f8"),
        ("length", "u2"),
        ("fresh", "?"),  # not yet explored
    ],
    align=True,
)


class Neighbours(NamedTuple):
    """For each city, those from which it is cheapest to reach, in order of reduced cost."""

    cities: np.ndarray
    costs: np.ndarray
    potentials: np.ndarray  # an edge's reduced cost is its cost less its origin's potential
    symmetric: bool
    distances: np.ndarray  # without the required cities' part, which no reordering changes


class Agenda(NamedTuple):
    """A stack of cities, each at most once. Its last slot holds its height."""

    stack: np.ndarray
    listed: np.ndarray


class Bands(NamedTuple):
    """The clusters of pcs+: equal bands of prize, each with the best tour seen in it as centre.

    A centre may be dominated, and so serve as a stepping stone. The last band is all the prize.
    """

    centres: np.ndarray
    tours: np.ndarray
    per_prize: float

    def last_tour(self) -> np.ndarray:
        """The centre with the most prize."""
        band = np.flatnonzero(self.centres["length"])[-1]
        return self.tours[band, : self.centres["length"][band]]


@dataclass(frozen=True, eq=False)
class Search(Pinned):
    """The five fields of a `Workspace`, and what pcs+ adds to them."""

    problem: Problem
    archive: Archive
    route: Route
    saved: Route
    mate: Route  # the other parent of a crossover
    current: Route  # the tour that iterated local search has last accepted
    neighbours: Neighbours
    to_reorder: Agenda
    to_toggle: Agenda
    changed: Agenda  # the cities that an alternating cycle has given new `successors`
    successors: np.ndarray
    adds: np.ndarray  # shortlists of the moves that lose least; only these are paired
    drops: np.ndarray
    explored: np.ndarray  # a hash table of the tours near the front that have been explored
    bands: Bands


def new_search(work: Workspace, neighbours: Neighbours) -> Search:
    prizes, count = work.problem.prizes, len(work.problem.prizes)
    reorder, toggle, changed = (
        Agenda(np.zeros(count + 1, CITY), np.zeros(count, np.bool_)) for _ in range(3)
    )
    successors, (adds, drops) = np.zeros(count, np.int64), np.zeros((2, _SHORTLIST), _OPTION)
    routes = work.route, work.saved, work.scratch, new_route(count)
    explored = np.zeros(_HASH_SLOTS, np.uint64)
    own = *routes, neighbours, reorder, toggle, changed, successors, adds, drops, explored
    return Search(work.problem, work.archive, *own, new_bands(1, prizes))


def new_bands(count: int, prizes: np.ndarray) -> Bands:
    centres = np.zeros(count + 1, _BAND)
    centres["value"] = np.inf
    # A shade too much, so that rounding cannot keep the whole prize out of the last band.
    per_prize = count * (1 + 1e-12) / (prizes.sum() or 1)
    return Bands(centres, np.empty((count + 1, len(prizes)), CITY), per_prize)


@inlined
def push(agenda: Agenda, city: int) -> None:
    if not agenda.listed[city]:
        agenda.listed[city] = True
        agenda.stack[agenda.stack[-1]] = city
        agenda.stack[-1] += 1


@inlined
def pop(agenda: Agenda) -> int:
    agenda.stack[-1] -= 1
    city = agenda.stack[agenda.stack[-1]]
    agenda.listed[city] = False
    return np.int64(city)


@inlined
def touch(search: Search, city: int) -> None:
    """Note that an edge at this city has changed, so that the descent looks there again."""
    push(search.to_reorder, city)
    push(search.to_toggle, city)


@inlined
def band_of(bands: Bands, prize: float) -> int:
    return int(prize * bands.per_prize)


@inlined
def excess(bands: Bands, cost: float, prize: float) -> float:
    """By how much a tour is worse than the centre of its band."""
    centre = bands.centres[band_of(bands, prize)]
    return cost - centre.slope * prize - centre.value


@inlined
def is_wanted(search: Search, cost: float, prize: float) -> bool:
    return excess(search.bands, cost, prize) < 0 or admits(search.archive, cost, prize)


@inner
def keep(search: Search) -> None:
    """Offer the route to the archive and to its band."""
    route, totals = search.route, search.route.totals
    band = band_of(search.bands, totals.prize)
    centre = search.bands.centres[band]
    value = totals.cost - centre.slope * totals.prize
    is_centre = value < centre.value
    if is_centre:
        centre.value, centre.cost, centre.prize = value, totals.cost, totals.prize
        centre.length, centre.fresh = totals.length, True
        copy_cities(route.cities, search.bands.tours[band], totals.length)
    if admits(search.archive, totals.cost, totals.prize):
        store(search.archive, route, not is_centre)


@kernel
def seat_centres(bands: Bands, archive: Archive, reach: float, from_archive: bool) -> None:
    """Turn each band to the front's slope, and if `from_archive`, offer it the archive's tours."""
    for band, centre in enumerate(bands.centres):
        centre.slope = slope_at(archive, (band + 0.5) / bands.per_prize, reach)
        if centre.length:
            centre.value = centre.cost - centre.slope * centre.prize
    for point in archive.points[: archive.state.count if from_archive else 0]:
        band = band_of(bands, point.prize)
        centre = bands.centres[band]
        value = point.cost - centre.slope * point.prize
        if value < centre.value:
            centre.value, centre.cost, centre.prize = value, point.cost, point.prize
            centre.length, centre.fresh, point.fresh = point.length, True, False
            copy_cities(archive.tours[point.row], bands.tours[band], point.length)
