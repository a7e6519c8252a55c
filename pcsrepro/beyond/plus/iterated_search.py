"""Iterated local search (Lourenço, Martin and Stützle, 2003), from the centres of the intervals."""

import math
from typing import NamedTuple

import numpy as np

from pcsrepro.beyond.plus.alternating_cycles import crossover, ejection_chain
from pcsrepro.beyond.plus.local_search import local_search
from pcsrepro.beyond.plus.pareto_search import explore_near_front
from pcsrepro.beyond.plus.perturbations import perturb, random_size
from pcsrepro.beyond.plus.state import Search, excess, interval_of
from pcsrepro.engine.compiler import inlined, kernel
from pcsrepro.engine.draws import random_below, random_share
from pcsrepro.engine.route import Route, copy_route, load_route
from pcsrepro.engine.workspace import EVALUATIONS_PER_SLICE

_MATE_DISTANCE = 1 / 32  # how far the mate's interval usually lies, as a share of all prize
_MOST_DRIFT = 0.1  # how far the search may move from its first interval, likewise
_WEIGHT_NOISE = 0.4  # A weight that varies also reaches the non-convex parts of the front.
_ONLY_PRIZE = 1e30  # With the weight multiplied by this, no city is worth dropping.


class Rules(NamedTuple):
    """The settings of iterated local search, in a form that a kernel can read."""

    iterations: int  # from one centre, before the next is drawn
    margin: float  # A local optimum within so many mean edges of the front is explored.
    crossover_share: float
    chain_share: float


@kernel
def iterate(
    search: Search, rules: Rules, to_search: np.ndarray, last_evaluation: int
) -> tuple[int, int, int]:
    """Run iterated local search for a slice, from the centres of intervals drawn from `to_search`.

    Return the numbers of local searches, of crossovers, and of searches that inserted a point into
    the archive.
    """
    route, current, intervals = search.route, search.current, search.intervals
    counts = search.archive.state
    last = len(intervals.centres) - 1
    searches = crossovers = successes = 0
    while counts.evaluations < last_evaluation:
        start = to_search[random_below(len(to_search))]
        _load_centre(search, search.mate, _random_mate(start, last))
        _load_centre(search, route, start)
        copy_route(route, current)
        is_full_tour = start == last
        for _ in range(rules.iterations):
            weight = intervals.centres[interval_of(intervals, route.totals.prize)].weight
            if is_full_tour:
                weight *= _ONLY_PRIZE
            else:
                weight *= math.exp(_WEIGHT_NOISE * (random_share() - 0.5))
            insertions_before = counts.insertions

            if random_share() < rules.crossover_share and crossover(search, weight):
                crossovers += 1
            else:
                tries_chain = not is_full_tour and random_share() < rules.chain_share
                if not (tries_chain and ejection_chain(search, weight)):
                    perturb(search, is_full_tour)
            local_search(search, weight)
            if rules.margin:
                explore_near_front(search, rules.margin)
            counts.evaluations += 1
            searches += 1
            if counts.insertions > insertions_before:
                successes += 1

            # Two tours may lie in different intervals, so each is measured against its own centre.
            to_beat = excess(intervals, current.totals.cost, current.totals.prize)
            is_no_worse = excess(intervals, route.totals.cost, route.totals.prize) <= to_beat
            drift = abs(interval_of(intervals, route.totals.prize) - start)
            if is_no_worse and drift <= _MOST_DRIFT * last:
                copy_route(route, current)
            else:
                copy_route(current, route)
            # A walk may overrun its slice, but not by much.
            if counts.evaluations > last_evaluation + EVALUATIONS_PER_SLICE:
                break
    return searches, crossovers, successes


@inlined
def _random_mate(interval: int, last: int) -> int:
    """Draw an interval near this one, whose centre is to be the other parent of crossovers."""
    distance = 1 + random_below(max(1, int(_MATE_DISTANCE * last)) * random_size(8.0))
    mate = interval + distance if random_share() < 0.5 else interval - distance
    return min(max(mate, 0), last)


@inlined
def _load_centre(search: Search, route: Route, interval: int) -> None:
    """Load the centre of this interval, or of the next one below that has a centre."""
    centres, tours, _ = search.intervals
    for _ in range(len(centres)):
        if centres[interval].length:  # Some interval always has one.
            break
        interval = interval - 1 if interval > 0 else len(centres) - 1
    load_route(search.problem, route, tours[interval, : centres[interval].length])
