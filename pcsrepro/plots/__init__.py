"""Plots of maps, fronts and experiments. Each function draws one plot, and returns its axes.

A method has the same colour and marker in every plot.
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
