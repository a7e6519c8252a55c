"""The objects that stand behind a `Run`, for the code that starts runs and collects their results.

`solve`, the islands and our own methods hold a context. The paper's parts, and users' parts, get
only the run.
"""

from pcsrepro.engine.budget import Budget
from pcsrepro.engine.formulation import Formulation
from pcsrepro.engine.settings import Settings
from pcsrepro.engine.trace import Recorder
from pcsrepro.engine.user_parts import CompiledHelper
from pcsrepro.engine.workspace import merge_archive, new_workspace
from pcsrepro.model import Instance


class Context:
    """The formulation, budget and settings of one run, with a new workspace and recorder."""

    def __init__(self, formulation: Formulation, budget: Budget, settings: Settings) -> None:
        self.formulation, self.budget, self.settings = formulation, budget, settings
        self.recorder = Recorder()
        self.workspace = new_workspace(
            formulation.problem, settings.max_points, formulation.prize_slack
        )
        self.archive = self.workspace.archive

    def merge(self, other: "Context") -> None:
        """Take over the tours and the counts of another run on the same formulation."""
        merge_archive(self.workspace, other.archive)
        self.archive.add_counts_of(other.archive)
        for event, count in other.recorder.counters.items():
            self.recorder.counters[event] += count


def new_context(instance: Instance, budget: Budget, settings: Settings) -> Context:
    """Formulate the instance for the method whose settings these are, and make its context."""
    CompiledHelper.forget_stale_code()
    return Context(settings.formulate(instance), budget, settings)
