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


def test_the_objects_that_a_release_showed_can_still_be_read():
    run = parts.Run("figure3", evaluations=7)
    run.record("mine")
    with pytest.warns(DeprecationWarning, match="is deprecated") as caught:
        assert run.budget.evaluations == 7
        assert run.archive.scores().tolist() == [[0, 0]]
        assert run.recorder.counters["mine"] == 1
        assert run.formulation.instance is run.instance
    assert [warning.filename for warning in caught] == [__file__] * 4


@pytest.mark.parametrize("name", ["workspace", "archive", "budget", "recorder", "formulation"])
def test_a_part_cannot_replace_them(name):
    with pytest.raises(AttributeError):
        setattr(parts.Run("figure3"), name, None)
