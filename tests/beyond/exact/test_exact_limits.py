"""`exact` keeps to its budget whatever HiGHS does, and refuses what is too large at once."""

import highspy
import numpy as np
import pytest
from oracles import assert_sound, pairs, random_instance

import pcsrepro
from pcsrepro import InputError, Instance
from pcsrepro._cli import main
from pcsrepro.beyond.exact import method


@pytest.fixture
def calls(monkeypatch):
    """The iterations and the seconds that each call of HiGHS was allowed."""
    allowed, run = [], highspy.Highs.run

    def noting_limits(highs):
        options = highs.getOptions()
        allowed.append((options.simplex_iteration_limit, options.time_limit - highs.getRunTime()))
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", noting_limits)
    return allowed


@pytest.fixture
def stalling(monkeypatch):
    status = highspy.HighsModelStatus.kIterationLimit
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda highs: status)


@pytest.mark.slow
def test_every_call_is_limited_on_prizes_that_make_the_simplex_method_stall(calls):
    rng = np.random.default_rng(1)
    places = rng.integers(0, 1000, (23, 2))
    costs = np.linalg.norm(places[:, None] - places, axis=2).round()
    instance = Instance.from_matrix(costs, [0, *(10 ** rng.uniform(0, 12, 22)).round()])
    assert_sound(instance, pcsrepro.solve(instance, "exact", seconds=3).front)
    iterations, seconds = np.max(calls, axis=0)
    assert iterations <= 2000 and seconds < 1.001


def test_a_stalled_programme_leaves_its_interval_open(stalling, caplog):
    result = pcsrepro.solve(random_instance(0, 8), "exact", solver="highs")
    assert not result.front.exact and result.proven == ()
    assert "left unproven" in caplog.text


def test_the_budget_is_checked_between_the_calls_on_one_programme(stalling, calls, monkeypatch):
    monkeypatch.setattr(method, "_has_time", lambda budget: len(calls) < 3)
    assert not pcsrepro.solve(random_instance(0, 8), "exact", solver="highs").front.exact
    assert len(calls) == 3


def test_a_programme_that_needs_several_calls_is_still_solved(burma14, monkeypatch):
    set_option = highspy.Highs.setOptionValue

    def with_few_iterations(highs, name, value):
        return set_option(highs, name, 10 if name == "simplex_iteration_limit" else value)

    monkeypatch.setattr(highspy.Highs, "setOptionValue", with_few_iterations)
    front = pcsrepro.solve(burma14, "exact", solver="highs").front
    assert front.exact and pairs(front) == pairs(pcsrepro.reference_front(burma14))


def test_too_many_cities_are_refused(tmp_path, capsys):
    (path := tmp_path / "large.csv").write_text("x,y\n" + "".join(f"{x},0\n" for x in range(501)))
    assert main(["solve", str(path), "--method", "exact"]) == 2
    assert "501 cities are too many for a proof (at most 500)" in capsys.readouterr().err
    with pytest.raises(InputError, match="at most 22"):
        pcsrepro.solve("berlin52", "exact", solver="subsets")
