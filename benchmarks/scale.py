"""Time and memory by size, how closely a time limit holds, and how soon Ctrl-C takes effect."""

import argparse
import multiprocessing
import os
import resource
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import numpy as np
from common import checked_points, print_table, silence_notices

import pcsrepro


def random_map(count: int) -> pcsrepro.Instance:
    rng = np.random.default_rng(count)
    prizes = [0, *rng.integers(1, 101, count - 1)]
    return pcsrepro.Instance.from_coordinates(rng.random((count, 2)) * 10_000, prizes)


def measure(source: str, method: str, seconds: float) -> tuple[object, ...]:
    silence_notices()
    pcsrepro.solve("burma14", method, evaluations=3_000_000)  # load the kernels
    started = time.perf_counter()
    instance = random_map(int(source)) if source.isdigit() else pcsrepro.load(source)
    loaded = time.perf_counter()
    front = pcsrepro.solve(instance, method, seconds=seconds).front
    took = time.perf_counter() - loaded
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts in KiB
    checked_points(instance, front[:: 1 + len(front) // 2000])

    threading.Timer(seconds / 3, os.kill, (os.getpid(), signal.SIGINT)).start()
    due = time.perf_counter() + seconds / 3
    with suppress(KeyboardInterrupt):
        pcsrepro.solve(instance, method, seconds=seconds)
        raise AssertionError("the signal was ignored; is this a shell's background job?")
    delay = time.perf_counter() - due
    return (
        len(instance),
        method,
        f"{loaded - started:.2f}",
        f"{took:.2f}",
        f"{delay:.2f}",
        len(front),
        f"{np.diff(front.points[:, 1]).max() / instance.prizes.sum():.1%}",
        f"{peak:.0f}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help="names, files, or counts of random cities")
    parser.add_argument("--seconds", type=float, default=5)
    args = parser.parse_args()

    cases = [
        (source, method, args.seconds)
        for source in args.instances
        for method in ("psa", "pcs", "pcs+")
    ]
    header = [
        "cities",
        "method",
        "load (s)",
        f"solve of {args.seconds:g} s (s)",
        "Ctrl-C to return (s)",
        "points",
        "widest hole",
        "peak MB",
    ]
    # A fresh process for each, or a peak would carry over.
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        print_table(header, pool.map(measure, *zip(*cases, strict=True)))


if __name__ == "__main__":
    main()
