"""The checks on a user's problem, kept apart so that the methods read plainly."""

import math
from collections.abc import Iterator
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from pcsrepro.common.errors import InputError
from pcsrepro.textbook.copying import Copier

_SIGNATURES = {
    "random_solution": "(self, rng)",
    "objectives": "(self, solution)",
    "random_neighbour": "(self, solution, rng)",
    "neighbourhoods": "(self)",
    "steps_towards": "(self, solution, guide)",
    "crossover": "(self, a, b, rng)",
    "violation": "(self, solution)",
}


class CheckedProblem:
    """A user's problem, with the same methods and a check on each of their answers.

    Solutions go in and come out as copies, so a method that edits one cannot spoil the archive.
    A `Search` makes one of these as its attribute ``problem``.

    Parameters
    ----------
    problem : object
        It has the methods ``random_solution``, ``objectives`` and ``random_neighbour``.
        docs/textbook.md describes these and the optional ones.

    Attributes
    ----------
    copier : object
        Its method ``copy`` copies a solution, and its method ``key`` gives a hashable value by
        which equal solutions are recognised.
    names : tuple of str
        The name of each objective. The first evaluation sets it.
    maximise : tuple of bool
        Whether each objective is maximised. The first evaluation sets it.

    Raises
    ------
    InputError
        If ``problem`` is a class, lacks one of the three methods, or has ``maximize`` for
        ``maximise``.

    Examples
    --------
    >>> problem = textbook.CheckedProblem(textbook.BasicSalesman(pcsrepro.load("teaching12")))
    >>> problem.objectives((1, 2, 4, 5))
    array([114., -49.])
    >>> problem.has("crossover")
    False
    >>> problem.require("neighbourhoods")
    Traceback (most recent call last):
    pcsrepro.InputError: BasicSalesman lacks the method neighbourhoods(self)
    """

    def __init__(self, problem: Any) -> None:
        if isinstance(problem, type):
            raise InputError(f"give a problem, {problem.__name__}(...), and not its class")
        if hasattr(problem, "maximize") and not hasattr(problem, "maximise"):
            # To ignore it would give a front of the wrong sense.
            raise InputError(f"{type(problem).__name__} has maximize; name that member maximise")
        self._problem = problem
        self.copier = Copier(problem)
        self.names: tuple[str, ...] = ()
        self.maximise: tuple[bool, ...] = ()
        self.require("random_solution", "objectives", "random_neighbour")

    def has(self, method: str) -> bool:
        """Return whether the problem has a method.

        Parameters
        ----------
        method : str
            The name of the method, such as ``"crossover"``.

        Returns
        -------
        bool
            Whether the problem has an attribute of that name that can be called.
        """
        return callable(getattr(self._problem, method, None))

    def require(self, *methods: str) -> None:
        """Fail now, and not in the middle of a run, if the problem lacks a method.

        Parameters
        ----------
        *methods : str
            The names of the methods that a search will call.

        Raises
        ------
        InputError
            If one of them is missing.
        """
        for name in methods:
            if not self.has(name):
                owner = type(self._problem).__name__
                raise InputError(f"{owner} lacks the method {name}{_SIGNATURES.get(name, '')}")

    def objectives(self, solution: Any) -> np.ndarray:
        """Compute the objectives of a solution. Unlike `Search.evaluate`, this counts nothing.

        Parameters
        ----------
        solution : object
            A solution of the problem, which is not changed.

        Returns
        -------
        numpy.ndarray
            The objectives, with each maximised one negated.

        Raises
        ------
        InputError
            If the problem does not give two or more finite numbers, and as many every time,
            or if its ``names`` or ``maximise`` do not fit them.
        """
        values = self._problem.objectives(self.copier.copy(solution))
        try:
            point = np.array(values, dtype=float)
        except (TypeError, ValueError):
            point = np.empty(0)
        if point.ndim != 1 or len(point) < 2:
            fault = "it must return two or more numbers"
        elif not all(map(math.isfinite, point.tolist())):  # faster than NumPy for so few values
            fault = "each must be finite, not NaN; repair a solution, or give it a violation"
        elif self.names and len(self.names) != len(point):
            fault = f"the number of objectives has changed from {len(self.names)}"
        else:
            if not self.names:
                self.maximise = self._read_maximise(len(point))
                self._signs = np.where(self.maximise, -1.0, 1.0)
                self.names = self._read_names(len(point))
            return point * self._signs
        raise InputError(f"objectives returned {values!r:.80} for {solution!r:.200}: {fault}")

    def violation(self, solution: Any) -> float:
        """Measure how far a solution is from feasible.

        Parameters
        ----------
        solution : object
            A solution of the problem, which is not changed.

        Returns
        -------
        float
            The violation, which is 0 if the solution is feasible or the problem has no constraint.

        Raises
        ------
        InputError
            If the problem does not give a finite number of at least 0.
        """
        if not self.has("violation"):
            return 0.0
        amount = self._problem.violation(self.copier.copy(solution))
        if not (isinstance(amount, Real | np.bool_) and 0 <= float(amount) < math.inf):
            raise InputError(f"violation must return a finite number >= 0, not {amount!r:.80}")
        return float(amount)

    def random_solution(self, rng: np.random.Generator) -> Any:
        """Draw a solution to start from.

        Parameters
        ----------
        rng : numpy.random.Generator
            The source of random numbers.

        Returns
        -------
        object
            The solution, not yet evaluated.

        Raises
        ------
        InputError
            If the problem's method returns None.
        """
        return self._solution_from("random_solution", rng)

    def random_neighbour(self, solution: Any, rng: np.random.Generator) -> Any:
        """Make one random move.

        Parameters
        ----------
        solution : object
            A solution of the problem, which is not changed.
        rng : numpy.random.Generator
            The source of random numbers.

        Returns
        -------
        object
            The neighbour, not yet evaluated.

        Raises
        ------
        InputError
            If the problem's method returns None.
        """
        return self._solution_from("random_neighbour", self.copier.copy(solution), rng)

    def crossover(self, a: Any, b: Any, rng: np.random.Generator) -> Any:
        """Make one child of two solutions.

        Parameters
        ----------
        a, b : object
            The parents, which are not changed.
        rng : numpy.random.Generator
            The source of random numbers.

        Returns
        -------
        object
            The child, not yet evaluated. If the problem has no crossover, it is ``a`` itself.

        Raises
        ------
        InputError
            If the problem's method returns None.
        """
        if not self.has("crossover"):
            return a
        return self._solution_from("crossover", self.copier.copy(a), self.copier.copy(b), rng)

    def neighbourhoods(self) -> list[Any]:
        """Return the problem's neighbourhoods.

        Returns
        -------
        list of callable
            Functions from a solution to an iterator over its neighbours.

        Raises
        ------
        InputError
            If the problem does not give a list of functions.
        """
        given = self._problem.neighbourhoods()
        if np.iterable(given):
            functions = list(given)
            if all(map(callable, functions)):
                return [partial(self._solutions_from, function) for function in functions]
        raise InputError(f"neighbourhoods must return a list of functions, not {given!r:.80}")

    def steps_towards(self, solution: Any, guide: Any) -> Iterator[Any]:
        """List the next steps of a relinking path.

        Parameters
        ----------
        solution : object
            A solution of the problem, which is not changed.
        guide : object
            The solution towards which the path leads.

        Returns
        -------
        iterator
            The solutions that are one step nearer the guide. There is none on arrival.

        Raises
        ------
        InputError
            If the problem neither returns nor yields solutions.
        """
        return self._solutions_from(self._problem.steps_towards, solution, guide)

    def _read_maximise(self, count: int) -> tuple[bool, ...]:
        """Return whether each of `count` objectives is maximised. One value may stand for all."""
        maximise = getattr(self._problem, "maximise", False)
        if np.shape(maximise) not in ((), (count,)) or np.asarray(maximise).dtype != bool:
            raise InputError(f"maximise must hold {count} of True and False, not {maximise!r:.60}")
        return tuple(np.full(count, maximise).tolist())

    def _read_names(self, count: int) -> tuple[str, ...]:
        """Return the problem's names for its `count` objectives, or else numbered names."""
        numbered = tuple(f"objective {number}" for number in range(1, count + 1))
        names = getattr(self._problem, "names", numbered)
        if np.shape(np.array(names, object)) != (count,) or len(set(map(str, names))) < count:
            raise InputError(
                f"names must hold {count} different names, one for each objective, not "
                f"{names!r:.60}; keep any other names under another attribute"
            )
        return tuple(map(str, names))

    def _solution_from(self, method: str, *arguments: Any) -> Any:
        solution = getattr(self._problem, method)(*arguments)
        if solution is None:
            raise InputError(f"{method} returned None; it must return a solution")
        return self.copier.copy(solution)

    def _solutions_from(self, function: Any, *arguments: Any) -> Iterator[Any]:
        solutions = function(*map(self.copier.copy, arguments))
        if not np.iterable(solutions):
            name = getattr(function, "__name__", "a neighbourhood")
            raise InputError(f"{name} must return or yield solutions, not {solutions!r:.80}")
        return map(self.copier.copy, solutions)
