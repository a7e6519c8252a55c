"""Show tables and sentences in a notebook, and save tables as CSV, Markdown and LaTeX.

Text is escaped for each format, so that a name is never taken for markup or for a formula.
"""

import re
import unicodedata

import pandas as pd
from IPython.display import HTML, Markdown, display

from pcsrepro.common.display import html_table, one_line
from pcsrepro.common.paths import PathLike, write_csv, write_lines

_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # At the start of a row, LaTeX would read these two as part of the line break.
    "*": "{*}",
}
_LATEX |= {"α": r"$\alpha$", "λ": r"$\lambda$", "≤": r"$\leq$", "≥": r"$\geq$", "−": "$-$"}
# The characters beyond ASCII that pdfLaTeX has in its default fonts.
_BASIC_FONTS = re.compile("(?![«»ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ])[¡-ſ–—‘’“”…€]")


def say(text: str) -> None:
    """Show a sentence that code has worked out, in the style of the notebook's prose.

    Parameters
    ----------
    text : str
        The sentence. It is shown as it is, and not read as Markdown.

    Examples
    --------
    >>> from pcsrepro import course
    >>> course.say(f"The front has {59} points.")
    <IPython.core.display.Markdown object>
    """
    display(Markdown(_markdown(text)))


def show_table(table: pd.DataFrame, caption: str = "") -> None:
    """Show a table in a notebook, without its index.

    Parameters
    ----------
    table : pandas.DataFrame
        The table. A missing value is left blank.
    caption : str, default ""
        The text above the table.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import course
    >>> course.show_table(pcsrepro.load("figure3").to_frame(), "Five cities")
    <IPython.core.display.HTML object>
    """
    display(HTML(html_table(caption, _rows(table), list(table.columns))))


def save_table(table: pd.DataFrame, stem: PathLike, caption: str = "") -> None:
    """Write a table as CSV, Markdown and LaTeX, without its index.

    Parameters
    ----------
    table : pandas.DataFrame
        The table. A missing value is left blank.
    stem : path
        The path of the three files, to which ``.csv``, ``.md`` and ``.tex`` are added.
    caption : str, default ""
        The caption of the Markdown and LaTeX tables. LaTeX numbers tables itself, so there an
        opening such as "Table I." is left out.

    Raises
    ------
    InputError
        If a file cannot be written.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import course
    >>> course.save_table(pcsrepro.load("figure3").to_frame(), "cities", "Five cities")
    """
    header = [str(title) for title in table.columns]
    rows = _rows(table)

    write_csv(f"{stem}.csv", [header, *rows])

    lines = [f"| {' | '.join(map(_markdown, row))} |" for row in (header, *rows)]
    lines.insert(1, "|" + "---|" * len(header))
    write_lines(f"{stem}.md", [_markdown(caption), "", *lines] if caption else lines)

    first, *rest = (" & ".join(map(_latex, row)) + r" \\" for row in (header, *rows))
    alignment = "l" * len(header)
    tabular = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", first, r"\hline", *rest]
    unnumbered = re.sub(r"^Table [IVX\d]+\. ", "", caption)
    opening = [r"\begin{table}", r"\centering", rf"\caption{{{_latex(unnumbered)}}}"]
    write_lines(f"{stem}.tex", [*opening, *tabular, r"\hline", r"\end{tabular}", r"\end{table}"])


def _rows(table: pd.DataFrame) -> list[list[str]]:
    return [
        ["" if pd.isna(cell) else str(cell) for cell in row]
        for row in table.itertuples(index=False)
    ]


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", one_line(text))


def _latex(text: str) -> str:
    return "".join(map(_latex_character, unicodedata.normalize("NFC", one_line(text))))


def _latex_character(character: str) -> str:
    """Escape a character. If pdfLaTeX lacks it, only XeLaTeX and LuaLaTeX get it as it is."""
    if character in _LATEX or character.isascii() or _BASIC_FONTS.match(character):
        return _LATEX.get(character, character)
    # pdfLaTeX, which has no \Umathcode, shows the code point instead.
    return rf"\ifdefined\Umathcode{{{character}}}\else{{[U+{ord(character):04X}]}}\fi{{}}"
