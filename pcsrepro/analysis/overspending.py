"""Warn when a method spent more than its budget, which makes a comparison unfair."""

from collections.abc import Iterable, Mapping
from typing import Any

UNFAIR = "not a fair test"
TOLERATED_SHARE = 1.1  # A method stops only at its first check after the budget has run out.
_TOLERATED_SECONDS = 0.05  # The operating system may pause a run for this long.


def budget_warning(runs: Iterable[tuple[Any, Mapping[str, Any]]]) -> str:
    """Return a warning if a run overspent its budget, and otherwise an empty string.

    Each item is a run, with the attributes ``seconds`` and ``evaluations``, and its budget.
    """
    largest_share = 0.0
    for run, budget in runs:
        if budget.get("evaluations") and run.evaluations > budget["evaluations"]:
            largest_share = max(largest_share, run.evaluations / budget["evaluations"])
        if budget.get("seconds") and run.seconds > budget["seconds"] + _TOLERATED_SECONDS:
            largest_share = max(largest_share, run.seconds / budget["seconds"])
    if largest_share > TOLERATED_SHARE:
        return f"{UNFAIR}: it spent up to {largest_share:.3g} times its budget"
    return ""


def joined(*warnings: str) -> str:
    """Join the warnings that are not empty."""
    return "; ".join(warning for warning in warnings if warning)
