"""Numbers and text as people see them."""

import html
import re
from collections.abc import Iterable, Sequence


def plain_number(value: float) -> int | float:
    """Whole values as ints, so that they print without a decimal point."""
    return int(value) if float(value).is_integer() else float(value)


def tidy_sum(total: float) -> int | float:
    """A sum without its rounding noise, so that 0.1 + 0.2 fits within a limit of 0.3."""
    return plain_number(total if float(total).is_integer() else float(f"{total:.13g}"))


def counted(count: int, one: str, many: str) -> str:
    return f"{count} {one if count == 1 else many}"


def listed(labels: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(map(repr, labels[:most]))
    return shown if len(labels) <= most else f"{shown} and {len(labels) - most} more"


def indicator_text(value: float, decimals: int, style: str = "%") -> str:
    """`value` to these decimals, or to more where it would pass for a perfect 0 or 100%."""
    texts = [f"{value:.{places}{style}}" for places in range(decimals, 9)]  # beyond lies noise
    return next((text for text in texts if float(text.rstrip("%")) not in (0, 100)), texts[0])


def one_line(text: str) -> str:
    """`text` without the line breaks and control codes that a terminal would act on."""
    return "".join(character if character.isprintable() else " " for character in text)


def spreadsheet_text(text: str) -> str:
    """`text` on one line, with an apostrophe to keep a spreadsheet from running it as a formula.

    In many countries a spreadsheet also starts a new cell at each semicolon.
    """
    is_number = re.fullmatch(r"[+-]?[\d.]+(e[+-]?\d+)?%?", text)
    return text if is_number else re.sub(r"(^|;)(?= *[=+@-])", r"\1'", one_line(text))


def html_text(text: object) -> str:
    # Jupyter typesets what stands between two dollar signs, unless they are in separate elements.
    return html.escape(str(text)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def html_table(title: str, rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> str:
    def line(cells: Sequence[object], tag: str) -> str:
        inner = "".join(f'<{tag} style="text-align:left">{html_text(c)}</{tag}>' for c in cells)
        return f"<tr>{inner}</tr>" if cells else ""

    body = "".join(line(row, "td") for row in rows)
    table = f'<table style="margin-left:0">{line(header, "th")}{body}</table>'
    return f"<p><b>{html_text(title)}</b></p>{table}"
