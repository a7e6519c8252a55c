"""A Sphinx extension: a page for each source file and table that the docs link to."""

import re
from pathlib import Path
from textwrap import indent

from sphinx.application import Sphinx


def title_of(table: str) -> str:
    """Return the first sentence of a table's caption, with its number if it has one."""
    number, sentence = re.match(r"(Table \w+\. )?(.+?)\.?(?:\. |\n)", table).groups("")
    return number + sentence


def as_page(app: Sphinx, name: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(name, base=False))
    if path.suffix == ".py":
        title = f"``{path.parent.name if path.stem == '__init__' else path.name}``"
        siblings = ".. toctree::\n   :glob:\n\n   *\n\n" if path.stem == "__init__" else ""
        code = f".. code-block:: python\n\n{indent(source[0], '   ')}\n"
        source[0] = f":orphan:\n:nosearch:\n\n{title}\n{'=' * len(title)}\n\n{code}{siblings}"
    elif path.parts[0] == "figures" and path.stem != "README":
        source[0] = f"---\norphan: true\n---\n\n# {title_of(source[0])}\n\n{source[0]}"


def setup(app: Sphinx) -> None:
    app.add_source_suffix(".py", "restructuredtext")
    app.connect("source-read", as_page)
