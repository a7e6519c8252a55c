"""Pareto local search, by Paquete, Chiarandini and Stützle (2004). Notebook 11 explains it."""

from collections.abc import Iterator
from typing import Any

from pcsrepro.textbook.archive import Archive, Candidate
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, common_settings

DRAWS = 100  # the random moves that explore a solution, if the problem lists no neighbours


def neighbours(search: Search, solution: Any) -> Iterator[Any]:
    """Yield every neighbour if the problem lists them, or else the results of random moves."""
    problem = search.problem
    if problem.has("neighbourhoods"):
        for neighbourhood in problem.neighbourhoods():
            yield from neighbourhood(solution)
    else:
        drawn = (problem.random_neighbour(solution, search.rng) for _ in range(DRAWS))
        distinct = {problem.copier.key(neighbour): neighbour for neighbour in drawn}
        yield from distinct.values()


def explore_archive(search: Search) -> Iterator[list[Candidate]]:
    """Run the loop of Pareto local search, and yield the unexplored solutions after each step."""
    archive = search.archive
    unexplored = list(search.start) if search.start else search.initial_solutions(1)
    explored = []
    while unexplored:
        current = unexplored.pop(search.rng.integers(len(unexplored)))
        if not archive.dominates(current.point):  # or else it has left the archive
            explored.append(current)
            for solution in neighbours(search, current.solution):
                insertions = archive.gains
                neighbour = search.evaluate(solution)
                if archive.gains > insertions:
                    unexplored.append(neighbour)
            yield unexplored
        if not unexplored and not search.problem.has("neighbourhoods"):
            unexplored, explored = explored, []  # random moves may have missed a neighbour


def pareto_local_search(
    problem: Any, evaluations: int = BUDGET, seed: int = 0, **settings: Any
) -> Archive:
    """Run Pareto local search, which offers the archive every neighbour of each of its members.

    If the problem has ``neighbourhoods``, the search ends at a Pareto local optimum set, which may
    be before the budget is spent. Otherwise it explores a member by 100 random moves. Those may
    miss a neighbour, so it goes through the archive again until the budget is spent.

    Parameters
    ----------
    problem : ProblemLike
        A `Problem`, an object with the methods of `ProblemLike`, or a problem of pymoo.
    evaluations : int, default 100_000
        The budget in calls of ``objectives``. If only ``seconds`` is given, they have no limit.
    seed : int, default 0
        The seed of the random numbers.
    **settings
        Any of ``seconds``, ``start``, ``progress`` and ``callback``, which `Settings` describes.

    Returns
    -------
    Archive
        The non-dominated solutions of all that were evaluated.

    Raises
    ------
    InputError
        If the problem lacks a method or gives an unusable answer, or a setting cannot be used.
    KeyboardInterrupt
        On Ctrl-C. Its attribute ``archive`` holds the archive so far.

    References
    ----------
    Paquete, Chiarandini and Stützle (2004). Pareto local optimum sets in the biobjective traveling
    salesman problem: an experimental study. In Metaheuristics for Multiobjective Optimisation.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> len(textbook.pareto_local_search(textbook.Salesman(pcsrepro.load("figure3"))))
    11
    """
    with Search(problem, **common_settings(evaluations, seed, settings)) as search:
        for _ in explore_archive(search):
            pass
    return search.archive
