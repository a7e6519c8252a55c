"""Dominance, and the archive of non-dominated solutions. Every objective is minimised.

Constraints follow the feasibility rules of Deb (2000). Notebook 2 explains the rest.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from pcsrepro.common.extras import extra
from pcsrepro.common.paths import PathLike
from pcsrepro.textbook.archive_files import archive_table, write_archive
from pcsrepro.textbook.members import Members

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BEYOND_ANY_OBJECTIVE = 1e100
_LOG_OF_ANY_FLOAT = 750  # The logarithm of a positive float lies within this distance of 0.


class Candidate(NamedTuple):
    """A solution that has been evaluated, with its point in objective space.

    Parameters
    ----------
    solution : object
        A solution of the problem.
    point : numpy.ndarray
        Its objectives, all minimised. For an infeasible solution, `Search.evaluate` puts a huge
        stand-in in the place of each, which grows with the violation.

    Examples
    --------
    >>> import numpy as np
    >>> from pcsrepro import textbook
    >>> candidate = textbook.Candidate("a tour", np.array([120.0, -35.0]))
    >>> candidate.objectives, candidate.violation
    (array([120., -35.]), 0.0)
    """

    solution: Any
    point: np.ndarray

    @property
    def objectives(self) -> np.ndarray:
        """The minimised objectives, which differ from ``point`` only for an infeasible solution."""
        return self.point

    @property
    def violation(self) -> float:
        """How far the solution is from feasible, which is 0 if it is feasible."""
        return 0.0


class Infeasible(Candidate):
    """A candidate that breaks a constraint.

    An archive judges it by its violation alone. Its point is a stand-in, by which a method follows
    Deb's feasibility rules without any code for them: under dominance or any weights, it loses to
    a feasible solution, and to a solution with a smaller violation.
    """

    objectives: np.ndarray = np.empty(0)
    violation: float = 0.0


def penalised(solution: Any, objectives: np.ndarray, violation: float) -> Infeasible:
    """Return the candidate for a solution whose `violation` is positive."""
    # The logarithm keeps the order of the violations, and gives them all a similar size.
    level = _LOG_OF_ANY_FLOAT + min(math.log(violation), _LOG_OF_ANY_FLOAT)
    candidate = Infeasible(solution, np.full(len(objectives), _BEYOND_ANY_OBJECTIVE * level))
    candidate.objectives = objectives
    candidate.violation = violation
    return candidate


def dominates(a: np.ndarray, b: np.ndarray) -> Any:
    """Return whether one point is no worse than another on any objective, and better on one.

    Parameters
    ----------
    a, b : numpy.ndarray
        Points whose objectives are all minimised. Either may be an array with a row for each of
        several points.

    Returns
    -------
    numpy.bool or numpy.ndarray
        Whether ``a`` dominates ``b``, with an answer for each row if there are several.

    Examples
    --------
    >>> import numpy as np
    >>> from pcsrepro import textbook
    >>> textbook.dominates(np.array([2, 3]), np.array([(2, 4), (2, 3), (1, 9)]))
    array([ True, False, False])
    """
    return (a <= b).all(axis=-1) & (a < b).any(axis=-1)


class Archive:
    """The non-dominated solutions among the feasible ones that were offered.

    Two values count as equal if they differ by less than 1e-13 of their size, so the same decimals
    summed in another order do not make a second point. Whole numbers always stay distinct. Of
    several solutions with equal points, the first stays.

    Parameters
    ----------
    copy : callable, optional
        A function that copies each admitted solution, so that a later edit cannot reach the
        archive. Without it, solutions are kept as they are given.

    Attributes
    ----------
    names : tuple of str
        The problem's name for each objective.
    maximise : tuple of bool
        Whether the problem maximises each objective.
    evaluations : int
        The number of candidates that were offered.
    gains : int
        The number of archive insertions, counting each new ``least_infeasible``.
    least_infeasible : Candidate or None
        The candidate with the smallest violation, until a feasible one is found.
    interrupted : bool
        Whether Ctrl-C ended the search.
    budget : str or None
        The budget of the search in words, such as "2,000 evaluations".
    unspent : int
        The number of evaluations that were left, if the method ended by itself.
    history : tuple
        Snapshots of the search, at ever longer intervals and at its end. Each is the seconds so
        far, the evaluations so far, and the ``points`` at that time.

    Examples
    --------
    >>> import numpy as np
    >>> from pcsrepro import textbook
    >>> archive = textbook.Archive()
    >>> for solution, point in {"a": (3, 3), "b": (1, 4), "c": (2, 2)}.items():
    ...     archive.offer(textbook.Candidate(solution, np.array(point)))
    >>> archive.solutions
    ['b', 'c']
    >>> archive.dominates(np.array([3, 3]))
    True
    >>> archive.table()
       objective 1  objective 2 solution
    0          1.0          4.0        b
    1          2.0          2.0        c
    """

    # These are defaults of the class, so that an archive pickled by an older version has them too.
    names: tuple[str, ...] = ()
    maximise: tuple[bool, ...] = ()
    evaluations = 0
    gains = 0
    least_infeasible: Candidate | None = None
    interrupted = False
    budget: str | None = None
    unspent = 0
    history: tuple[tuple[float, int, np.ndarray], ...] = ()
    _index: Members | None = None
    _copy: Callable[[Any], Any] | None = None

    def __init__(self, copy: Callable[[Any], Any] | None = None) -> None:
        self._copy = copy

    @cached_property
    def solutions(self) -> list[Any]:
        """The solutions, in the order in which they were found."""
        return [] if self._index is None else self._index.items()

    @cached_property
    def points(self) -> np.ndarray:
        """An array with a row for each solution, in which a maximised objective is negated."""
        return np.empty((0, len(self.names))) if self._index is None else self._index.points()

    def offer(self, candidate: Candidate) -> None:
        """Admit a candidate unless a member is as good, and drop the members that it dominates.

        Parameters
        ----------
        candidate : Candidate
            The solution and its point. It counts as one evaluation, admitted or not.
        """
        self.evaluations += 1
        index = self._current_index()
        # A reader's own class of candidate may have no violation.
        if violation := getattr(candidate, "violation", 0):
            closest = self.least_infeasible
            if index is None and (closest is None or violation < closest.violation):
                self.least_infeasible = penalised(
                    self._kept(candidate), candidate.objectives, violation
                )
                self.gains += 1
            return
        if index is not None and index.covers(candidate.point):
            return
        solution = self._kept(candidate)
        for name in ("solutions", "points"):
            vars(self).pop(name, None)  # so that they are read from the index again
        if index is not None:
            index.add(solution, candidate.point)
        else:
            first = Members([solution], np.array([candidate.point]))
            # One statement, so that Ctrl-C cannot leave a member beside a least infeasible one.
            self._index, self.least_infeasible = first, None
        self.gains += 1

    def dominates(self, point: np.ndarray) -> bool:
        """Return whether a member dominates a point by more than rounding error.

        Parameters
        ----------
        point : numpy.ndarray
            The objectives, all minimised.

        Returns
        -------
        bool
            Whether the point is dominated. While no solution is feasible, that means that its
            violation is larger than the smallest so far.
        """
        index = self._current_index()
        if index is not None:
            return index.dominates(point)
        return self.least_infeasible is not None and bool(self.least_infeasible.point[0] < point[0])

    def table(self) -> pd.DataFrame:
        """Make a table of the solutions and their objectives, sorted by the first objective.

        Returns
        -------
        pandas.DataFrame
            A column for each objective, with its true sign, and the column ``solution``. The label
            of a row is its position in `solutions`.
        """
        return archive_table(self)

    def save(self, path: PathLike) -> None:
        """Write the archive to a file, which `load` reads and the setting ``start`` takes.

        A CSV file holds the `table`, for a spreadsheet. Each solution is a Python literal, so
        ``ast.literal_eval`` reads it: an array is written as a list, and an object as the
        dictionary of its attributes. A JSON file also holds their types, and all the rest.

        Parameters
        ----------
        path : str or path-like
            The file, whose name ends in ``.csv`` or ``.json``.

        Raises
        ------
        InputError
            If the name has another ending, or the file cannot be written.

        Examples
        --------
        >>> import pcsrepro
        >>> from pcsrepro import textbook
        >>> textbook.optimise(textbook.Salesman(pcsrepro.load("figure3"))).save("front.csv")
        """
        write_archive(self, path)

    @staticmethod
    def load(path: PathLike, problem: Any = None) -> Archive:
        """Read an archive that `save` wrote, or a run that `experiment` stored.

        Nothing in the file is run as code, and its solutions are not evaluated again.

        Parameters
        ----------
        path : str or path-like
            The file.
        problem : object, optional
            The problem of the archive. A CSV file needs it, for the senses of the objectives and
            the types within a solution. A JSON file needs it only to rebuild objects of your own
            classes, which otherwise come as dictionaries of their attributes.

        Returns
        -------
        Archive
            The solutions and their points. From JSON, it has its counts and its history too.

        Raises
        ------
        InputError
            If the file is not an archive, or does not fit the problem.

        Examples
        --------
        >>> import pcsrepro
        >>> from pcsrepro import textbook
        >>> textbook.psa(textbook.Salesman(pcsrepro.load("figure3")), 2000).save("front.json")
        >>> textbook.Archive.load("front.json")
        <archive of 11 solutions after 2,000 evaluations>
        """
        return extra("the reader of archives")(path, problem)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the front, with the objectives' names and true signs.

        Two objectives give a scatter plot, three give one in three dimensions, and more give
        parallel coordinates. `pcsrepro.plots.plot_fronts` draws several archives together.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on, in place of a new figure. Three objectives need axes with
            ``projection="3d"``.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Raises
        ------
        InputError
            If the archive is empty, or the axes do not suit the number of objectives.

        Examples
        --------
        >>> import pcsrepro
        >>> from pcsrepro import textbook
        >>> ax = textbook.optimise(textbook.Salesman(pcsrepro.load("figure3"))).plot()
        """
        from pcsrepro.plots import plot_fronts

        return plot_fronts({"": self}, ax=ax)

    def _kept(self, candidate: Candidate) -> Any:
        return candidate.solution if self._copy is None else self._copy(candidate.solution)

    def _current_index(self) -> Members | None:
        """Return the index of the members, or None if there is no member.

        The index is built anew if it is full, or if a caller has thinned the archive by assigning
        to `solutions` and `points`.
        """
        index = self._index
        if index is not None and not index.is_full():
            is_thinned = "solutions" in vars(self) and len(self.solutions) != index.size()
            if not is_thinned:
                return index
        self._index = Members(list(self.solutions), self.points) if self.solutions else None
        return self._index

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_copy": None}  # that function would bring the whole problem along

    def __len__(self) -> int:
        return len(self.solutions)

    def __repr__(self) -> str:
        held = "with no feasible solution" if self.least_infeasible else f"of {len(self)} solutions"
        spent = f"{self.evaluations:,} evaluations"
        if self.interrupted:
            spent += ", interrupted"
        return f"<archive {held} after {spent}>"
