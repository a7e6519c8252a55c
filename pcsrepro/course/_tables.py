"""Tables and sentences for readers. A user's text stays text in each format."""

import re
from pathlib import Path

import pandas as pd
from IPython.display import HTML, Markdown, display

from pcsrepro._display import html_table, one_line
from pcsrepro._files import PathLike, write_text

_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # or a row that starts with it is read as an argument of the row above
    "*": "{*}",
    "α": r"$\alpha$",
    "λ": r"$\lambda$",
}


def say(text: str) -> None:
    """Show a sentence that was worked out by code, as part of the prose."""
    display(Markdown(_markdown(text)))


def show_table(table: pd.DataFrame, caption: str = "") -> None:
    display(HTML(html_table(caption, _rows(table), list(table.columns))))


def save_table(table: pd.DataFrame, stem: PathLike, caption: str = "") -> None:
    """Write `stem`.csv, .md and .tex. The last two carry the caption."""
    header, rows = [str(title) for title in table.columns], _rows(table)
    stem = Path(stem)

    inert = pd.DataFrame(
        [map(_spreadsheet, row) for row in rows], columns=[*map(_spreadsheet, header)]
    )
    write_text(f"{stem}.csv", inert.to_csv(index=False, lineterminator="\n"))

    lines = [f"| {' | '.join(map(_markdown, row))} |" for row in (header, *rows)]
    lines.insert(1, "|" + "---|" * len(header))
    write_text(
        f"{stem}.md", "\n".join([*([_markdown(caption), ""] if caption else []), *lines, ""])
    )

    first, *rest = (" & ".join(map(_latex, row)) + r" \\" for row in (header, *rows))
    tabular = [rf"\begin{{tabular}}{{{'l' * len(header)}}}", r"\hline", first, r"\hline", *rest]
    opening = [r"\begin{table}", r"\centering", rf"\caption{{{_latex(caption)}}}"]
    write_text(
        f"{stem}.tex",
        "\n".join([*opening, *tabular, r"\hline", r"\end{tabular}", r"\end{table}", ""]),
    )


def _rows(table: pd.DataFrame) -> list[list[str]]:
    return [
        ["" if pd.isna(cell) else str(cell) for cell in row]
        for row in table.itertuples(index=False)
    ]


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", one_line(text))


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in one_line(text))


def _spreadsheet(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the cell as a formula."""
    is_number = re.fullmatch(r"[+-]?[\d.]+(e[+-]?\d+)?%?", text)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) and not is_number else text
