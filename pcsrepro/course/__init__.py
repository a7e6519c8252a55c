"""What the notebooks need besides the methods: their set-up, tables and the paper's figures."""

from typing import TYPE_CHECKING

from pcsrepro.analysis.store import file_stem
from pcsrepro.common.extras import getattr_offering
from pcsrepro.course.animation import save_animation
from pcsrepro.course.assignments import assignment_checks
from pcsrepro.course.cells import save_cells
from pcsrepro.course.diagrams import plot_flowchart, plot_representation
from pcsrepro.course.front_figure import comparison_figure
from pcsrepro.course.method_files import load_methods
from pcsrepro.course.notebook import colours, markers, sliders, start
from pcsrepro.course.player import play
from pcsrepro.course.reproduction import (
    median_fronts,
    protocol_runs,
    quality_table,
    runs_to_redraw,
    time_table,
)
from pcsrepro.course.tables import save_table, say, show_table

if TYPE_CHECKING:
    from pcsrepro.beyond.verdict.report import study_report
else:  # A type checker that saw this would accept any misspelt name.
    __getattr__ = getattr_offering("study_report", __name__)

__all__ = [
    "assignment_checks",
    "colours",
    "comparison_figure",
    "file_stem",
    "load_methods",
    "markers",
    "median_fronts",
    "play",
    "plot_flowchart",
    "plot_representation",
    "protocol_runs",
    "quality_table",
    "runs_to_redraw",
    "save_animation",
    "save_cells",
    "save_table",
    "say",
    "show_table",
    "sliders",
    "start",
    "study_report",
    "time_table",
]


def __dir__() -> list[str]:
    return __all__
