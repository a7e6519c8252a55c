"""Runs with different settings, budgets, code or data never pass for one method's."""

import pandas as pd
import pytest

import pcsrepro
from pcsrepro import Comparison, InputError, textbook


def make(store, label="mine", instance="burma14", runs=6, evaluations=2000, **settings):
    variant = {label: {"method": "psa"} | settings}
    return pcsrepro.experiment(
        instance, variant, runs=runs, evaluations=evaluations, jobs=1, store=store
    )


def counts(store, column="method"):
    return pcsrepro.stored_runs(store)[column].value_counts().to_dict()


def test_stored_runs_are_labelled_by_what_differs(tmp_path):
    make(tmp_path, cooling=0.5)
    assert counts(tmp_path) == {"mine": 6}
    make(tmp_path, cooling=0.99, runs=3)
    assert counts(tmp_path) == {"mine (cooling=0.5)": 6, "mine (cooling=0.99)": 3}
    make(tmp_path, cooling=0.99, runs=2, evaluations=500)
    assert counts(tmp_path) == {
        "mine (cooling=0.5, 2,000 evaluations)": 6,
        "mine (cooling=0.99, 2,000 evaluations)": 3,
        "mine (cooling=0.99, 500 evaluations)": 2,
    }


def test_two_methods_or_two_instances_of_one_name_are_kept_apart(tmp_path):
    make(tmp_path, runs=2)
    make(tmp_path, runs=1, method="pcs")
    assert counts(tmp_path) == {"mine (method=psa)": 2, "mine (method=pcs)": 1}
    make(tmp_path, instance=pcsrepro.load("burma14", prizes="ones"), runs=1)
    assert list(counts(tmp_path, "instance").values()) == [3, 1]


def test_runs_of_an_edited_function_replace_the_old_ones_only_when_all_are_made_again(tmp_path):
    def sampler(count):
        def sample(run):
            for _ in range(count):
                run.random_solution()

        return sample

    make(tmp_path, runs=4, method=sampler(10))
    make(tmp_path, runs=2, method=sampler(20))
    spent = pcsrepro.stored_runs(tmp_path).groupby("method")["evaluations"].agg(list)
    assert sorted(spent) == [[10] * 4, [20] * 2]
    make(tmp_path, runs=4, method=sampler(20))
    assert counts(tmp_path) == {"mine": 4}
    assert set(pcsrepro.stored_runs(tmp_path)["evaluations"]) == {20}


@pytest.mark.parametrize(
    ("change", "message"),
    [({"cooling": 0.5}, "differ in cooling"), ({"evaluations": 500}, "2,000 evaluations and 500")],
)
def test_one_label_for_unlike_runs_is_refused(change, message):
    with pytest.raises(InputError, match=f"the runs of mine on burma14 .*{message}"):
        Comparison(pd.concat([make(None), make(None, **change)], ignore_index=True))


@pytest.mark.parametrize("paired", [False, True])
def test_unequal_budgets_get_no_verdict(tmp_path, paired):
    make(tmp_path, "short")
    make(tmp_path, "long", evaluations=400_000)
    runs = pcsrepro.stored_runs(tmp_path)
    row = Comparison(runs, "short", paired=paired).summary().set_index("method").loc["long"]
    assert (row["verdict"], row["p (Holm)"]) == ("not tested", "")
    assert "400,000 evaluations, and the baseline's is 2,000 evaluations" in row["warning"]
    on_purpose = Comparison(runs.drop(columns="budget"), "short", paired=paired)
    assert "“long” did better than “short”" in on_purpose.conclusion()


def test_archives_carry_their_budgets_too():
    problem = textbook.Salesman(pcsrepro.load("burma14"))
    short, long = (
        [textbook.psa(problem, budget, seed) for seed in range(4)] for budget in (50, 900)
    )
    assert Comparison({"short": short, "long": long}).table["verdict"][1] == "not tested"
    with pytest.raises(InputError, match="budgets of 50 evaluations and 900 evaluations"):
        Comparison({"psa": short + long})
