"""Fronts forming, side by side."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.animation import FuncAnimation

from pcsrepro._errors import InputError
from pcsrepro.engine.result import Result
from pcsrepro.files.paths import PathLike, replacing
from pcsrepro.model.front import Front
from pcsrepro.plots.style import DARK, axes, draw_reference, method_label, styles

_FRAMES = 24


def save_animation(results: Mapping[str, Result], reference: Front, path: PathLike) -> None:
    """Write to `path` a GIF of fronts forming below `reference`, with PSA's sample as crosses.

    :param results: traced runs by their labels, one a panel.

    >>> result = pcsrepro.solve("figure3", "psa", evaluations=999, trace=True)
    >>> course.save_animation({"psa": result}, pcsrepro.reference_front("figure3"), "psa.gif")
    """
    histories = [result.trace.snapshots for result in results.values() if result.trace]
    if len(histories) < len(results):
        raise InputError("an animation needs runs made with trace=True")
    figure, panels = plt.subplots(1, len(results), figsize=(8, 3.2), squeeze=False, layout="none")
    figure.subplots_adjust(left=0.09, right=0.98, bottom=0.15, wspace=0.25)

    def draw(share: float) -> list[plt.Artist]:
        for ax, history, (label, (colour, marker)) in zip(
            panels[0], histories, styles(results).items(), strict=True
        ):
            spent = share * history[-1].evaluations
            now = next((s for s in history if s.evaluations >= spent), history[-1])
            ax.clear()
            draw_reference(ax, reference)
            ax.plot(*now.front.T, marker, color=colour, markersize=3, label="archive")
            if now.sample is not None:
                ax.plot(*now.sample[:, :2].T, "x", color=DARK, markersize=5, label="PSA's sample")
            title = f"{method_label(label)}: {share:.0%} of the budget"
            axes(ax, xlabel="travel cost", ylabel="prize", title=title)
            ax.set(xlim=(0, 3.5 * reference[-1].cost), ylim=(0, 1.05 * reference[-1].prize))
            ax.legend(loc="lower right", fontsize=8, frameon=False)
        return []

    shares = [*np.linspace(0, 1, _FRAMES) ** 1.3, 1, 1, 1]  # linger on the end
    # Or saving the first frame would switch a notebook's automatic layout back on.
    without_layout = plt.rc_context({"figure.constrained_layout.use": False})
    plt.close(figure)  # it can still be drawn, and no notebook shows it
    with replacing(path, ".gif") as scratch, without_layout:  # Pillow goes by the suffix
        FuncAnimation(figure, draw, shares).save(scratch, "pillow", fps=3, dpi=72)
