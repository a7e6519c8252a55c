"""The travelling salesman problem with profits, as the textbook methods see it."""

import math
from collections.abc import Callable, Iterable, Iterator, Set
from typing import Any

import numpy as np

Tour = tuple[int, ...]  # city numbers as on the map, with the depot first


def random_move(tour: Tour, cities: Set[int], kind: str, rng: np.random.Generator) -> Tour:
    """The tour after one move of this `kind`, or unchanged if there is no such move."""
    moved = list(tour)
    if kind == "insert" and len(tour) < len(cities):
        outside = sorted(cities - set(tour))
        moved.insert(rng.integers(1, len(tour) + 1), outside[rng.integers(len(outside))])
    elif kind == "remove" and len(tour) > 1:
        del moved[rng.integers(1, len(tour))]
    elif kind == "swap" and len(tour) > 2:
        i, j = 1 + rng.permutation(len(tour) - 1)[:2]
        moved[i], moved[j] = moved[j], moved[i]
    return tuple(moved)


class BasicSalesman:
    """Least travel and most prize on an `instance`: all that PSA needs to know."""

    def __init__(self, instance: Any) -> None:
        if instance.required or not instance.closed:
            raise ValueError("this salesman makes round trips, with no required cities")
        self.depot = instance.depot
        self.prizes = dict(enumerate(instance.prizes.tolist(), start=1))
        rows = enumerate(instance.distances.tolist(), start=1)
        self.costs = {city: dict(enumerate(row, start=1)) for city, row in rows}

    def objectives(self, tour: Tour) -> tuple[float, ...]:
        """The cost, and minus the prize, since every objective is minimised."""
        edges = zip(tour, (*tour[1:], self.depot), strict=True)
        cost = math.fsum(self.costs[start][end] for start, end in edges)
        return cost, -math.fsum(self.prizes[city] for city in tour)

    def unvisited(self, tour: Tour) -> list[int]:
        """The cities that `tour` leaves out."""
        return sorted(self.prizes.keys() - tour)

    def random_solution(self, rng: np.random.Generator) -> Tour:
        """A random number of random cities, in random order."""
        others = rng.permutation(self.unvisited((self.depot,))).tolist()
        return (self.depot, *others[: rng.integers(len(others) + 1)])

    def random_neighbour(self, tour: Tour, rng: np.random.Generator) -> Tour:
        """One of the paper's three moves, with equal chances."""
        return self.move(tour, ("insert", "remove", "swap")[rng.integers(3)], rng)

    def move(self, tour: Tour, kind: str, rng: np.random.Generator) -> Tour:
        """A random move of this `kind`, which is "insert", "remove" or "swap"."""
        return random_move(tour, self.prizes.keys(), kind, rng)


def drops(tour: Tour, cities: Iterable[int]) -> Iterator[Tour]:
    """The tour without each of `cities` in turn."""
    for city in cities:
        position = tour.index(city)
        yield tour[:position] + tour[position + 1 :]


def additions(tour: Tour, cities: Iterable[int]) -> Iterator[Tour]:
    """The tour with each of `cities` in each place in turn."""
    for city in cities:
        for position in range(1, len(tour) + 1):
            yield (*tour[:position], city, *tour[position:])


class Salesman(BasicSalesman):
    """The same problem, with what path-relinking and VND need."""

    def steps_towards(self, tour: Tour, guide: Tour) -> Iterator[Tour]:
        """Drop a city that the guide lacks, or add one that it has."""
        yield from drops(tour, sorted(set(tour) - set(guide)))
        yield from additions(tour, sorted(set(guide) - set(tour)))

    def neighbourhoods(self) -> list[Callable[[Tour], Iterator[Tour]]]:
        """In the order in which VND tries them, the smallest first."""
        return [self.drop_one, self.add_one, self.exchange_one]

    def drop_one(self, tour: Tour) -> Iterator[Tour]:
        """The best of these is the paper's Drop-step."""
        return drops(tour, tour[1:])

    def add_one(self, tour: Tour) -> Iterator[Tour]:
        """The best of these is the paper's Add-step."""
        return additions(tour, self.unvisited(tour))

    def exchange_one(self, tour: Tour) -> Iterator[Tour]:
        """Drop a city and then add one, which may be the same city in another place."""
        for shorter in self.drop_one(tour):
            yield from self.add_one(shorter)
