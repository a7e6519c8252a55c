"""The travelling salesman problem with profits, as a problem for the textbook methods.

Feillet, Dejax and Gendreau (2005) survey the problem. The moves and neighbourhoods are those of
section V of the paper, and notebooks 3 and 5 explain them.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Set
from typing import Any

import numpy as np

Tour = tuple[int, ...]  # city numbers as on the map, with the depot first


def prizes_and_costs(instance: Any) -> tuple[dict[int, float], dict[int, dict[int, float]]]:
    """Return the data of a round trip by city number, which counts from 1 as on the map.

    Parameters
    ----------
    instance : Instance
        The cities.

    Returns
    -------
    prizes : dict
        The prize of each city.
    costs : dict of dict
        The cost of each edge, as ``costs[start][end]``.

    Raises
    ------
    ValueError
        If the instance has required cities, or is not a round trip.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> prizes, costs = textbook.prizes_and_costs(pcsrepro.load("teaching12"))
    >>> prizes[3], costs[2][3]
    (35.0, 26.0)
    """
    if instance.required or not instance.closed:
        raise ValueError("this salesman makes round trips, with no required cities")
    prizes = dict(enumerate(instance.prizes.tolist(), start=1))
    rows = enumerate(instance.distances.tolist(), start=1)
    return prizes, {city: dict(enumerate(row, start=1)) for city, row in rows}


def random_move(tour: Tour, cities: Set[int], kind: str, rng: np.random.Generator) -> Tour:
    """Return the tour after one move of this `kind`, or unchanged if there is no such move."""
    moved = list(tour)
    if kind == "insert" and len(tour) < len(cities):
        unvisited = sorted(cities - set(tour))
        position = rng.integers(1, len(tour) + 1)
        moved.insert(position, unvisited[rng.integers(len(unvisited))])
    elif kind == "remove" and len(tour) > 1:
        del moved[rng.integers(1, len(tour))]
    elif kind == "swap" and len(tour) > 2:
        i, j = 1 + rng.permutation(len(tour) - 1)[:2]  # two positions after the depot's
        moved[i], moved[j] = moved[j], moved[i]
    return tuple(moved)


class BasicSalesman:
    """The problem of least travel cost and most prize, with the three methods that PSA needs.

    Parameters
    ----------
    instance : Instance
        The cities, with their prizes and travel costs. A solution is a tuple of their numbers,
        which count from 1. It starts at the depot, and leaves out the return to it.

    Attributes
    ----------
    depot : int
        The number of the depot.
    prizes : dict
        The prize of each city, by its number.
    costs : dict of dict
        The cost of each edge, as ``costs[start][end]``.

    Raises
    ------
    ValueError
        If the instance has required cities, or is not a round trip.

    Examples
    --------
    >>> import numpy as np
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> salesman = textbook.BasicSalesman(pcsrepro.load("teaching12"))
    >>> salesman.objectives((1, 2, 4, 5))
    (114.0, -49.0)
    >>> salesman.move((1, 2, 4, 5), "remove", np.random.default_rng(0))
    (1, 2, 4)
    """

    def __init__(self, instance: Any) -> None:
        self.depot = instance.depot
        self.prizes, self.costs = prizes_and_costs(instance)

    def objectives(self, tour: Tour) -> tuple[float, ...]:
        """Return the cost and minus the prize, since every objective is minimised.

        Parameters
        ----------
        tour : tuple of int
            City numbers, with the depot first.

        Returns
        -------
        tuple of float
            The cost of the round trip, and minus the sum of its cities' prizes.
        """
        edges = zip(tour, (*tour[1:], self.depot), strict=True)
        cost = math.fsum(self.costs[start][end] for start, end in edges)
        return cost, -math.fsum(self.prizes[city] for city in tour)

    def unvisited(self, tour: Tour) -> list[int]:
        """Return the cities that `tour` leaves out.

        Parameters
        ----------
        tour : tuple of int
            City numbers, with the depot first.

        Returns
        -------
        list of int
            Their numbers, in rising order.
        """
        return sorted(self.prizes.keys() - tour)

    def random_solution(self, rng: np.random.Generator) -> Tour:
        """Return a tour of a random number of random cities, in random order.

        Parameters
        ----------
        rng : numpy.random.Generator
            The source of random numbers.

        Returns
        -------
        tuple of int
            The tour, which may be the depot alone.
        """
        others = rng.permutation(self.unvisited((self.depot,))).tolist()
        return (self.depot, *others[: rng.integers(len(others) + 1)])

    def random_neighbour(self, tour: Tour, rng: np.random.Generator) -> Tour:
        """Make one of the paper's three moves, with equal chances.

        Parameters
        ----------
        tour : tuple of int
            City numbers, with the depot first.
        rng : numpy.random.Generator
            The source of random numbers.

        Returns
        -------
        tuple of int
            The new tour, or the same tour if the move that was drawn is impossible.
        """
        return self.move(tour, ("insert", "remove", "swap")[rng.integers(3)], rng)

    def move(self, tour: Tour, kind: str, rng: np.random.Generator) -> Tour:
        """Make a random move of this `kind`, which is "insert", "remove" or "swap".

        Parameters
        ----------
        tour : tuple of int
            City numbers, with the depot first.
        kind : {"insert", "remove", "swap"}
            Whether to insert an unvisited city, remove a visited one, or swap two visited ones.
        rng : numpy.random.Generator
            The source of random numbers.

        Returns
        -------
        tuple of int
            The new tour, or the same tour if it has no move of this kind.
        """
        return random_move(tour, self.prizes.keys(), kind, rng)


def drops(tour: Tour, cities: Iterable[int]) -> Iterator[Tour]:
    """Yield the tour without each of `cities` in turn."""
    for city in cities:
        position = tour.index(city)
        yield tour[:position] + tour[position + 1 :]


def additions(tour: Tour, cities: Iterable[int]) -> Iterator[Tour]:
    """Yield the tour with each of `cities` at each position in turn."""
    for city in cities:
        for position in range(1, len(tour) + 1):
            yield (*tour[:position], city, *tour[position:])


class Salesman(BasicSalesman):
    """The problem of `BasicSalesman`, with the methods that path-relinking and VND need.

    Parameters
    ----------
    instance : Instance
        The cities, with their prizes and travel costs.

    Raises
    ------
    ValueError
        If the instance has required cities, or is not a round trip.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> salesman = textbook.Salesman(pcsrepro.load("teaching12"))
    >>> list(salesman.steps_towards((1, 2, 4), guide=(1, 2, 3)))
    [(1, 2), (1, 3, 2, 4), (1, 2, 3, 4), (1, 2, 4, 3)]
    >>> tour = (1, 2, 11, 12, 5, 3, 4)
    >>> [len(list(neighbourhood(tour))) for neighbourhood in salesman.neighbourhoods()]
    [6, 35, 216]
    """

    def steps_towards(self, tour: Tour, guide: Tour) -> Iterator[Tour]:
        """Drop a city that the guide lacks, or add one that it has.

        Parameters
        ----------
        tour : tuple of int
            City numbers, with the depot first.
        guide : tuple of int
            The tour to approach. Only its cities count, and not their order.

        Yields
        ------
        tuple of int
            Each tour that is one step nearer. There is none if both visit the same cities.
        """
        yield from drops(tour, sorted(set(tour) - set(guide)))
        yield from additions(tour, sorted(set(guide) - set(tour)))

    def neighbourhoods(self) -> list[Callable[[Tour], Iterator[Tour]]]:
        """Return the neighbourhoods in the order in which VND tries them, the smallest first.

        Returns
        -------
        list of callable
            The methods `drop_one`, `add_one` and `exchange_one`.
        """
        return [self.drop_one, self.add_one, self.exchange_one]

    def drop_one(self, tour: Tour) -> Iterator[Tour]:
        """Drop each city in turn. The best of these tours is the paper's Drop-step.

        Parameters
        ----------
        tour : tuple of int
            City numbers, with the depot first.

        Returns
        -------
        iterator of tuple
            A tour for each visited city except the depot.
        """
        return drops(tour, tour[1:])

    def add_one(self, tour: Tour) -> Iterator[Tour]:
        """Add each city at each position. The best of these tours is the paper's Add-step.

        Parameters
        ----------
        tour : tuple of int
            City numbers, with the depot first.

        Returns
        -------
        iterator of tuple
            A tour for each unvisited city and each position after the depot.
        """
        return additions(tour, self.unvisited(tour))

    def exchange_one(self, tour: Tour) -> Iterator[Tour]:
        """Drop a city and then add one, which may be the same city at another position.

        Parameters
        ----------
        tour : tuple of int
            City numbers, with the depot first.

        Yields
        ------
        tuple of int
            Each tour that results. Some come more than once, and ``tour`` itself is among them.
        """
        for shorter in self.drop_one(tour):
            yield from self.add_one(shorter)
