"""The stages of pcs+ on one core, and which bands get their attention."""

import sys
from dataclasses import replace

import numpy as np

from pcsrepro.beyond.plus import filling, kicks, state
from pcsrepro.engine.run import Run

EVALUATIONS_A_SECOND = 3e7  # roughly
_EVALUATIONS_A_SLICE = 300_000  # a few milliseconds
_SWEEP_SAMPLE = 200  # cities compared in a step, so that a sweep of thousands is quick too
_COARSE_KICKS, _FINE_KICKS = 50, 10
_MOST_BANDS = 16_384
_FINE_REACH = 0.02
_FEW_CITIES = 200  # below this, more starts and more of the last stage pay better than depth
_DRAWS = 256  # of bands, for a slice to choose from


def whole_budget(run: Run) -> float:
    """In evaluations."""
    return run.budget.evaluations or EVALUATIONS_A_SECOND * (run.budget.seconds or 1)


def bands_at(run: Run, bands: state.Bands, shares: np.ndarray) -> np.ndarray:
    """The bands at these shares of the effort, from 0 at home to 1 at the full tour.

    Effort goes by the front's points, and most to long tours: those are the ones that get missed,
    however little prize lies between them.
    """
    front = run.archive.front()
    effort = (0.1 + front["length"] / len(run.instance)).cumsum()
    prizes = front["prize"][effort.searchsorted(shares * effort[-1])]
    return (prizes * bands.per_prize).astype(np.int64)


class Worker:
    """Number `number` of `among` workers, each of which tends an equal share of the effort."""

    def __init__(self, run: Run, neighbours: state.Neighbours, number: int, among: int) -> None:
        self.run, self.share = run, np.array([number, number + 1]) / among
        self.search = state.new_search(run.workspace, neighbours)

    def build_full_tour(self) -> None:
        """Add all cities in random order, whatever the budget."""
        self.run.workspace.load(self.run.archive.solution(0))
        filling.sweep(self.search, True, 1, sys.maxsize)

    def sweep(self, adding: bool, until: float) -> bool:
        """Add city after city from home, or drop them from the full tour. True if it got there."""
        self.run.workspace.load(self.run.archive.solution(0 if adding else -1))
        while self._has_time(until):
            if not filling.sweep(self.search, adding, _SWEEP_SAMPLE, self._slice_end()):
                return True
        return False

    def deepen_full_tour(self, until: float) -> None:
        self._divide(1)
        self._kick_until(until, crossover_share=0.0, effort=1)

    def deepen(self, until: float, band_count: int, effort: int) -> None:
        self._divide(band_count)
        self._kick_until(until, self.run.settings.crossover_share, effort)

    def fill(self, until: float) -> None:
        """Take turns: explore every new centre, and then kick for as long."""
        run, settings = self.run, self.run.settings
        # With the usual prizes of 1 to 100, this gives each total a band of its own.
        self._divide(min(64 * len(run.instance), _MOST_BANDS))
        search = self.search
        # Only now do steps uphill pay, when the near valleys are all known.
        walk = kicks.Walk(
            _FINE_KICKS, settings.tolerance, settings.crossover_share, settings.chain_share
        )
        low, high = bands_at(run, search.bands, self.share).tolist()

        while self._has_time(until):
            before = run.evaluations
            self._seat_centres(_FINE_REACH)
            # Up and then down, since a gain passes from band to band in the direction of travel.
            for start, end in ((low, high + 1), (high, low - 1)) if settings.filling else ():
                while start != end and self._has_time(until):
                    start = filling.explore(search, (start, end), self._slice_end())
            turn_end = run.evaluations + (run.evaluations - before)
            while run.evaluations <= turn_end and self._has_time(until):
                if settings.filling:
                    filling.explore(search, (0, 0), self._slice_end())
                if not settings.kicks:
                    break
                self._kick(walk)
            if run.evaluations == before:
                return  # without kicks, a Pareto local optimum is the end

    def _kick_until(self, until: float, crossover_share: float, effort: int) -> None:
        """Stop sooner after `effort` × cities³ evaluations, or fewer on a small instance."""
        run, count = self.run, len(self.run.instance)
        enough = run.evaluations + effort * count**3 * min(1, count / _FEW_CITIES)
        walk = kicks.Walk(_COARSE_KICKS, 0.0, crossover_share, run.settings.chain_share)
        while self._has_time(until) and run.evaluations < enough:
            self._seat_centres(1 / (len(self.search.bands.centres) - 1))
            self._kick(walk)

    def _kick(self, walk: kicks.Walk) -> None:
        search, starts = self.search, np.ones(1, np.int64)
        if len(search.bands.centres) > 2:  # or else only the full tour is wanted
            low, high = self.share
            starts = bands_at(self.run, search.bands, self.run.rng.uniform(low, high, _DRAWS))
        searches, crossovers, successes = kicks.kick_bands(search, walk, starts, self._slice_end())
        counters = self.run.recorder.counters
        counters["local_searches"] += searches
        counters["successes"] += successes
        counters["assimilations"] += crossovers
        counters["perturbations"] += searches - crossovers

    def _divide(self, band_count: int) -> None:
        """Start afresh with so many bands, and one for the whole prize."""
        bands = state.new_bands(band_count, self.search.problem.prizes)
        self.search = replace(self.search, bands=bands)

    def _seat_centres(self, reach: float) -> None:
        state.seat_centres(self.search.bands, self.search.archive, reach * self.run.total_prize)

    def _has_time(self, until: float) -> bool:
        return self.run.proceed() and self.run.progress < until

    def _slice_end(self) -> int:
        size = min(_EVALUATIONS_A_SLICE, 1 + whole_budget(self.run) / 100)
        return self.run.evaluations + int(size)
