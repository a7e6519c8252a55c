"""Sliders that stay out of an unattended run."""

from collections.abc import Callable
from typing import Any

from IPython import get_ipython
from ipywidgets import interact


def sliders(draw: Callable[..., object], **controls: Any) -> None:
    """ipywidgets' `interact(draw, **controls)`, wherever there is somebody to move them.

    Under papermill it shows nothing. Its client answers `interact`'s output widget on the socket
    where it awaits the cell's reply, now and then misses that reply, and then waits for ever.

    >>> course.sliders(lambda size: print(size), size=(1, 10))
    """
    kernel = getattr(get_ipython(), "kernel", None)
    if kernel and kernel.get_parent()["content"].get("allow_stdin"):
        interact(draw, **controls)
