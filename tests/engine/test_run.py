import pytest

import pcsrepro
from pcsrepro import parts


def test_a_method_is_handed_the_public_class_on_every_island():
    seen = []
    pcsrepro.solve("figure3", lambda run: seen.append(type(run)), evaluations=10, jobs=2)
    assert seen == [parts.Run, parts.Run]


def test_the_islands_counters_are_added_up():
    result = pcsrepro.solve("figure3", lambda run: run.record("mine", times=3), jobs=2)
    assert result.counters["mine"] == 6


def test_a_part_cannot_replace_the_workspace():
    with pytest.raises(AttributeError):
        parts.Run("figure3").workspace = None
