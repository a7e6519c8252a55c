"""The formatting of numbers and text for messages, spreadsheets and notebooks."""

import html
import re
from collections.abc import Iterable, Sequence


def plain_number(value: float) -> int | float:
    """Return a whole value as an int, so that it prints without a decimal point."""
    return int(value) if float(value).is_integer() else float(value)


def tidy_sum(total: float) -> int | float:
    """Round a fractional sum to 13 digits, so that 0.1 + 0.2 fits within a limit of 0.3."""
    return plain_number(total if float(total).is_integer() else float(f"{total:.13g}"))


def counted(count: int, one: str, many: str) -> str:
    """Return a count with the singular or the plural after it, as in "1 city" or "2 cities"."""
    return f"{count} {one if count == 1 else many}"


def listed(labels: Sequence[str], most: int = 8) -> str:
    """Quote the first `most` labels for a message, and say how many more there are."""
    shown = ", ".join(map(repr, labels[:most]))
    return shown if len(labels) <= most else f"{shown} and {len(labels) - most} more"


def indicator_text(value: float, decimals: int, style: str = "%") -> str:
    """Format `value` with these decimals, or with more if it would look like a perfect 0 or 100%.

    At most eight decimals are used, because a smaller difference is rounding error.
    """
    texts = [f"{value:.{places}{style}}" for places in range(decimals, 9)]
    return next((text for text in texts if float(text.rstrip("%")) not in (0, 100)), texts[0])


def budget_text(seconds: float | None, evaluations: int | None) -> str:
    """Return a run's budget in words, such as "2.5 s" or "2,000 evaluations"."""
    limits = []
    if seconds:
        limits.append(f"{plain_number(seconds)} s")
    if evaluations:
        limits.append(f"{int(evaluations):,} evaluations")
    return " or ".join(limits) or "no limit"


def one_line(text: str) -> str:
    """Replace line breaks and control codes, which a terminal would act on, with spaces."""
    return "".join(character if character.isprintable() else " " for character in text)


def spreadsheet_text(text: str) -> str:
    """Put `text` on one line, with an apostrophe before anything that would run as a formula.

    That includes text after a semicolon, where spreadsheets in many countries start a new cell.
    """
    is_number = re.fullmatch(r"[+-]?[\d.]+(e[+-]?\d+)?%?", text)
    return text if is_number else re.sub(r"(^|;)(?= *[=+@-])", r"\1'", one_line(text))


def html_text(text: object) -> str:
    """Escape text so that a notebook shows it literally, and not as HTML or mathematics."""
    # Jupyter typesets what stands between two dollar signs, unless they are in separate elements.
    return html.escape(str(text)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def html_table(title: str, rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> str:
    """Return a left-aligned HTML table under a bold title, with all of its text escaped."""

    def line(cells: Sequence[object], tag: str) -> str:
        inner = "".join(f'<{tag} style="text-align:left">{html_text(c)}</{tag}>' for c in cells)
        return f"<tr>{inner}</tr>" if cells else ""

    body = "".join(line(row, "td") for row in rows)
    table = f'<table style="margin-left:0">{line(header, "th")}{body}</table>'
    return f"<p><b>{html_text(title)}</b></p>{table}"
