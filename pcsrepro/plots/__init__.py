"""One plot a function. Each draws on `ax`, or on a new figure, and returns the axes.

They read instances, fronts and tables without importing their classes, so those can call them.
"""

from pcsrepro.plots.fronts import plot_attainment_difference, plot_fronts, plot_shortfall
from pcsrepro.plots.maps import plot_map
from pcsrepro.plots.runs import plot_convergence, plot_gap_by_budget, plot_gaps
from pcsrepro.plots.style import save_figure

__all__ = [
    "plot_attainment_difference",
    "plot_convergence",
    "plot_fronts",
    "plot_gap_by_budget",
    "plot_gaps",
    "plot_map",
    "plot_shortfall",
    "save_figure",
]
