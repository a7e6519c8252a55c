"""Sphinx's settings. build.py gathers the sources."""

import re
import sys
from pathlib import Path

from sphinx.application import Sphinx

import pcsrepro

sys.path.append(str(Path(__file__).parent))

project, release, author = "pcsrepro", pcsrepro.__version__, "the pcsrepro developers"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.githubpages",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
    "course_pages",
    "docstrings",
    "file_pages",
]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_code_prompt_show = "Show the drawing code"
nb_code_prompt_hide = "Hide the drawing code"

default_role = "py:obj"  # so `solve` in a docstring is a link
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"  # The docstrings give the types, in words.
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
python_maximum_signature_line_length = 80

# From an example, the button copies the code without its prompts and its output.
copybutton_prompt_text = r">>> |\.\.\.(?: |$)"
copybutton_prompt_is_regexp = True
copybutton_selector = ":not(.output) > div.highlight > pre"

html_theme = "sphinx_book_theme"
html_title = f"pcsrepro {release}"
html_theme_options = {"use_fullscreen_button": False, "navbar_persistent": []}
html_context = {"default_mode": "auto"}  # light or dark, as the device is
html_show_copyright = False
html_domain_indices = html_use_index = False
html_favicon = "static/favicon.svg"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["book.js"]


def drop_anchors(app: Sphinx, name: str, source: list[str]) -> None:
    """They are there for JupyterLab. Here each heading has that id already."""
    source[0] = re.sub(r'^<a id="[\w-]+"></a>$', "", source[0], flags=re.MULTILINE)


def setup(app: Sphinx) -> None:
    app.connect("source-read", drop_anchors)
