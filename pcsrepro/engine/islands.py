"""The island model: copies of a run work apart on several cores, then pool their archives."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from pcsrepro.engine.run import Run
from pcsrepro.engine.workspace import absorb


class _Delegated(threading.local):
    seconds = 0.0


_delegated = _Delegated()


def core_seconds() -> float:
    """Processor time that this thread has had, counting one island's while it waited for them."""
    return time.thread_time() + _delegated.seconds


def on_islands(run: Run, jobs: int, search: Callable[[Run, int], object], until: float = 1) -> None:
    """Call `search(island, number)` in `jobs` threads, with the budget up to progress `until`.

    Each island starts from the run's archive. They share out evaluations, and all get the seconds.
    Nothing passes between them, so a budget of evaluations stays repeatable.
    """
    seeds = run.rng.integers(2**63, size=jobs).tolist()
    options: dict[str, Any] = {"settings": run.settings, "_parent": run}
    options["_formulation"] = run.formulation
    if run.budget.seconds:
        options["seconds"] = max(until * run.budget.seconds - run.seconds, 1e-9)
    if run.budget.evaluations:
        left = int(until * run.budget.evaluations - run.evaluations)
        options["evaluations"] = max(left // jobs, 1)
    islands: dict[int, Run] = {}

    def work(number: int) -> float:
        started = core_seconds()
        # Made in its own thread, since each thread has its own random generators to seed.
        islands[number] = island = type(run)(run.instance, seed=seeds[number], **options)
        absorb(island.workspace, run.archive)
        try:
            search(island, number)
        except BaseException:
            run.budget.stop()
            raise
        return core_seconds() - started

    before = run.progress
    try:
        with ThreadPoolExecutor(jobs) as pool:
            tasks = [pool.submit(work, number) for number in range(jobs)]
            while wait(tasks, timeout=0.02).not_done:
                if 0 in islands:
                    run.budget.show_progress(before + (until - before) * islands[0].progress)
    finally:
        for _, island in sorted(islands.items()):
            absorb(run.workspace, island.archive)
            for tally in ("evaluations", "thinned"):
                run.archive.state[tally] += island.archive.state[tally]
            for event, count in island.recorder.counters.items():
                run.recorder.counters[event] += count
    _delegated.seconds += max(task.result() for task in tasks)
