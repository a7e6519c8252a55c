"""A problem that is made of a function and an encoding, so that it needs no operators written."""

from collections.abc import Callable, Sequence
from typing import Any

from pcsrepro.common.errors import InputError
from pcsrepro.common.extras import extra

_OPERATORS = "random_solution", "random_neighbour", "crossover", "neighbourhoods", "steps_towards"


class Problem:
    """A problem made of a function and an encoding. All six methods run on it.

    Parameters
    ----------
    objectives : callable
        A function from a solution, which is a NumPy array, to two or more numbers. It may also be
        a problem of pymoo, which then brings its constraints.
    encoding : Reals, Integers, Bits or Permutations
        The form of a solution. The problem takes its operators from this: ``random_solution``,
        ``random_neighbour``, ``crossover``, ``neighbourhoods`` and ``steps_towards``.
    violation : callable, optional
        A function that gives 0 for a feasible solution, and otherwise a number that grows with the
        damage. For constraints of the form g(x) ≤ 0, add up ``max(0, g(x))``.
    names : sequence of str, optional
        A name for each objective.
    maximise : sequence of bool, optional
        Whether each objective is maximised. By default all are minimised.

    Raises
    ------
    InputError
        If a function cannot be called, or the encoding is not one.

    See Also
    --------
    FullProblem : The members of a problem, for a class of your own.

    Examples
    --------
    >>> from pcsrepro import textbook
    >>> def cost_and_risk(backups):
    ...     return backups.sum(), 0.1 ** backups[0] + 0.2 ** backups[1]
    >>> problem = textbook.Problem(cost_and_risk, textbook.Integers(1, [2, 3]))
    >>> textbook.optimise(problem).table()["solution"].tolist()
    [array([1, 1]), array([1, 2]), array([2, 2]), array([2, 3])]
    """

    def __init__(
        self,
        objectives: Any,
        encoding: Any,
        violation: Callable[[Any], float] | None = None,
        names: Sequence[str] | None = None,
        maximise: Sequence[bool] | bool | None = None,
    ) -> None:
        if is_from_pymoo(objectives):
            if violation is not None:
                raise InputError("a problem of pymoo brings its constraints; give no violation")
            model = extra("the adapter for pymoo")(objectives)
            objectives, violation = model.objectives, model.violation
        if not callable(objectives):
            raise InputError(f"objectives must be a function of a solution, not {objectives!r:.60}")
        if isinstance(encoding, type) or not hasattr(encoding, "random_neighbour"):
            example = "such as textbook.Reals(lower, upper)"
            raise InputError(f"give an encoding, {example}, and not {encoding!r:.60}")
        self.objectives, self.violation, self.encoding = objectives, violation, encoding
        self.names, self.maximise = names, maximise

    def __getattr__(self, name: str) -> Any:
        if name in (*_OPERATORS, "as_solution"):
            return getattr(self.encoding, name)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")


def is_from_pymoo(problem: Any) -> bool:
    """Return whether this is a problem of pymoo, without importing that library."""
    return any(kind.__module__ == "pymoo.core.problem" for kind in type(problem).__mro__)


def adapted(problem: Any) -> Any:
    """Return a problem of pymoo as a `Problem`, and any other as it is."""
    if not is_from_pymoo(problem):
        return problem
    return Problem(problem, extra("the adapter for pymoo")(problem).encoding())
