"""Start-up costs, PSA's moves a second, and the share of PCS's time that Python takes."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

import pcsrepro
from pcsrepro.engine import user_parts
from pcsrepro.paper import relinking, vnd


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


def moves_a_second() -> None:
    results = [pcsrepro.solve("berlin52", "psa", seconds=1, seed=seed) for seed in range(5)]
    rates = [result.evaluations / result.seconds / 1e6 for result in results]
    median = statistics.median(rates)
    print(f"PSA on berlin52, million moves a second: median {median:.1f}, least {min(rates):.1f}")


def python_share() -> None:
    spent = []

    def timed(kernel: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            started = time.perf_counter()
            outcome = kernel(*arguments)
            spent.append(time.perf_counter() - started)
            return outcome

        return call

    pcsrepro.solve("berlin52", "pcs", seconds=1)  # compile before wrapping
    with_parts = user_parts.with_parts  # it makes the function that calls PSA's kernel
    user_parts.with_parts = lambda *given, **named: timed(with_parts(*given, **named))
    for module, name in ((relinking, "_walk"), (vnd, "_drop_then_add"), (vnd, "_force_then_step")):
        setattr(module, name, timed(getattr(module, name)))
    seconds = pcsrepro.solve("berlin52", "pcs", seconds=5).seconds
    print(
        f"PCS on berlin52: {1 - sum(spent) / seconds:.0%} of the time is outside calls to kernels"
    )


if __name__ == "__main__":
    start_up()
    moves_a_second()
    python_share()
