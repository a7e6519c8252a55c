import math

import numpy as np
import pytest
from oracles import random_instance

import pcsrepro
from pcsrepro import parts
from pcsrepro.engine.units import Scales
from pcsrepro.paper.psa import new_sample, update_weights


@pytest.mark.parametrize(
    ("cost_change", "prize_change", "cost_weight", "temperature", "probability"),
    [
        (100, 20, 0.5, 40, math.exp(-1)),  # loss 50 - 10
        (-100, -60, 0.25, 10, math.exp(-2)),  # loss -25 + 45
        (30, -10, 0.5, 100_000, math.exp(-0.0002)),  # dominated, but it is hot
        (100, 40, 0.25, 1, 1),  # the prize outweighs the cost
        (60, 20, 0.25, 1, 1),  # level
    ],
)
def test_sl_rule_by_hand(cost_change, prize_change, cost_weight, temperature, probability):
    found = parts.sl_rule(cost_change, prize_change, cost_weight, 1 - cost_weight, temperature)
    assert found == pytest.approx(probability)


def test_defaults_are_the_papers():
    settings = parts.PcsSettings()
    assert (settings.initial_temperature, settings.cooling) == (100_000, 0.95)
    assert (settings.volume_limit, settings.max_inefficacy, settings.path_share) == (15, 6, 0.3)
    assert settings.moves == ("insert", "remove", "swap")


def test_cooling_is_geometric_and_spans_the_budget(burma14):
    settings = {"initial_temperature": 80, "cooling": 0.5, "final_temperature": 10}
    assert parts.temperatures(parts.PsaSettings(**settings)).tolist() == [80, 40, 20, 10]
    trace = pcsrepro.solve(burma14, "psa", evaluations=4_000_000, trace=True, **settings).trace
    for snapshot in trace.snapshots:
        assert snapshot.temperature == 80 / 2 ** min(snapshot.evaluations // 1_000_000, 3)


def test_at_one_temperature_psa_samples_the_boltzmann_distribution():
    """Two states, home and one trip, whose weighted values differ by 0.5 * 20 - 0.5 * 10."""
    instance = pcsrepro.Instance.from_matrix([[0, 10], [10, 0]], [0, 10])
    settings = parts.PcsSettings(
        initial_temperature=5, final_temperature=5, least_weight=0.499999, clustering_interval=20
    )
    run = parts.Run(instance, evaluations=400_000, settings=settings)
    away = np.mean([solution.prize > 0 for solution in parts.psa_solutions(run)])
    assert away == pytest.approx(1 / (1 + math.e), abs=0.01)


def test_a_dominating_neighbour_is_accepted_whatever_the_rule_says():
    def never(cost_change, prize_change, cost_weight, prize_weight, temperature):
        return 0.0

    settings = parts.PcsSettings(acceptance=never, sample_size=1, clustering_interval=1)
    run = parts.Run(random_instance(3, 12), evaluations=500, settings=settings)
    walk = list(parts.psa_solutions(run))
    assert all(
        b.cost <= a.cost and b.prize >= a.prize for a, b in zip(walk, walk[1:], strict=False)
    )
    assert walk[-1].dominates(walk[0])


def test_weights_move_a_member_away_from_its_nearest_non_dominated_neighbour():
    sample = new_sample(4, 3)
    # The third is nearest to the first but dominated by it, so the first must heed the second.
    sample.totals["cost"], sample.totals["prize"] = [10, 20, 9.9, 100], [10, 20, 10.1, 90]
    sample.cost_weights[:] = [0.5, 0.5, 0.98, 0.2]
    update_weights(sample, 2.0, 0.01, Scales(1.0, 1.0))
    assert sample.cost_weights == pytest.approx([0.8, 0.2, 0.99, 0.1 / 1.7])


def test_psa_alone_has_no_clustering(burma14):
    result = pcsrepro.solve(burma14, "psa", evaluations=100_000)
    assert not any(result.counters.values())
    assert 100_000 <= result.evaluations < 100_000 + result.settings["sample_size"]
