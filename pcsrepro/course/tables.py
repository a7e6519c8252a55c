"""Tables and sentences for readers. A user's text stays text in each format."""

import re
import unicodedata

import pandas as pd
from IPython.display import HTML, Markdown, display

from pcsrepro._display import html_table, one_line
from pcsrepro.files.paths import PathLike, write_csv, write_lines

_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # or a row that starts with it is read as an argument of the row above
    "*": "{*}",
}
_LATEX |= {"α": r"$\alpha$", "λ": r"$\lambda$", "≤": r"$\leq$", "≥": r"$\geq$", "−": "$-$"}
# What pdfLaTeX can set in its default fonts, beyond ASCII.
_BASIC_FONTS = re.compile("(?![«»ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ])[¡-ſ–—‘’“”…€]")


def say(text: str) -> None:
    """Show `text` that was worked out by code, as part of a notebook's prose.

    >>> course.say(f"The front has {59} points.")
    <IPython.core.display.Markdown object>
    """
    display(Markdown(_markdown(text)))


def show_table(table: pd.DataFrame, caption: str = "") -> None:
    """Show `table` in a notebook under its `caption`, without its index.

    >>> course.show_table(pcsrepro.load("figure3").to_frame(), "Five cities")
    <IPython.core.display.HTML object>
    """
    display(HTML(html_table(caption, _rows(table), list(table.columns))))


def save_table(table: pd.DataFrame, stem: PathLike, caption: str = "") -> None:
    """Write `table` to `stem`.csv, .md and .tex. The last two carry the `caption`.

    >>> course.save_table(pcsrepro.load("figure3").to_frame(), "cities", "Five cities")
    """
    header, rows = [str(title) for title in table.columns], _rows(table)

    write_csv(f"{stem}.csv", [header, *rows])

    lines = [f"| {' | '.join(map(_markdown, row))} |" for row in (header, *rows)]
    lines.insert(1, "|" + "---|" * len(header))
    write_lines(f"{stem}.md", [_markdown(caption), "", *lines] if caption else lines)

    first, *rest = (" & ".join(map(_latex, row)) + r" \\" for row in (header, *rows))
    tabular = [rf"\begin{{tabular}}{{{'l' * len(header)}}}", r"\hline", first, r"\hline", *rest]
    opening = [r"\begin{table}", r"\centering", rf"\caption{{{_latex(caption)}}}"]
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
    """Where pdfLaTeX has no glyph it shows the code point; XeLaTeX and LuaLaTeX get the text."""
    if character in _LATEX or character.isascii() or _BASIC_FONTS.match(character):
        return _LATEX.get(character, character)
    return rf"\ifdefined\Umathcode{{{character}}}\else{{[U+{ord(character):04X}]}}\fi{{}}"
