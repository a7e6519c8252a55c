"""The plots of many runs."""

import numpy as np
import pandas as pd
import pytest

import pcsrepro
from pcsrepro import plots


def test_an_attainment_difference_has_the_right_sign(burma14):
    exact = pcsrepro.reference_front(burma14)
    ax = plots.plot_attainment_difference({"psa": [exact[:1], exact], "pcs": [exact, exact]}, exact)
    assert set(np.unique(ax.images[0].get_array())) == {0, 0.5}


def test_a_logarithmic_axis_of_gaps_starts_just_below_zero():
    gaps = [0, 2e-5, 4e-5, 0.01, 0.02, 0.03]
    runs = pd.DataFrame({"instance": "a", "method": ["pcs+"] * 3 + ["pcs"] * 3, "gap": gaps})
    assert plots.plot_gaps(runs).get_xlim() == pytest.approx((-3e-6, 0.06))
