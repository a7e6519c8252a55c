"""The stages of pcs+ on one core, and how they divide their effort among the prize intervals.

A stage's argument `until` is the share of the run's budget at which it must end.
"""

from dataclasses import replace

import numpy as np

from pcsrepro.beyond.plus import greedy, pareto_search, state
from pcsrepro.beyond.plus.iterated_search import Rules, iterate
from pcsrepro.beyond.plus.neighbours import Neighbours
from pcsrepro.engine.budget import Budget
from pcsrepro.engine.run import Run
from pcsrepro.engine.solution import Solution

EVALUATIONS_PER_SECOND = 3e7  # This estimate turns a budget in seconds into one in evaluations.
FULL_TOUR_SHARE = 0.15  # of a start's evaluations, those that improve the tour of all cities
_EVALUATIONS_PER_SLICE = 300_000  # They take a few milliseconds.
_CANDIDATES = 200  # A greedy step compares so many cities, so that it is quick among thousands.
_RESTART_CANDIDATES = 12  # With so few, each restart builds other tours.
_START_INTERVALS = 24
_FINE_INTERVALS_PER_CITY = 64  # With prizes of 1 to 100, each total then has its own interval.
_MOST_INTERVALS = 16_384
_FINE_REACH = 0.02  # of all prize: how far on each side a fine interval's slope is measured
_COARSE_ITERATIONS = 50  # of iterated local search from one centre, in the first phase
_FINE_ITERATIONS = 10  # and in the second
_PERTURBING_PER_EXPLORING = 2  # the ratio of their evaluations in the second phase
_CITIES_FOR_CHAINS = 100  # With more cities, the share of ejection chains falls.
_DRAWS = 256  # the intervals that are drawn for one slice to choose from


def intervals_at(run: Run, intervals: state.Intervals, shares: np.ndarray) -> np.ndarray:
    """Return the intervals at these shares of the effort, from 0 at no prize to 1 at all of it.

    Each point of the front gets effort, and a long tour gets more. Long tours are the ones that a
    search misses, however little prize lies between them.
    """
    front = run.workspace.archive.front()
    effort = (0.1 + front["length"] / len(run.instance)).cumsum()
    prizes = front["prize"][effort.searchsorted(shares * effort[-1])]
    return (prizes * intervals.per_prize).astype(np.int64)


