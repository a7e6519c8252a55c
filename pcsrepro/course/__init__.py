"""What the notebooks need besides the methods: their set-up, tables and the paper's figures."""

from typing import TYPE_CHECKING, Any

from pcsrepro.analysis.store import file_stem
from pcsrepro.common.extras import extra as _extra
from pcsrepro.course.animation import save_animation
from pcsrepro.course.assignments import assignment_checks
from pcsrepro.course.diagrams import plot_flowchart, plot_representation
from pcsrepro.course.front_figure import comparison_figure
from pcsrepro.course.notebook import colours, markers, sliders, start
from pcsrepro.course.reproduction import median_fronts, protocol_runs, quality_table, time_table
from pcsrepro.course.tables import save_table, say, show_table

if TYPE_CHECKING:
    from pcsrepro.beyond.verdict.report import study_report

__all__ = [
    "assignment_checks",
    "colours",
    "comparison_figure",
    "file_stem",
    "markers",
    "median_fronts",
    "plot_flowchart",
    "plot_representation",
    "protocol_runs",
    "quality_table",
    "save_animation",
    "save_table",
    "say",
    "show_table",
    "sliders",
    "start",
    "study_report",
    "time_table",
]


def __getattr__(name: str) -> Any:
    if name == "study_report":
        return _extra(name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
