"""The checks on a user's problem, kept apart so that the methods read plainly."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from pcsrepro.common.errors import InputError
from pcsrepro.textbook.answers import names_of, numbers_in, senses
from pcsrepro.textbook.copying import Copier
from pcsrepro.textbook.interface import ProblemLike, refuse_misnamed_members, signature
from pcsrepro.textbook.problem import adapted


class CheckedProblem:
    """A user's problem, with the same methods and a check on each of their answers.

    Solutions go in and come out as copies, so a method that edits one cannot spoil the archive.
    A `Search` makes one of these as its attribute ``problem``.

    Parameters
    ----------
    problem : ProblemLike
        A `Problem`, an object with the methods of `ProblemLike`, or a problem of pymoo.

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
        If ``problem`` is a class, lacks one of the three methods, or seems to have ``violation``
        or ``maximise`` under another name.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> problem = textbook.CheckedProblem(textbook.BasicSalesman(pcsrepro.load("teaching12")))
    >>> problem.objectives((1, 2, 4, 5))
    array([114., -49.])
    >>> problem.has("crossover")
    False
    >>> try:
    ...     problem.require("neighbourhoods")
    ... except pcsrepro.InputError as error:
    ...     print(error)
    BasicSalesman lacks the method neighbourhoods(self)
    """

    def __init__(self, problem: ProblemLike | Any) -> None:
        if isinstance(problem, type):
            raise InputError(f"give a problem, {problem.__name__}(...), and not its class")
        self._problem = adapted(problem)
        refuse_misnamed_members(self._problem)
        self.copier = Copier(self._problem)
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
                raise InputError(f"{owner} lacks the method {name}{signature(name)}")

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
            If the problem does not give two or more numbers, and as many every time, or if its
            ``names`` or ``maximise`` do not fit them. A feasible solution's must be finite.
        """
        values = self._problem.objectives(self.copier.copy(solution))
        point = numbers_in(values)
        if len(point) < 2:
            fault = "it must return two or more numbers"
        elif not all(map(math.isfinite, point)) and self.violation(solution) == 0:
            fault = "each must be finite, not NaN or masked; repair it, or give it a violation"
        elif self.names and len(self.names) != len(point):
            fault = f"the number of objectives has changed from {len(self.names)}"
        else:
            if not self.names:
                self.maximise = senses(self._problem, len(point))
                self._signs = np.where(self.maximise, -1.0, 1.0)
                self.names = names_of(self._problem, len(point))
            return self._signs * point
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
            If the problem does not give one number of at least 0.
        """
        if not self.has("violation"):
            return 0.0
        amount = self._problem.violation(self.copier.copy(solution))
        numbers = numbers_in(amount)
        if len(numbers) != 1 or not numbers[0] >= 0:
            raise InputError(
                f"violation must return one number >= 0, not {amount!r:.80}; for constraints of "
                "the form g(x) <= 0, add up max(0, g(x))"
            )
        return numbers[0]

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