class Worker:
    """One of several workers, each of which improves its own part of the front."""

    def __init__(
        self, run: Run, budget: Budget, neighbours: Neighbours, number: int = 0, workers: int = 1
    ) -> None:
        self.search = state.new_search(run.workspace, neighbours)
        self._run = run
        self._own_shares = np.array([number, number + 1]) / workers  # of the effort
        self._is_restart = False
        self._budget = budget
        self._evaluations = budget.evaluations or EVALUATIONS_PER_SECOND * (budget.seconds or 1)
        # Iterated local search needs about this many evaluations to converge from a random tour.
        size = max(30, len(run.instance))  # A shorter start would spend most of its time in Python.
        self._evaluations_per_start = size**2 * max(100, 0.6 * size)

    def build_full_tour(self) -> None:
        """Add all cities in random order. Only Ctrl-C cuts this short, and the budget does not."""
        self._run.workspace.load(self.search.archive.solution(0))
        while greedy.sweep(self.search, True, 1, self._run.evaluations + _EVALUATIONS_PER_SLICE):
            if self._budget.stopped:
                return

    def sweep(self, start: Solution, adding: bool, until: float) -> bool:
        """Greedily add or drop one city after another. Return whether all were done in time."""
        self._run.workspace.load(start)
        candidates = _RESTART_CANDIDATES if self._is_restart else _CANDIDATES
        while self._has_time(until):
            if not greedy.sweep(self.search, adding, candidates, self._slice_end()):
                return True
        return False

    def improve_full_tour(self, until: float) -> None:
        """Run iterated local search on the tour of all cities."""
        self._divide(1)
        self._iterate_until(until, only_full_tour=True)

    def improve_centres(self, until: float, interval_count: int = _START_INTERVALS) -> None:
        """Run iterated local search on the centres of a few wide intervals."""
        self._divide(interval_count)
        self._iterate_until(until)

    def restart(self, until: float) -> None:
        """Repeat the stages above from new random tours, as often as the budget allows.

        A restart feeds the archive, but takes no centre from it, so that it can find other optima.
        """
        self._is_restart = True
        while self._has_time(until - self._evaluations_per_start / self._evaluations):
            self._divide(_START_INTERVALS)
            self._update_centres(1 / _START_INTERVALS)
            self.build_full_tour()
            self._iterate_until(until, only_full_tour=True)
            full_tour = self._run.evaluate(self.search.intervals.last_tour())
            self.sweep(full_tour, adding=False, until=until)
            self.sweep(self.search.archive.solution(0), adding=True, until=until)
            self._iterate_until(until)

    def fill_front(self, until: float) -> None:
        """Run the second phase, in which Pareto and iterated local search take turns."""
        run, settings = self._run, self._run.settings
        self._divide(min(_FINE_INTERVALS_PER_CITY * len(run.instance), _MOST_INTERVALS))
        rules = self._rules(_FINE_ITERATIONS, settings.crossover_share)
        low, high = intervals_at(run, self.search.intervals, self._own_shares).tolist()

        while self._has_time(until):
            before = run.evaluations
            self._update_centres(_FINE_REACH)
            if settings.filling:
                # An improvement spreads in the direction of the scan, so it goes up and then down.
                self._explore(low, high + 1, until)
                self._explore(high, low - 1, until)
            turn_end = run.evaluations + _PERTURBING_PER_EXPLORING * (run.evaluations - before)
            while run.evaluations <= turn_end and self._has_time(until):
                if settings.filling:
                    pareto_search.explore(self.search, (0, 0), self._slice_end())
                if not settings.kicks:
                    break
                self._iterate(rules, self._draw_intervals(), self._slice_end())
            if run.evaluations == before:
                return  # Without perturbations, the search ends at a Pareto local optimum.

    def _explore(self, start: int, end: int, until: float) -> None:
        while start != end and self._has_time(until):
            start = pareto_search.explore(self.search, (start, end), self._slice_end())

    def _iterate_until(self, until: float, only_full_tour: bool = False) -> None:
        """Run iterated local search, for no more evaluations than one start is given."""
        run, last = self._run, len(self.search.intervals.centres) - 1
        effort = FULL_TOUR_SHARE if only_full_tour else 1
        enough = run.evaluations + int(effort * self._evaluations_per_start)
        crossover_share = 0.0 if only_full_tour else run.settings.crossover_share
        rules = self._rules(_COARSE_ITERATIONS, crossover_share)
        while self._has_time(until) and run.evaluations < enough:
            self._update_centres(1 / last)
            to_search = np.array([last]) if only_full_tour else self._draw_intervals()
            self._iterate(rules, to_search, min(enough, self._slice_end()))

    def _iterate(self, rules: Rules, to_search: np.ndarray, slice_end: int) -> None:
        searches, crossovers, successes = iterate(self.search, rules, to_search, slice_end)
        self._run.record("local_searches", times=searches)
        self._run.record("successes", times=successes)
        # The counters have PCS's names. Crossover moves one centre towards another, as assimilation
        # does there.
        self._run.record("assimilations", times=crossovers)
        self._run.record("perturbations", times=searches - crossovers)

    def _rules(self, iterations: int, crossover_share: float) -> Rules:
        settings, city_count = self._run.settings, len(self._run.instance)
        explores_near_front = settings.filling and city_count <= pareto_search.FEW_CITIES
        margin = settings.margin if explores_near_front else 0.0
        # A chain takes time in proportion to the tour's length, and a simple perturbation does not.
        chain_share = settings.chain_share * min(1, _CITIES_FOR_CHAINS / city_count)
        return Rules(iterations, margin, crossover_share, chain_share)

    def _draw_intervals(self) -> np.ndarray:
        low, high = self._own_shares
        shares = self._run.rng.uniform(low, high, _DRAWS)
        return intervals_at(self._run, self.search.intervals, shares)

    def _divide(self, interval_count: int) -> None:
        """Start afresh with so many empty intervals."""
        intervals = state.new_intervals(interval_count, self.search.problem.prizes)
        self.search = replace(self.search, intervals=intervals)

    def _update_centres(self, reach: float) -> None:
        search, prize_reach = self.search, reach * self._run.total_prize
        state.update_centres(search.intervals, search.archive, prize_reach, not self._is_restart)

    def _has_time(self, until: float) -> bool:
        return self._run.proceed() and self._run.progress < until

    def _slice_end(self) -> int:
        return self._run.evaluations + int(min(_EVALUATIONS_PER_SLICE, 1 + self._evaluations / 100))
