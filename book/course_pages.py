"""A Sphinx extension: what the pages of the course need on the website alone."""

import re

from docutils import nodes
from sphinx.application import Sphinx


def prepare_the_exam(app: Sphinx, name: str, source: list[str]) -> None:
    """Add a line for the student's name, and mark the words that static/book.css does not print."""
    if name == "notebooks/exam":
        name_line = '<p class="only-in-print">Name:</p>\n'
        marked = re.sub(
            r" (Taught in .*)\*$", r'*<i class="not-in-print"> \1</i>', source[0], flags=re.M
        )
        source[0] = marked.replace("\n", f"\n\n{name_line}", 1)


def link_to_the_glossary(app: Sphinx, tree: nodes.document, name: str) -> None:
    if re.fullmatch(r"notebooks/\d\d-.*", name):
        link = nodes.reference("", "glossary", refuri="glossary.html", internal=True)
        line = nodes.paragraph("", "The ", link, nodes.Text(" explains the terms of this chapter."))
        tree.next_node(nodes.section).insert(1, nodes.container("", line, classes=["to-glossary"]))


def setup(app: Sphinx) -> None:
    app.connect("source-read", prepare_the_exam)
    app.connect("doctree-resolved", link_to_the_glossary)
