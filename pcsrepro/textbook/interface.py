"""What a problem must have, what it may have, and the check that it uses those names."""

import difflib
import functools
import inspect
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from numpy.random import Generator

from pcsrepro.common.errors import InputError


class ProblemLike(Protocol):
    """The three methods that every problem has. `FullProblem` adds the optional members.

    A class need not inherit from this: it is a protocol, for type checkers and for readers. A
    solution may be any value but None.

    Examples
    --------
    >>> from pcsrepro import textbook
    >>> class Split:
    ...     def random_solution(self, rng):
    ...         return int(rng.integers(5))
    ...
    ...     def random_neighbour(self, share, rng):
    ...         return (share + 1) % 5
    ...
    ...     def objectives(self, share):
    ...         return share, 4 - share
    >>> problem: textbook.ProblemLike = Split()
    >>> sorted(textbook.optimise(problem).solutions)
    [0, 1, 2, 3, 4]
    """

    def random_solution(self, rng: Generator, /) -> Any:
        """Draw a solution to start from.

        Parameters
        ----------
        rng : numpy.random.Generator
            The source of random numbers.

        Returns
        -------
        object
            The solution.
        """

    def random_neighbour(self, solution: Any, rng: Generator, /) -> Any:
        """Make one small random move.

        Parameters
        ----------
        solution : object
            A copy, which may be edited.
        rng : numpy.random.Generator
            The source of random numbers.

        Returns
        -------
        object
            The solution after the move.
        """

    def objectives(self, solution: Any, /) -> Any:
        """Score a solution. One call is one evaluation.

        Parameters
        ----------
        solution : object
            A copy, which may be edited.

        Returns
        -------
        sequence of float
            Two or more numbers, which must be finite if the solution is feasible.
        """


class FullProblem(ProblemLike, Protocol):
    """A problem with every optional member. A problem may have any of them.

    Attributes
    ----------
    names : sequence of str
        A name for each objective, for tables and axes.
    maximise : sequence of bool
        Whether each objective is maximised. Without it, all are minimised.

    Examples
    --------
    >>> from pcsrepro import textbook
    >>> problem: textbook.FullProblem = textbook.Problem(lambda x: (x, -x), textbook.Reals(0, 1))
    """

    @property
    def names(self) -> Sequence[str] | None:
        """A name for each objective."""

    @property
    def maximise(self) -> Sequence[bool] | bool | None:
        """Whether each objective is maximised."""

    def violation(self, solution: Any, /) -> float:
        """Measure how far a solution is from feasible.

        Parameters
        ----------
        solution : object
            A copy, which may be edited.

        Returns
        -------
        float
            0 for a feasible solution, and otherwise a number that grows with the damage.
        """

    def crossover(self, a: Any, b: Any, rng: Generator, /) -> Any:
        """Make one child of two solutions, for `optimise`, `nsga2` and `moead`.

        Parameters
        ----------
        a, b : object
            Copies of the parents, which may be edited.
        rng : numpy.random.Generator
            The source of random numbers.

        Returns
        -------
        object
            The child.
        """

    def neighbourhoods(self) -> Iterable[Callable[[Any], Iterable[Any]]]:
        """List the neighbourhoods, which `pcs` needs and `pareto_local_search` uses.

        Returns
        -------
        list of callable
            Functions from a solution to its neighbours, in the order in which VND tries them.
        """

    def steps_towards(self, solution: Any, guide: Any, /) -> Iterable[Any]:
        """List the next steps of a relinking path, which `pcs` needs.

        Parameters
        ----------
        solution, guide : object
            Copies of the solution so far, and of the one towards which the path leads.

        Returns
        -------
        iterable
            The solutions that are one step nearer the guide. There is none on arrival.
        """


# To overlook one of these two members would give a wrong front. So a problem that lacks one must
# have no other member whose name, without the filler words, says the same.
_SYNONYMS = {
    "violation": ("violation", "violates", "feasible", "feasibility", "constraint", "valid", "cv"),
    "maximise": ("maximise", "minimise", "maximisation", "minimisation", "sense", "senses"),
}
_FILLERS = re.compile(
    r"is|are|has|get|check|calc|calculate|compute|evaluate|total|count|sum|amount|of|n|num|all"
    r"|meets|satisfies|satisfied|eq|ineq|equality|inequality|solution|objectives?|should|to|flags?"
)
_SENSE = re.compile(r"(min|max)(imi[sz]e)?", re.IGNORECASE)
_MEANINGS = {
    "violation": "a method violation(self, solution) that returns 0 for a feasible solution, and "
    "otherwise a positive number",
    "maximise": "a member maximise that holds True or False for each objective",
}


def signature(method: str) -> str:
    """Return the parameters of a problem's method, as in ``(self, rng)``."""
    function = getattr(FullProblem, method, None)
    return f"({', '.join(inspect.signature(function).parameters)})" if function else ""


def refuse_misnamed_members(problem: Any) -> None:
    """Refuse a problem that seems to state a constraint or a sense under another name."""
    owner = type(problem).__name__
    violation = getattr(problem, "violation", None)
    if violation is not None and not callable(violation):
        raise InputError(f"{owner}'s violation is no method; give it {_MEANINGS['violation']}")
    for name in dir(problem):
        member = _meant_member(name, inspect.getattr_static(problem, name, None))
        if member and not hasattr(problem, member):
            raise InputError(
                f"{owner} has {name}, which a search would ignore. Give it {_MEANINGS[member]}, "
                f"or set {member} = None if {name} means something else"
            )


def _meant_member(name: str, value: Any) -> str | None:
    """Return the optional member for which this one seems to stand, if there is one."""
    if name.startswith("_"):
        return None
    is_list = isinstance(value, list | tuple) and len(value) > 1
    if is_list and all(isinstance(each, str) and _SENSE.fullmatch(each) for each in value):
        return "maximise"  # such as directions = ["min", "max"]
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", name)]
    members = {_member_like(word) for word in words if not _FILLERS.fullmatch(word)}
    return members.pop() if len(members) == 1 else None


@functools.cache
def _member_like(word: str) -> str | None:
    for member, synonyms in _SYNONYMS.items():
        if difflib.get_close_matches(word, synonyms, cutoff=0.82):
            return member
    return None
