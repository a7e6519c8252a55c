"""An animation of how the fronts of several runs form, side by side."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.animation import PillowWriter

from pcsrepro.common.errors import InputError
from pcsrepro.common.paths import PathLike, replacing
from pcsrepro.engine.result import Result
from pcsrepro.model.front import Front
from pcsrepro.plots.style import DARK, axes, draw_reference, method_label, styles

# The share of the budget that each frame shows. The frames are denser at the start, where the front
# changes most, and the last one is repeated so that the film pauses on it.
_FRAMES = [*np.linspace(0, 1, 24) ** 1.3, 1, 1, 1]


def save_animation(results: Mapping[str, Result], reference: Front, path: PathLike) -> None:
    """Write a GIF that shows how the front of each run forms.

    Each run has a panel with its archive and, as crosses, PSA's sample.

    Parameters
    ----------
    results : mapping of str to Result
        The runs by their labels. They must have been made with ``trace=True``.
    reference : Front
        The front to draw behind each archive. It also sets the limits of the axes.
    path : path
        The file to write. It is a GIF, whatever its name.

    Raises
    ------
    InputError
        If a run has no trace, or the file cannot be written.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import course
    >>> result = pcsrepro.solve("figure3", "psa", evaluations=999, trace=True)
    >>> course.save_animation({"psa": result}, pcsrepro.reference_front("figure3"), "psa.gif")
    """
    histories = {label: run.trace.snapshots for label, run in results.items() if run.trace}
    if len(histories) < len(results):
        raise InputError("an animation needs runs made with trace=True")
    figure, panels = plt.subplots(1, len(results), figsize=(8, 3.2), squeeze=False, layout="none")
    figure.subplots_adjust(left=0.09, right=0.98, bottom=0.15, wspace=0.25)
    plt.close(figure)  # It can still be drawn, and no notebook shows it.
    archives, samples = {}, {}
    for ax, (label, (colour, marker)) in zip(panels[0], styles(results).items(), strict=True):
        draw_reference(ax, reference)
        (archives[label],) = ax.plot([], [], marker, color=colour, markersize=3, label="archive")
        (samples[label],) = ax.plot([], [], "x", color=DARK, markersize=5)
        if any(snapshot.sample is not None for snapshot in histories[label]):
            samples[label].set_label("PSA's sample")
        axes(ax, xlabel="travel cost", ylabel="prize")
        ax.set(xlim=(0, 3.5 * reference[-1].cost), ylim=(0, 1.05 * reference[-1].prize))
        ax.legend(loc="lower right", fontsize=8, frameon=False)

    # Otherwise, saving the first frame would switch a notebook's automatic layout back on.
    without_layout = plt.rc_context({"figure.constrained_layout.use": False})
    writer = PillowWriter(fps=3)  # Pillow chooses the format by the suffix.
    with replacing(path, ".gif") as scratch, without_layout, writer.saving(figure, scratch, dpi=72):
        for share in _FRAMES:
            for ax, (label, history) in zip(panels[0], histories.items(), strict=True):
                spent = share * history[-1].evaluations
                now = next(snapshot for snapshot in history if snapshot.evaluations >= spent)
                archives[label].set_data(now.front.T)
                samples[label].set_data(([], []) if now.sample is None else now.sample[:, :2].T)
                ax.set_title(f"{method_label(label)}: {share:.0%} of the budget")
            writer.grab_frame()
