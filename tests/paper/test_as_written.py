"""`as_written=True` runs the paper's methods with no departure, wherever a method can be run."""

import numpy as np
import pytest

import pcsrepro
from pcsrepro import InputError, parts
from pcsrepro.engine.units import Scales
from pcsrepro.paper.psa import new_sample, update_weights

PAPERS_VALUES = {
    "initial_temperature": 100_000,
    "cooling": 0.95,
    "weight_interval": 1,
    "units": "raw",
    "volume_limit": 15,
    "max_inefficacy": 6,
    "path_share": 0.3,
    "clustering_interval": 1,
    "success": "centre",
}
SMALL = {"runs": 2, "evaluations": 5_000, "jobs": 1}


def test_pcs_has_the_papers_values_and_clusters_every_solution():
    result = pcsrepro.solve("att48", "pcs", as_written=True, evaluations=200_000)
    assert PAPERS_VALUES.items() <= result.settings.items()
    assert repr(result).startswith("pcs as written on att48")

    bare = {"assimilation": lambda run, centre, guide, weights: centre, "local_search": None}
    result = pcsrepro.solve(
        "att48", "pcs", as_written=True, evaluations=20_000, perturbation=None, **bare
    )
    # The budget ends while the last slice of 256 moves is being clustered.
    assert 0 <= result.evaluations - result.counters["assimilations"] <= 256


def test_pcs_inherits_every_setting_of_psa():
    of_psa, of_pcs = parts.PsaSettings.as_written(), parts.PcsSettings.as_written()
    assert vars(of_psa).items() <= vars(of_pcs).items()


@pytest.mark.parametrize("method", ["psa", "pcs"])
def test_the_settings_of_a_result_repeat_it(method):
    result = pcsrepro.solve("att48", method, as_written=True, evaluations=100_000)
    tuned = pcsrepro.solve("att48", method, evaluations=100_000)
    numbers = {k: v for k, v in result.settings.items() if isinstance(v, int | float)}
    again = pcsrepro.solve("att48", method, **numbers)
    assert np.array_equal(again.front.points, result.front.points)
    assert not np.array_equal(tuned.front.points, result.front.points)
    assert "as_written" not in tuned.settings


def test_an_open_setting_can_be_changed():
    result = pcsrepro.solve("figure3", "psa", as_written=True, evaluations=99, weight_factor=1.01)
    assert (result.settings["weight_factor"], result.settings["weight_interval"]) == (1.01, 1)


@pytest.mark.parametrize(
    ("method", "keywords", "message"),
    [
        ("psa", {"weight_interval": 200}, "weight_interval=200 departs from the paper"),
        ("pcs", {"clustering_interval": 2}, "clustering_interval=2 departs from the paper"),
        ("pcs", {"success": "archive"}, "success='archive' departs from the paper"),
        ("pcs", {"as_written": "no"}, "must be True or False"),
        ("pcs+", {}, "pcs\\+ is not in the paper"),
        ("exact", {}, "exact is not in the paper"),
    ],
)
def test_a_contradiction_is_refused(method, keywords, message):
    with pytest.raises(InputError, match=message):
        pcsrepro.solve("figure3", method, **{"as_written": True} | keywords)


def test_an_experiment_gives_it_to_every_method_that_has_that_form():
    def own_method(run):
        run.record("interval", times=run.settings.clustering_interval)

    methods = {"psa": "psa", "own": own_method, "ours": "pcs+", "tuned": {"as_written": False}}
    table = pcsrepro.experiment("figure3", methods, as_written=True, **SMALL).set_index("method")
    settings = {label: result.settings for label, result in table["result"].items()}
    assert settings["psa"]["weight_interval"] == 1
    assert table.loc["own", "interval"].tolist() == [1, 1]
    assert "as_written" not in settings["ours"]
    assert settings["tuned"]["clustering_interval"] == 2000
    with pytest.raises(InputError, match="neither is among the methods"):
        pcsrepro.experiment("figure3", "pcs+", as_written=True, **SMALL)


def test_compare_passes_it_on():
    runs = pcsrepro.compare("figure3", ["psa", "pcs"], as_written=True, **SMALL).runs
    assert {result.settings["weight_interval"] for result in runs["result"]} == {1}


def test_a_store_keeps_the_two_forms_apart(tmp_path):
    for form in (False, True):
        pcsrepro.experiment("figure3", ["psa", "pcs"], as_written=form, store=tmp_path, **SMALL)
    labels = pcsrepro.stored_runs(tmp_path)["method"].value_counts().to_dict()
    forms = ["psa (tuned)", "psa (as written)", "pcs (tuned)", "pcs (as written)"]
    assert labels == dict.fromkeys(forms, 2)


def test_the_command_has_the_flag(cli):
    status, printed, _ = cli(
        "solve", "figure3", "--method", "pcs", "--as-written", "--seconds", 0.1
    )
    assert status == 0 and printed.startswith("pcs as written on figure3")
    status, _, said = cli("solve", "figure3", "--as-written")
    assert status == 2 and "only psa and pcs" in said


@pytest.mark.parametrize("size", [1, 3, 16, 21])
def test_each_update_of_the_weights_heeds_the_present_neighbours(size):
    """The kernel reuses its last answer when no member has moved."""
    rng, sample = np.random.default_rng(size), new_sample(size, 3)
    costs, prizes = sample.totals["cost"], sample.totals["prize"]
    for _ in range(200):
        for objective in (costs, prizes):
            if rng.random() < 0.5:
                objective[rng.integers(size)] = rng.integers(6)
        update_weights(sample, 1.001, 0.03, Scales(1.0, 1.0))
        for own in range(size):
            gaps = [
                (costs[i] - costs[own], prizes[i] - prizes[own]) for i in range(size) if i != own
            ]
            rivals = [
                (cost, prize) for cost, prize in gaps if cost * prize > 0 or cost == prize == 0
            ]
            nearest = min(rivals, key=lambda gap: gap[0] ** 2 + gap[1] ** 2, default=(0, 0))
            assert sample.cost_advantages[own] == nearest[0]
