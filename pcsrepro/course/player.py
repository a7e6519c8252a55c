"""A picture that the reader moves, step by step.

Every frame is drawn when the cell runs, and is stored in the cell's output. So the controls need no
kernel, and work alike in JupyterLab, in a notebook that papermill ran, and on the website.
"""

import base64
import html
import io
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from pcsrepro.common.display import html_text
from pcsrepro.common.errors import InputError, number_within

_MOST_FRAMES = 100  # of one sequence, so that an endless one ends
_SHADES = 17 * np.round(np.arange(256) / 17).astype(np.uint8)  # the nearest of 0, 17, ..., 255


class _Frame(NamedTuple):
    figure: Figure
    caption: str


def play(
    frames: Iterable[str] | Mapping[str, Iterable[str]], *, still: str = "", seconds: float = 2.5
) -> None:
    """Show a sequence of figures, with controls to step, play, pause and go back.

    All the frames get the same layout, and axes that fit them all, unless you set limits yourself.

    Parameters
    ----------
    frames : iterable of str, or mapping of str to those
        A generator that draws a new figure for each step, and then yields the step's caption. Only
        its first 100 steps are shown. Give several by their labels for a menu to choose from.
    still : str, default ""
        Words from the caption of the frame to show in print, and wherever scripts do not run. The
        first frame that has them is taken. Without such a frame, the last is taken.
    seconds : float, default 2.5
        How long each frame stays while the sequence plays.

    Raises
    ------
    InputError
        If there is no frame, a step lacks its figure or its caption, or the figures differ in
        their size or their number of panels.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import course
    >>> def tours():
    ...     for tour in pcsrepro.reference_front("figure3")[:3]:
    ...         tour.plot()
    ...         yield f"This tour collects {tour.prize}."
    >>> course.play(tours())
    <a picture in 3 steps: This tour collects 140.>
    """
    seconds = number_within("seconds", seconds, 0)
    labelled = frames if isinstance(frames, Mapping) else {"": frames}
    sequences = {str(label): _drawn(steps) for label, steps in labelled.items()}
    if not sequences or not all(sequences.values()):
        raise InputError("there is nothing to play: draw a figure, and then yield its caption")
    first = next(iter(sequences.values()))
    chosen = next((frame for frame in first if still and still in frame.caption), first[-1])
    _align([frame.figure for sequence in sequences.values() for frame in sequence], chosen.figure)
    stored = [(label, _as_changes(sequence)) for label, sequence in sequences.items()]
    picture = _encoded(Image.fromarray(_pixels(chosen.figure)).convert("RGB"), "png")
    display(_Player(picture, chosen.caption, stored, seconds))


def _drawn(steps: Iterable[str]) -> list[_Frame]:
    """Run the reader's code, and take from pyplot the figure that each step has drawn."""
    if callable(steps):
        raise InputError("call the function that draws the frames, as in course.play(frames())")
    frames = []
    earlier = set(plt.get_fignums())
    for caption in islice(steps or (), _MOST_FRAMES + 1):
        if len(set(plt.get_fignums()) - earlier) != 1 or not isinstance(caption, str):
            raise InputError("each step must draw one new figure, and then yield its caption")
        frames.append(_Frame(plt.gcf(), caption))
        plt.close()
    if len(frames) > _MOST_FRAMES:
        figure, caption = frames[_MOST_FRAMES - 1]
        frames[_MOST_FRAMES - 1 :] = [
            _Frame(figure, f"{caption} (No more than {_MOST_FRAMES} steps are shown.)")
        ]
    return frames


def _align(figures: list[Figure], model: Figure) -> None:
    """Give the figures common limits and the layout of `model`, so that only the data move."""
    if len({(*figure.get_size_inches(), len(figure.axes)) for figure in figures}) > 1:
        raise InputError("all the frames must have the same size, and the same number of panels")
    for panels in zip(*(figure.axes for figure in figures), strict=True):
        extents = [ax.dataLim for ax in panels if np.isfinite(ax.dataLim.extents).all()]
        if extents:
            corners = Bbox.union(extents).get_points()
            for ax in panels:
                ax.update_datalim(corners)
                ax.autoscale_view()
    _pixels(model)  # Drawing a figure works out its layout.
    for figure in figures:
        figure.set_layout_engine("none")
        for ax, placed in zip(figure.axes, model.axes, strict=True):
            ax.set_position(placed.get_position(original=True))


def _pixels(figure: Figure) -> np.ndarray:
    """Draw a figure. Its smoothed edges get fewer shades, which halves the size of the notebook."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    colours = pixels.view(np.uint32)
    is_flat = (colours == np.roll(colours, 1, axis=0)) & (colours == np.roll(colours, 1, axis=1))
    return np.where(is_flat, pixels, _SHADES[pixels])


def _as_changes(frames: list[_Frame]) -> list[dict[str, str]]:
    """Keep of each frame only the pixels that differ from the one before, to save space."""
    stored = []
    before = None
    for figure, caption in frames:
        pixels = _pixels(figure).view(np.uint32)  # one number for each pixel
        changes = np.where(pixels == before, 0, pixels) if before is not None else pixels
        image = Image.fromarray(changes.view(np.uint8))
        stored.append({"caption": caption, "changes": _encoded(image, "webp", lossless=True)})
        before = pixels
    return stored


def _encoded(image: Image.Image, kind: str, **options: Any) -> str:
    file = io.BytesIO()
    image.save(file, kind, **options)
    return base64.b64encode(file.getvalue()).decode()


@dataclass(repr=False)
class _Player:
    """The cell's output. A viewer that runs no scripts shows the still picture and its caption."""

    still: str
    caption: str
    sequences: list[tuple[str, list[dict[str, str]]]]
    seconds: float

    def __repr__(self) -> str:
        return f"<a picture in {len(self.sequences[0][1])} steps: {self.caption}>"

    def _repr_png_(self) -> tuple[str, dict[str, str]]:
        return self.still, {"alt": self.caption}

    def _repr_html_(self) -> str:
        script = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
        return (
            f'<step-player data-sequences="{html.escape(json.dumps(self.sequences))}" '
            f'data-seconds="{self.seconds}" data-lm-suppress-shortcuts="true">'
            f'<img src="data:image/png;base64,{self.still}" alt="{html.escape(self.caption)}">'
            f"<p>{html_text(self.caption)}</p>"
            '<p slot="none"><i>To move this picture, run the notebook.</i></p>'
            f"</step-player><script>{script}</script>"
        )
