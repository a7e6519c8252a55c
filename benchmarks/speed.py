"""Start-up costs, PSA's moves a second, and what Python costs PCS, as written and tuned."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any
from unittest.mock import patch

import pcsrepro
from pcsrepro import parts
from pcsrepro.engine import user_parts
from pcsrepro.engine.compiler import kernel


def wall_seconds(*arguments: str, cache: str) -> float:
    command = [sys.executable, "-m", "pcsrepro", *arguments]
    started = time.perf_counter()
    subprocess.run(
        command, check=True, capture_output=True, env=os.environ | {"NUMBA_CACHE_DIR": cache}
    )
    return time.perf_counter() - started


def start_up() -> None:
    for method in ("pcs", "pcs+"):
        with tempfile.TemporaryDirectory() as cache:
            solve = ("solve", "berlin52", "--method", method, "--seconds", "1")
            first, later = (wall_seconds(*solve, cache=cache) - 1 for _ in range(2))
            files = ("--out", f"{cache}/front.csv", "--plot", f"{cache}/front.png")
            writing = wall_seconds(*solve, *files, cache=cache) - 1
        spent = f"first {first:.1f}, later {later:.2f}, with --out and --plot {writing:.2f}"
        print(f"{method}, seconds of a solve outside its budget: {spent}")
    print(f"--help: {wall_seconds('--help', cache=''):.2f} s")


def moves_a_second(instance: str) -> None:
    """The two forms take turns, so that a slow spell of the machine affects both alike."""
    rates = []
    for seed in range(5):
        tuned, as_written = (
            pcsrepro.solve(instance, "psa", as_written=form, seconds=1, seed=seed).evaluations / 1e6
            for form in (False, True)
        )
        rates.append((tuned, as_written, as_written / tuned))
    tuned, as_written, ratio = map(statistics.median, zip(*rates, strict=True))
    medians = f"tuned {tuned:.1f}, as written {as_written:.1f}, ratio {ratio:.2f}"
    print(f"PSA on {instance}, million moves a second: {medians}")


def time_for_a_solution(instance: str) -> None:
    """On a tiny instance the kernels have little to do, so nearly all of this is overhead."""
    times = []
    for seed in range(5):
        result = pcsrepro.solve(instance, "pcs", as_written=True, seconds=0.5, seed=seed)
        times.append(1e6 * result.seconds / result.counters["assimilations"])
    print(f"PCS as written on {instance}: {statistics.median(times):.1f} µs for each solution")


@kernel
def idle(work: Any, tour: Any, count: int, slope: float) -> int:
    return count


def python_share(instance: str, **keywords: Any) -> str:
    """With a stopwatch on every kernel. Two runs would not do: their speeds differ by more."""
    calls: list[float] = []

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            started = time.perf_counter()
            outcome = function(*arguments)
            calls.append(time.perf_counter() - started)
            return outcome

        return call

    run = parts.Run(instance)
    typical = run.workspace, run.random_solution().tour, 0, 0.0
    idle(*typical)
    with_parts = user_parts.with_parts  # it makes the function that calls PSA's kernel
    shares = []
    pcsrepro.solve(instance, "pcs", seconds=0.1)  # so that no timed call loads a kernel
    for seed in range(5):
        with (
            patch.object(type(idle), "__call__", timed(type(idle).__call__)),
            patch.object(user_parts, "with_parts", lambda *a, **k: timed(with_parts(*a, **k))),
        ):
            calls.clear()
            started = time.perf_counter()
            for _ in range(100_000):
                idle(*typical)
            stopwatch = (time.perf_counter() - started - sum(calls)) / len(calls)
            way_in = statistics.median(calls)
            calls.clear()
            result = pcsrepro.solve(instance, "pcs", seed=seed, **keywords)
        seconds = result.seconds - len(calls) * stopwatch
        shares.append((1 - sum(calls) / seconds, len(calls) * way_in / seconds))
    outside, crossing = map(statistics.median, zip(*shares, strict=True))
    return f"{outside:.1%} outside calls to kernels, and {crossing:.1%} on the way in and out"


if __name__ == "__main__":
    start_up()
    for name in ("burma14", "att48", "berlin52"):
        moves_a_second(name)
        time_for_a_solution(name)
        for form, as_written in ("as written", True), ("tuned", False):
            shares = python_share(name, as_written=as_written, seconds=2)
            print(f"PCS's time on {name}, {form}: {shares}")
