"""A Sphinx extension: sliders that need no kernel.

A notebook's cells tagged `slider` are run here, and a picture is drawn for every position of the
sliders that they pass to `course.sliders`. static/book.js shows the one that is chosen.
"""

import json
from collections.abc import Callable
from html import escape
from itertools import product
from pathlib import Path
from typing import Any
from unittest.mock import patch

import matplotlib.pyplot as plt
import nbformat
import numpy as np
from ipywidgets import FloatLogSlider, IntSlider
from sphinx.application import Sphinx

from pcsrepro import course

STOPS = 11  # of a continuous slider


def add_sliders(app: Sphinx, name: str, source: list[str]) -> None:
    if app.env.doc2path(name).suffix != ".ipynb":
        return
    notebook, variables = nbformat.reads(source[0], as_version=4), {"__name__": __name__}
    for cell in notebook.cells:
        if "slider" not in cell.metadata.get("tags", []):
            continue
        with patch.object(course, "sliders") as sliders, patch.object(plt, "show"):
            exec(cell.source, variables)
            plt.close("all")
            if sliders.called:
                (draw,), controls = sliders.call_args
                folder = Path(app.outdir, f"{name}-{cell.id}")
                draw_frames(draw, controls, folder)
                html = figure_html(controls, folder.name, cell.metadata.mystnb.image.alt)
                cell.outputs = [nbformat.v4.new_output("display_data", {"text/html": html})]
    source[0] = nbformat.writes(notebook)


def stops(slider: Any) -> list[float]:
    if isinstance(slider, IntSlider):
        return list(range(slider.min, slider.max + 1, slider.step))
    if isinstance(slider, FloatLogSlider):
        return np.logspace(slider.min, slider.max, STOPS, base=slider.base).tolist()
    return np.linspace(slider.min, slider.max, STOPS).tolist()


def draw_frames(draw: Callable[..., object], controls: dict[str, Any], folder: Path) -> None:
    """Write `3-7.png` for the first slider's stop 3 and the second's stop 7, and so on."""
    folder.mkdir(parents=True)
    for chosen in product(*(enumerate(stops(slider)) for slider in controls.values())):
        positions, values = zip(*chosen, strict=True)
        draw(**dict(zip(controls, values, strict=True)))
        plt.savefig(folder / f"{'-'.join(map(str, positions))}.png")
        plt.close("all")


def figure_html(controls: dict[str, Any], folder: str, alt: str) -> str:
    rows, starts = [], []
    for name, slider in controls.items():
        values = stops(slider)
        start = int(np.argmin(np.abs(np.array(values) - slider.value)))
        texts = [f"{value:,.0f}" if value >= 100 else f"{value:.3g}" for value in values]
        starts.append(str(start))
        rows.append(
            f"<label><span>{escape(slider.description or name)}</span>"
            f'<input type="range" max="{len(values) - 1}" value="{start}" autocomplete="off" '
            f'data-texts="{escape(json.dumps(texts))}"><output>{texts[start]}</output></label>'
        )
    picture = f'<img src="{folder}/{"-".join(starts)}.png" alt="{escape(alt)}">'
    return f'<div class="sliders" data-frames="{folder}">{"".join(rows)}{picture}</div>'


def setup(app: Sphinx) -> None:
    plt.switch_backend("agg")
    app.connect("source-read", add_sliders)
