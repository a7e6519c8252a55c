"""The units in which PSA weighs cost against prize.

Raw units are the paper's. Normalised units are ours: they rescale the data to the size of the
paper's instances, for which its temperatures were chosen.
"""

from typing import NamedTuple

from pcsrepro.common.errors import notice
from pcsrepro.engine.formulation import Formulation

UNITS = ("raw", "normalised")
_PAPERS_MEAN_EDGE = 200
_PAPERS_MEAN_PRIZE = 50


class Scales(NamedTuple):
    """The factors by which the SL rule and the update of the weights multiply each objective."""

    cost: float
    prize: float


def scales_for(formulation: Formulation, units: str) -> Scales:
    """Return the factors that bring the instance's costs and prizes into these units."""
    if units == "raw":
        return Scales(1.0, 1.0)
    edge, prize = formulation.mean_edge_and_prize
    return Scales(
        float(_PAPERS_MEAN_EDGE / edge) if edge else 1.0,
        float(_PAPERS_MEAN_PRIZE / prize) if prize else 1.0,
    )


def warn_of_raw_units(formulation: Formulation) -> None:
    """Give a notice if the data are so unlike the paper's that raw units will do badly."""
    cost, prize = scales_for(formulation, "normalised")
    # Within these limits, PSA's gap on berlin52 stays within about twice its usual size.
    if not (1 / 5 <= cost / prize <= 50 and 1e-4 <= cost <= 100):
        notice(
            f"raw units suit legs of about {_PAPERS_MEAN_EDGE} and prizes of about "
            f"{_PAPERS_MEAN_PRIZE}, but {formulation.instance.name} has "
            f"{_PAPERS_MEAN_EDGE / cost:.3g} and {_PAPERS_MEAN_PRIZE / prize:.3g}; psa and pcs may "
            'do far better with --units normalised (units="normalised")'
        )
