"""The units in which PSA weighs cost against prize. Raw is the paper's; normalised is ours."""

from typing import NamedTuple

from pcsrepro._errors import notice
from pcsrepro.engine.formulation import Formulation

UNITS = ("raw", "normalised")
# The paper's instances, for which its temperatures were chosen, have about these.
_MEAN_LEG, _MEAN_PRIZE = 200, 50


class Scales(NamedTuple):
    """What the SL rule and the weights' update multiply a change in each objective by."""

    cost: float
    prize: float


def scales_for(formulation: Formulation, units: str) -> Scales:
    if units == "raw":
        return Scales(1.0, 1.0)
    leg, prize = formulation.typical_step
    return Scales(
        float(_MEAN_LEG / (leg or _MEAN_LEG)), float(_MEAN_PRIZE / (prize or _MEAN_PRIZE))
    )


def doubt_raw_units(formulation: Formulation) -> None:
    cost, prize = scales_for(formulation, "normalised")
    # Within these limits, PSA's gap on berlin52 stays within about twice its usual size.
    if not (1 / 5 <= cost / prize <= 50 and 1e-4 <= cost <= 100):
        found = f"{_MEAN_LEG / cost:.3g} and {_MEAN_PRIZE / prize:.3g}"
        notice(
            f"raw units suit legs of about {_MEAN_LEG} and prizes of about {_MEAN_PRIZE}, but "
            f"{formulation.instance.name} has {found}; psa and pcs may do far better with "
            '--units normalised (units="normalised")'
        )
