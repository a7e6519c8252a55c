"""What every method shares: the budget, the constraints, the archive and the random numbers."""

import time
from typing import Any

import numpy as np
from tqdm import tqdm

from pcsrepro.common.display import budget_text
from pcsrepro.common.errors import InputError, attach, notice
from pcsrepro.textbook.archive import Archive, Candidate, penalised
from pcsrepro.textbook.checks import CheckedProblem
from pcsrepro.textbook.interface import ProblemLike
from pcsrepro.textbook.noise import NoiseWatch
from pcsrepro.textbook.settings import BUDGET, Settings, checked_settings
from pcsrepro.textbook.start import starting_solutions

_BAR_FORMAT = "{l_bar}{bar}| {elapsed}<{remaining}"
_SNAPSHOT_SPACING = 1.4  # Each snapshot comes after this many times the evaluations of the last.
_WATCHED_FOR_NOISE = 3000  # To watch every evaluation would slow a long run.


class BudgetSpent(BaseException):
    """The end of a search. It is no `Exception`, so that a user's method cannot swallow it."""


class Search:
    """One run of a method on a problem.

    The block of ``with Search(...) as search:`` ends quietly at the first evaluation beyond the
    budget, so no loop inside it has to watch for that. Any other exception, such as the
    ``KeyboardInterrupt`` of Ctrl-C, is raised with the archive so far as its attribute ``archive``.

    Parameters
    ----------
    problem : ProblemLike
        A `Problem`, an object with the methods of `ProblemLike`, or a problem of pymoo.
    **settings
        Any parameter of `Settings`, such as ``evaluations``, ``seconds`` or ``seed``.

    Attributes
    ----------
    problem : CheckedProblem
        The problem, with a check on each of its answers.
    settings : Settings
        The settings that were given, and the defaults of the others.
    rng : numpy.random.Generator
        The source of all the run's random numbers.
    archive : Archive
        The non-dominated solutions of all that have been evaluated.
    start : list of Candidate
        The solutions of the setting ``start``, evaluated.

    Raises
    ------
    InputError
        If the problem lacks a method, a setting cannot be used, or the search ends before all of
        ``start`` has been evaluated.

    Examples
    --------
    A random walk:

    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> problem = textbook.Salesman(pcsrepro.load("figure3"))
    >>> with textbook.Search(problem, evaluations=50) as search:
    ...     current = search.random_solution()
    ...     while True:
    ...         current = search.random_neighbour(current)
    >>> search.archive.evaluations, search.progress
    (50, 1.0)
    """

    def __init__(self, problem: ProblemLike | Any, **settings: Any) -> None:
        self.problem = CheckedProblem(problem)
        self.settings = checked_settings(Settings, settings)
        self.rng = np.random.default_rng(self.settings.seed)
        self.archive = Archive(self.problem.copier.copy)
        seconds, evaluations = self.settings.seconds, self.settings.evaluations
        has_only_seconds = seconds is not None and evaluations is BUDGET
        self.archive.budget = budget_text(seconds, None if has_only_seconds else evaluations)
        self._started = time.perf_counter()
        self._ended_by_callback = False
        self._next_snapshot = 1.0
        self._noise = NoiseWatch(self.problem.copier.key)
        self._bar = None
        if self.settings.progress:
            self._bar = tqdm(total=1, bar_format=_BAR_FORMAT, leave=False)
        self.start = self._evaluated_start(problem)

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, in evaluations or in time, whichever is more."""
        evaluations, seconds = self.settings.evaluations, self.settings.seconds
        share_of_evaluations = self.archive.evaluations / evaluations
        if seconds is None:
            return share_of_evaluations
        share_of_time = (time.perf_counter() - self._started) / seconds
        if evaluations is BUDGET:  # the caller gave only the seconds
            return share_of_time
        return max(share_of_evaluations, share_of_time)

    def evaluate(self, solution: Any) -> Candidate:
        """Spend one evaluation on a solution, and offer it to the archive.

        Parameters
        ----------
        solution : object
            A solution of the problem.

        Returns
        -------
        Candidate
            The solution with its point in objective space.

        Raises
        ------
        BudgetSpent
            If the search is over. The ``with`` block catches this, and ends.
        InputError
            If the problem's objectives or its violation cannot be used.
        """
        archive = self.archive
        # The first evaluation is always made, so that even the shortest run has an answer.
        if archive.evaluations > 0 and (self._ended_by_callback or self.progress >= 1):
            raise BudgetSpent(f"the budget is spent after {archive.evaluations:,} evaluations")
        objectives = self.problem.objectives(solution)
        violation = self.problem.violation(solution)
        if violation > 0:
            candidate: Candidate = penalised(solution, objectives, violation)
        else:
            candidate = Candidate(solution, objectives)
        archive.names, archive.maximise = self.problem.names, self.problem.maximise
        archive.offer(candidate)
        if archive.evaluations <= _WATCHED_FOR_NOISE:
            self._noise.watch(candidate)
        if archive.evaluations >= self._next_snapshot:
            self._take_snapshot()
        if self._bar is not None:
            self._bar.update(min(self.progress, 1) - self._bar.n)
        if self.settings.callback is not None:
            answer = self.settings.callback(archive)
            self._ended_by_callback = answer is True or answer is np.True_
        return candidate

    def random_solution(self) -> Candidate:
        """Draw a random solution, and evaluate it.

        Returns
        -------
        Candidate
            The solution with its point in objective space.
        """
        return self.evaluate(self.problem.random_solution(self.rng))

    def random_neighbour(self, candidate: Candidate) -> Candidate:
        """Make one random move, and evaluate the result.

        Parameters
        ----------
        candidate : Candidate
            The solution to move from, which is not changed.

        Returns
        -------
        Candidate
            The neighbour with its point in objective space.
        """
        return self.evaluate(self.problem.random_neighbour(candidate.solution, self.rng))

    def initial_solutions(self, count: int) -> list[Candidate]:
        """Make a first population.

        Parameters
        ----------
        count : int
            The size of the population.

        Returns
        -------
        list of Candidate
            Those of ``start`` in random order, and then as many random solutions as are needed.
        """
        given = [self.start[row] for row in self.rng.permutation(len(self.start))[:count]]
        return given + [self.random_solution() for _ in range(count - len(given))]

    def _evaluated_start(self, problem: Any) -> list[Candidate]:
        start = self.settings.start
        if start is None:
            return []
        solutions = starting_solutions(start, problem)
        try:
            return [self.evaluate(solution) for solution in solutions]
        except BudgetSpent:
            raise InputError("the search ended before all of start was evaluated") from None
        except KeyboardInterrupt as interrupt:
            self.archive.interrupted = True
            attach(interrupt, "archive", self.archive, f"the {self.archive!r}")
            raise
        except Exception as error:
            error.add_note("This came from start, which must be a list of solutions.")
            raise

    def _take_snapshot(self) -> None:
        archive = self.archive
        seconds = time.perf_counter() - self._started
        archive.history += ((seconds, archive.evaluations, archive.points),)
        self._next_snapshot = _SNAPSHOT_SPACING * archive.evaluations

    def __enter__(self) -> "Search":
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> bool:
        archive = self.archive
        if self._bar is not None:
            self._bar.close()
        archive.interrupted = kind is KeyboardInterrupt
        self._take_snapshot()
        if kind not in (None, BudgetSpent):
            attach(error, "archive", archive, f"the {archive!r}")
            return False
        self.problem.copier.sharing.check()
        self._noise.report(archive)
        was_stopped = self.progress >= 1 or self._ended_by_callback
        if not was_stopped:
            archive.unspent = max(self.settings.evaluations - archive.evaluations, 0)
        if archive.least_infeasible is not None:
            violation = archive.least_infeasible.violation
            notice(f"no feasible solution was found; the smallest violation was {violation:g}")
        return True
