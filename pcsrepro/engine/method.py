"""What `solve` needs to know of a method, and the messages that every method may have to give."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pcsrepro.common.errors import notice
from pcsrepro.engine.context import Context
from pcsrepro.engine.islands import on_islands
from pcsrepro.engine.run import Run
from pcsrepro.engine.settings import Settings
from pcsrepro.model import Instance

Claims = dict[str, Any]  # entries for the saved front, such as its status
Search = Callable[[Run, Context, int], Claims | None]


class Method(NamedTuple):
    """A method that `solve` can run."""

    settings: type[Settings]
    search: Search  # It fills the run's archive, with the given number of threads.
    ends_by_itself: bool = False  # If so, it gets no time limit by default.


def in_each_thread(function: Callable[[Run], object]) -> Search:
    """Make a search of a function that needs only a run. Each island then runs its own copy."""

    def search(run: Run, context: Context, jobs: int) -> None:
        had_time = run.progress < 1
        if jobs == 1:
            function(run)
        else:
            on_islands(run, context, jobs, lambda island_run, *_: function(island_run))
        if not had_time:
            warn_of_too_little_time(run, context)

    return search


def warn_of_too_little_time(run: Run, context: Context) -> None:
    """Give a notice that the time was up before the search had properly begun."""
    if context.budget.seconds and not context.budget.stopped:
        notice(
            f"{context.budget.seconds:g} s is too short to set up a search of "
            f"{len(run.instance):,} cities, so this front is far from the best"
        )


def wanted_route(instance: Instance) -> str:
    """Describe a feasible route, for the message that none was found."""
    goal = "visits the required cities" if instance.required else "reaches the end"
    return f"route that {goal} without a missing leg, and passes no city twice"
