"""A Sphinx extension: readable signatures and working links in the API reference."""

import re
from typing import Any

from sphinx.application import Sphinx


def shorten_signature(*event: Any) -> tuple[str, str] | None:
    *_, arguments, returned = event
    if not arguments:
        return None
    # A default that is a function, compiled or not, goes by its name.
    arguments = re.sub(r"_Kernel\((<.+?>)\)", r"\1", arguments)
    arguments = re.sub(r"<function (\w+)>", r"\1", arguments)
    return arguments, returned


def link_to_the_manual(*event: Any) -> None:
    *_, lines = event
    lines[:] = [re.sub(r"\bdocs/([\w-]+)\.md", r":doc:`/docs/\1`", line) for line in lines]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", shorten_signature)
    app.connect("autodoc-process-docstring", link_to_the_manual)
