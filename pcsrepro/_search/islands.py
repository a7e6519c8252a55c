"""One search on several cores: copies of a run work apart, then pool their archives."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from pcsrepro._kernels.workspace import absorb
from pcsrepro._search.run import Run

_POLL_SECONDS = 0.02


def on_islands(run: Run, jobs: int, search: Callable[[Run, int], None], until: float = 1.0) -> None:
    """Call `search(island, number)` in `jobs` threads, with the budget up to progress `until`.

    Each island starts from the run's archive. They share out evaluations, and all get the seconds.
    Nothing passes between them meanwhile, so a budget of evaluations stays repeatable.
    """
    seeds = run.rng.integers(2**63, size=jobs).tolist()
    seconds = run._seconds and max(until * run._seconds - run.seconds, 1e-9)
    evaluations = run._evaluations and max(
        int(until * run._evaluations - run.evaluations) // jobs, 1
    )
    islands: dict[int, Run] = {}

    def work(number: int) -> None:
        # Made in its own thread, since each thread has its own random generators to seed.
        islands[number] = island = Run(
            run.instance,
            seconds=seconds,
            evaluations=evaluations,
            seed=seeds[number],
            settings=run.settings,
            _problem=run._work.problem,
        )
        island._stop = run._stop
        absorb(island._work, run._archive)
        try:
            search(island, number)
        except BaseException:
            run._stop.set()
            raise

    before = run.progress
    try:
        with ThreadPoolExecutor(jobs) as pool:
            tasks = [pool.submit(work, number) for number in range(jobs)]
            while wait(tasks, _POLL_SECONDS).not_done:
                if run._on_progress and 0 in islands:
                    run._on_progress(before + (until - before) * islands[0].progress)
    finally:
        for _, island in sorted(islands.items()):
            absorb(run._work, island._archive)
            for tally in ("evaluations", "thinned"):
                run._archive.state[tally] += island._archive.state[tally]
            run._counters.update(island._counters)
    for task in tasks:
        task.result()
