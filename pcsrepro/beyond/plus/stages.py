"""The stages of pcs+ on one core, and which bands get their attention."""

import sys
from dataclasses import replace

import numpy as np

from pcsrepro.beyond.plus import filling, kicks, state
from pcsrepro.engine.run import Run
from pcsrepro.engine.solution import Solution

EVALUATIONS_A_SECOND = 3e7  # roughly
_EVALUATIONS_A_SLICE = 300_000  # a few milliseconds
_SWEEP_SAMPLE = 200  # cities compared in a step, so that a sweep of thousands is quick too
_RESTART_SAMPLE = 12  # fewer, so that each restart takes its own way
_START_BANDS = 24
FULL_TOUR_SHARE = 0.15  # of a start
_COARSE_KICKS, _FINE_KICKS = 50, 10
_KICKS_TO_EXPLORING = 2  # the ratio of their evaluations in the last stage
_CITIES_FOR_CHAINS = 100  # with more, the share of ejection chains falls
_MOST_BANDS = 16_384
_FINE_REACH = 0.02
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


def _evaluations_a_start(run: Run) -> float:
    """About as many as iterated local search needs to settle, from a random tour."""
    count = max(30, len(run.instance))  # a shorter start would spend most of its time in Python
    return count**2 * max(100, 0.6 * count)


class Worker:
    """Number `number` of `among` workers, each of which tends an equal share of the effort."""

    def __init__(self, run: Run, neighbours: state.Neighbours, number: int, among: int) -> None:
        self.run, self.share = run, np.array([number, number + 1]) / among
        self.search = state.new_search(run.workspace, neighbours)
        self._follows_archive = True

    def build_full_tour(self) -> None:
        """Add all cities in random order, whatever the budget."""
        self.run.workspace.load(self.run.archive.solution(0))
        filling.sweep(self.search, True, 1, sys.maxsize)

    def sweep(self, start: Solution, adding: bool, until: float) -> bool:
        """Add or drop city after city. Returns whether none was left in time."""
        self.run.workspace.load(start)
        sample = _SWEEP_SAMPLE if self._follows_archive else _RESTART_SAMPLE
        while self._has_time(until):
            if not filling.sweep(self.search, adding, sample, self._slice_end()):
                return True
        return False

    def deepen_full_tour(self, until: float) -> None:
        self._divide(1)
        self._kick_until(until, FULL_TOUR_SHARE, only_full_tour=True)

    def deepen(self, until: float, band_count: int = _START_BANDS) -> None:
        self._divide(band_count)
        self._kick_until(until, 1)

    def restart(self, until: float) -> None:
        """Make as many new starts as fit. They feed the archive, but keep centres of their own."""
        run, self._follows_archive = self.run, False
        while self._has_time(until - _evaluations_a_start(run) / whole_budget(run)):
            self._divide(_START_BANDS)
            self._seat_centres(1 / _START_BANDS)
            self.build_full_tour()
            self._kick_until(until, FULL_TOUR_SHARE, only_full_tour=True)
            self.sweep(run.evaluate(self.search.bands.last_tour()), adding=False, until=until)
            self.sweep(run.archive.solution(0), adding=True, until=until)
            self._kick_until(until, 1)

    def fill(self, until: float) -> None:
        """Take turns: explore every new centre, and then kick for longer."""
        run, settings = self.run, self.run.settings
        # With the usual prizes of 1 to 100, this gives each total a band of its own.
        self._divide(min(64 * len(run.instance), _MOST_BANDS))
        search = self.search
        walk = self._walk(_FINE_KICKS, settings.crossover_share)
        low, high = bands_at(run, search.bands, self.share).tolist()

        while self._has_time(until):
            before = run.evaluations
            self._seat_centres(_FINE_REACH)
            # Up and then down, since a gain passes from band to band in the direction of travel.
            for start, end in ((low, high + 1), (high, low - 1)) if settings.filling else ():
                while start != end and self._has_time(until):
                    start = filling.explore(search, (start, end), self._slice_end())
            turn_end = run.evaluations + _KICKS_TO_EXPLORING * (run.evaluations - before)
            while run.evaluations <= turn_end and self._has_time(until):
                if settings.filling:
                    filling.explore(search, (0, 0), self._slice_end())
                if not settings.kicks:
                    break
                self._kick(walk, self._draw_bands(), self._slice_end())
            if run.evaluations == before:
                return  # without kicks, a Pareto local optimum is the end

    def _kick_until(self, until: float, effort: float, only_full_tour: bool = False) -> None:
        """Stop sooner, once `effort` times the evaluations of one start are spent."""
        run, top = self.run, len(self.search.bands.centres) - 1
        enough = run.evaluations + int(effort * _evaluations_a_start(run))
        walk = self._walk(_COARSE_KICKS, 0.0 if only_full_tour else run.settings.crossover_share)
        while self._has_time(until) and run.evaluations < enough:
            self._seat_centres(1 / top)
            bands = np.array([top]) if only_full_tour else self._draw_bands()
            self._kick(walk, bands, min(enough, self._slice_end()))

    def _walk(self, length: int, crossover_share: float) -> kicks.Walk:
        settings, count = self.run.settings, len(self.run.instance)
        margin = settings.margin if settings.filling and count <= filling.FEW_CITIES else 0.0
        # A chain takes time in proportion to the tour's length, and a plain kick does not.
        chain_share = settings.chain_share * min(1, _CITIES_FOR_CHAINS / count)
        return kicks.Walk(length, margin, crossover_share, chain_share)

    def _draw_bands(self) -> np.ndarray:
        low, high = self.share
        return bands_at(self.run, self.search.bands, self.run.rng.uniform(low, high, _DRAWS))

    def _kick(self, walk: kicks.Walk, bands: np.ndarray, slice_end: int) -> None:
        searches, crossovers, successes = kicks.kick_bands(self.search, walk, bands, slice_end)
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
        search, prizes = self.search, reach * self.run.total_prize
        state.seat_centres(search.bands, search.archive, prizes, self._follows_archive)

    def _has_time(self, until: float) -> bool:
        return self.run.proceed() and self.run.progress < until

    def _slice_end(self) -> int:
        size = min(_EVALUATIONS_A_SLICE, 1 + whole_budget(self.run) / 100)
        return self.run.evaluations + int(size)
