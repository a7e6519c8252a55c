"""What the benchmarks share: an independent check of every tour, and Markdown output."""

import logging
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from pcsrepro import Front, Instance


def checked_points(instance: Instance, front: Front) -> np.ndarray:
    """The front's points from its tours alone; fails if a tour is invalid or misreported."""
    points = np.array([evaluate(instance, np.array(tour.cities) - 1) for tour in front])
    np.testing.assert_allclose(front.points, points, rtol=1e-11)
    return points


def evaluate(instance: Instance, tour: np.ndarray) -> tuple[float, float]:
    if tour[0] != instance.depot - 1 or np.bincount(tour).max() > 1:
        raise AssertionError(f"not a tour: {tour}")
    if instance.end not in (None, tour[-1] + 1) or not set(instance.required) <= set(tour + 1):
        raise AssertionError(f"not the route that was asked for: {tour}")
    stops = np.append(tour, tour[0]) if instance.closed else tour
    return instance.distances[stops[:-1], stops[1:]].sum(), instance.prizes[tour].sum()


def oplib_files(folder: Path, fewest: int, most: int) -> list[Path]:
    """Those with so many cities, smallest first."""
    paths = sorted(folder.glob("*.oplib"))
    sizes = {path: int(re.search(r"DIMENSION\s*:\s*(\d+)", path.read_text())[1]) for path in paths}
    return [path for path in sorted(paths, key=sizes.get) if fewest <= sizes[path] <= most]


def silence_notices() -> None:
    logging.getLogger("pcsrepro").setLevel(logging.ERROR)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
