"""Runs on a user's own problem, as the table that `Comparison` tests."""

from collections.abc import Iterable, Mapping
from typing import Any

import moocore
import numpy as np
import pandas as pd

from pcsrepro import indicators
from pcsrepro._errors import InputError

OVERSPENT = 1.1  # a method stops at its next check after the budget, so a little more is no fault


def table_of_archives(runs: Mapping[str, Iterable[Any]], reference: Any) -> pd.DataFrame:
    """A row a run, with a `warning` where a method's runs cannot be compared fairly."""
    fronts = {str(label): _points_of_runs(label, own) for label, own in runs.items()}
    everything = [points for own in fronts.values() for points, _ in own]
    if len({points.shape[1] for points in everything}) != 1:
        raise InputError("a comparison needs runs, all with the same number of objectives")
    if reference is None:
        reference = moocore.filter_dominated(np.vstack(everything))
    elif isinstance(reference, np.ndarray | list):
        reference = np.array(reference, float)
        if not moocore.is_nondominated(reference, keep_weakly=True).all():
            raise InputError("the reference has dominated points; negate what is maximised")
    least = np.fmin.reduce([spent for own in fronts.values() for _, spent in own])
    rows = []
    for label, own in fronts.items():
        warning = ""
        if (most := max(spent for _, spent in own) / least) > OVERSPENT:
            warning = f"not a fair test: it spent {most:.3g} times the evaluations of another run"
        elif len(own) > 1 and len({points.tobytes() for points, _ in own}) == 1:
            warning = "its runs are all the same; did each have a seed of its own?"
        for points, spent in own:
            row = {"instance": "the problem", "method": label, "evaluations": spent}
            row["gap"] = indicators.hypervolume_gap(points, reference, minimise=True)
            row["igd_plus"] = indicators.igd_plus(points, reference, minimise=True)
            row["share_found"] = indicators.share_found(points, reference, minimise=True)
            rows.append(row | {"warning": warning})
    return pd.DataFrame(rows)


def _points_of_runs(label: str, runs: Any) -> list[tuple[np.ndarray, float]]:
    """Each run's points, and its evaluations if it knows them."""
    listed = list(runs) if np.iterable(runs) else []
    is_run = [hasattr(run, "solutions") or getattr(run, "ndim", 0) == 2 for run in listed]
    if not listed or not all(is_run):
        raise InputError(f"{label}: give a list of runs, each an archive or an array of points")
    return [(getattr(run, "points", run), getattr(run, "evaluations", np.nan)) for run in listed]
