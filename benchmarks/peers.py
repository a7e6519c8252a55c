"""pcs+ against what a user might pick instead: pymoo's NSGA-II, and a sweep with PyVRP.

Each peer runs in several set-ups with the full time for each, and all are shown.
"""

import argparse
import time
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
import pyvrp
from common import checked_points, evaluate, print_table
from joblib import Parallel, delayed
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize
from pyvrp.stop import MaxRuntime

import pcsrepro
from pcsrepro import Instance
from pcsrepro.indicators import hypervolume_gap, share_found


class Prefixes(Problem):
    """A permutation of all cities; the tour is what stands before the depot in it.

    Every tour ever evaluated counts towards the front, not only the last population.
    """

    def __init__(self, instance: Instance) -> None:
        super().__init__(n_var=len(instance), n_obj=2, xl=0, xu=len(instance) - 1, vtype=int)
        self.instance, self.cheapest = instance, {}

    def _evaluate(self, orders: np.ndarray, out: dict, *_: object, **__: object) -> None:
        ends = (orders == 0).argmax(axis=1)
        used = np.arange(self.n_var) <= ends[:, None]
        previous = np.column_stack([np.zeros(len(orders), int), orders[:, :-1]])
        costs = (self.instance.distances[previous, orders] * used).sum(axis=1)
        prizes = (self.instance.prizes[orders] * used).sum(axis=1)
        out["F"] = np.column_stack([costs, -prizes])
        for order, end, cost, prize in zip(orders, ends, costs, prizes, strict=True):
            if cost < self.cheapest.get(prize, (np.inf,))[0]:
                self.cheapest[prize] = cost, [0, *order[:end]]


def nsga2(instance: Instance, seconds: float, seed: int, population: int) -> Iterator[list[int]]:
    problem = Prefixes(instance)
    algorithm = NSGA2(
        population,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
    )
    minimize(problem, algorithm, ("time", seconds), seed=seed)
    return (tour for _, tour in problem.cheapest.values())


def pyvrp_sweep(instance: Instance, seconds: float, seed: int, limits: int) -> Iterator[list[int]]:
    """One Orienteering solve for each of evenly spaced cost limits, each started from the last
    feasible tour. Setting the models up is not charged."""
    distances = instance.distances.astype(int)
    locations = [pyvrp.Location(x, y) for x, y in instance.coordinates]

    def best_tour(limit: int, worth: int, start: list[int], allowed: float) -> list[int] | None:
        clients = [
            pyvrp.Client(city, prize=int(worth * instance.prizes[city]), required=not worth)
            for city in range(1, len(instance))
        ]
        vehicle = pyvrp.VehicleType(max_distance=limit)
        data = pyvrp.ProblemData(
            locations, clients, [pyvrp.Depot(0)], [vehicle], [distances], [0 * distances]
        )
        initial = pyvrp.Solution(data, [[city - 1 for city in start]]) if start else None
        with warnings.catch_warnings(action="ignore"):
            best = pyvrp.solve(
                data, MaxRuntime(allowed), seed=seed, collect_stats=False, initial_solution=initial
            ).best
        visits = [stop.idx + 1 for route in best.routes() for stop in route if stop.is_client()]
        return visits if best.is_feasible() else None

    started = time.perf_counter()
    everything = best_tour(int(distances.sum()), 0, [], seconds / 20)
    yield [0, *everything]
    full_cost, tour = evaluate(instance, np.array([0, *everything]))[0], []
    allowed = (seconds - (time.perf_counter() - started)) / limits
    for limit in np.linspace(0, full_cost, limits + 2)[1:-1]:
        # A unit of prize must outweigh a detour, yet leave the penalty on the limit some grip.
        tour = best_tour(int(limit), 100, tour, allowed) or tour
        yield [0, *tour]


PEERS = {
    **{f"pymoo NSGA-II, population {n}": partial(nsga2, population=n) for n in (50, 200)},
    **{f"PyVRP, {n} cost limits": partial(pyvrp_sweep, limits=n) for n in (100, 300, 1000)},
}


def run(name: str, method: str, seconds: float, seed: int) -> tuple[np.ndarray, float]:
    instance, started = pcsrepro.load(name), time.perf_counter()
    if method == "pcs+":
        result = pcsrepro.solve(instance, seconds=seconds, seed=seed)
        return checked_points(instance, result.front), result.seconds
    tours = [[0], *PEERS[method](instance, seconds, seed)]
    spent = time.perf_counter() - started
    return np.array([evaluate(instance, np.array(tour)) for tour in tours]), spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", nargs="+", default=["berlin52", "kroA100"])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, a core each")
    args = parser.parse_args()

    cases = [(name, method) for name in args.instances for method in ("pcs+", *PEERS)]
    outcomes = Parallel(args.jobs, return_as="generator")(
        delayed(run)(*case, args.seconds, seed) for case in cases for seed in range(args.runs)
    )

    def row(name: str, method: str) -> tuple[str, ...]:
        reference = pcsrepro.reference_front(name)
        runs = [next(outcomes) for _ in range(args.runs)]
        gap, found, seconds = np.mean(
            [(hypervolume_gap(p, reference), share_found(p, reference), s) for p, s in runs], axis=0
        )
        return f"{name} ({reference.label})", method, f"{gap:.2g}", f"{found:.1%}", f"{seconds:.1f}"

    print_table(
        ["instance", "method", "mean gap", "points found", "seconds"],
        (row(*case) for case in cases),
    )


if __name__ == "__main__":
    main()
