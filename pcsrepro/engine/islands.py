"""The island model: copies of a run search apart on several cores, and then merge their archives.

There is no migration between the islands, so a budget in evaluations gives a repeatable result.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from pcsrepro.engine.budget import Budget
from pcsrepro.engine.context import Context
from pcsrepro.engine.run import Run
from pcsrepro.engine.workspace import merge_archive

_SECONDS_BETWEEN_REPORTS = 0.02


def on_islands(
    run: Run,
    context: Context,
    jobs: int,
    search: Callable[[Run, Context, int], object],
    until: float = 1,
) -> None:
    """Call `search` in `jobs` threads, each with the run, the context and the number of an island.

    Each island starts from the archive of `run`. Together they may spend its budget up to the
    share `until`: they divide the evaluations among them, or each gets all the seconds.
    """
    budget, progress_before = context.budget, run.progress
    seconds = evaluations = None
    if budget.seconds:
        seconds = max(until * budget.seconds - run.seconds, 1e-9)
    if budget.evaluations:
        evaluations = max(int(until * budget.evaluations - run.evaluations) // jobs, 1)
    seeds = run.rng.integers(2**63, size=jobs).tolist()
    islands: dict[int, tuple[Run, Context]] = {}

    def search_island(number: int) -> None:
        own_budget = Budget(seconds, evaluations, within=budget)
        own_context = Context(context.formulation, own_budget, context.settings)
        # The run is made in this thread, because it seeds the thread's own random generators.
        own_run = run.in_context(own_context, seeds[number])
        islands[number] = own_run, own_context
        merge_archive(own_context.workspace, context.archive)
        try:
            search(own_run, own_context, number)
        except BaseException:
            budget.stop()
            raise

    try:
        with ThreadPoolExecutor(jobs) as pool:
            tasks = [pool.submit(search_island, number) for number in range(jobs)]
            while wait(tasks, timeout=_SECONDS_BETWEEN_REPORTS).not_done:
                if 0 in islands:
                    first_run, _ = islands[0]
                    gained = (until - progress_before) * first_run.progress
                    budget.show_progress(progress_before + gained)
    finally:
        for _, (_, island_context) in sorted(islands.items()):
            context.merge(island_context)
    for task in tasks:
        task.result()  # This raises an island's error, if it had one.
