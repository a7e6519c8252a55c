"""The decision rules, on invented runs whose verdicts are known."""

import numpy as np
import pandas as pd
import pytest

from pcsrepro.beyond.verdict import claims, design

pytestmark = pytest.mark.slow
STAGES = design.first_stage, design.second_stage, design.third_stage
PLANNED = pd.concat(
    (
        pd.DataFrame([trial for block in stage() for trial in block]).assign(stage=number)
        for number, stage in enumerate(STAGES, start=1)
    ),
    ignore_index=True,
)


def invented_runs(pcs_ratio, pcs_seconds, efficient):
    """Each argument has a value for burma14, att48 and berlin52."""

    def by_instance(values):
        return PLANNED["map"].map(dict(zip(design.THIRD_VECTORS, values, strict=True))).fillna(1)

    is_pcs = PLANNED["method"] == "PCS"
    noise, jitter = np.random.default_rng(0).random((2, len(PLANNED)))
    return PLANNED.assign(
        instance=PLANNED["map"] + PLANNED["prizes"],
        gap=(0.01 + noise / 100) * np.where(is_pcs, by_instance(pcs_ratio), 1),
        seconds=(1 + jitter / 10) * np.where(is_pcs, by_instance(pcs_seconds), 1),
        share_efficient=by_instance(efficient),
        share_found=0.5,
    )


@pytest.mark.parametrize(
    ("runs", "expected"),
    [
        (([0.5, 0.5, 0.5], [1, 1.2, 0.8], [1, 1, 1]), ["holds"] * 4),
        (([1, 2, 1], [2, 2, 0.5], [0.4, 0.4, 0.4]), ["fails"] * 4),
        (([1, 0.5, 2], [1, 2, 1], [1, 1, 0.4]), ["holds in part"] * 3 + ["fails"]),
        (([1, 0.05, 20], [1, 2, 1], [1, 1, 0.4]), ["holds in part"] * 3 + ["not shown"]),
        (([1, 0.5, 0.5], [2, 1, 1], [0.9, 1, 1]), ["holds in part"] * 4),  # burma14 counts
    ],
)
def test_the_decision_rules(runs, expected):
    verdicts = claims.verdicts(invented_runs(*runs))
    assert verdicts["as written"].tolist() == verdicts["tuned"].tolist() == expected


def test_each_form_is_judged_by_its_own_runs():
    runs = invented_runs(*[[1, 1, 1]] * 3)
    runs.loc[runs.eval("method == 'PCS' and choice == 'as written'"), "gap"] /= 2
    verdicts = claims.verdicts(runs).iloc[[0, 3]]
    assert verdicts["as written"].tolist() == ["holds", "holds"]
    assert verdicts["tuned"].tolist() == ["fails", "fails"]


def test_a_tie_on_every_vector_leaves_no_room_for_an_advantage():
    runs = invented_runs(*[[1, 1, 1]] * 3)
    runs.loc[runs["map"] == "burma14", "gap"] = 0
    assert claims.verdicts(runs).iloc[3].tolist()[1:] == ["fails", "fails"]


@pytest.mark.parametrize(
    ("weaker", "expected"),
    [
        ("method == 'random cluster' and choice == 'tuned'", "holds in part"),
        ("method == 'random cluster' and choice == 'defaults'", "fails"),
        ("method == 'promising by chance' and choice == 'tuned'", "not shown"),
        ("method == 'promising by chance'", "holds in part"),
    ],
)
def test_claim_4_counts_only_wins_that_the_settings_do_not_explain(weaker, expected):
    runs = invented_runs(*[[1, 1, 1]] * 3)
    runs.loc[runs.eval(f"stage == 2 and {weaker}"), "gap"] *= 2
    assert claims.verdicts(runs)["tuned"].iloc[3] == expected
