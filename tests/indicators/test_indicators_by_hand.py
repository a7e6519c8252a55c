"""The quality indicators, on fronts that are small enough to check by hand."""

import numpy as np
import pytest

from pcsrepro import indicators


def test_indicators_by_hand():
    reference = np.array([(0, 0), (2, 3), (5, 8), (10, 10)])
    found = np.array([(0, 0), (2, 3), (6, 7), (12, 10)])
    assert indicators.hypervolume(reference, 10) == 3 * 3 + 5 * 8
    assert indicators.hypervolume_gap(found, reference) == pytest.approx(1 - (4 * 3 + 4 * 7) / 49)
    assert indicators.igd_plus(found, reference) == pytest.approx((np.hypot(0.1, 0.1) + 0.2) / 4)
    assert indicators.share_found(found, reference) == 0.5
