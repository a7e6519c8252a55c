"""The study: its committed evidence, its decision rules, and how it resumes."""

import json
import random
import shutil

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcsrepro
from pcsrepro.course.verdict import design, figures, findings, study, tables
from pcsrepro.course.verdict.report import Report
from pcsrepro.files.paths import EVIDENCE

FIRST = [trial for block in design.first_stage() for trial in block]
SECOND = [trial for block in design.second_stage() for trial in block]


def one_of_each(trials, budget):
    """The last run of each method and choice at this budget."""
    return list({(t.method, t.choice): t for t in trials if t.budget == budget}.values())


SAMPLE = one_of_each(FIRST, "20 M evaluations")
SAMPLE += random.Random(0).sample([t for t in FIRST if t.choice != design.DEFAULTS], 2)
# Each method of the second stage runs on kroA100 where it can, since that is quickest.
LONG = "160 M evaluations"
SAMPLE += one_of_each([t for t in SECOND if t.map == "kroA100"], LONG)
SAMPLE += one_of_each([t for t in SECOND if t.method not in ["PCS", *design.CONTROLS]], LONG)
for choice in ("VND forces only the best city", "success only if the centre improves"):
    SAMPLE.append(next(t for t in FIRST + SECOND if t.choice == choice))
# VND once cycled in these runs, so later code made them again.
REMADE = [
    design.Trial("berlin52", "random:2009", 2009, "no clusters", choice, LONG)
    for choice in ("tuned", "defaults")
]
SAMPLE += REMADE


@pytest.fixture(scope="module")
def committed():
    return study.evidence()


@pytest.mark.slow
@pytest.mark.parametrize("trial", SAMPLE, ids=lambda trial: " ".join(map(str, trial)))
def test_a_committed_run_repeats_bit_for_bit(committed, trial):
    stored = committed.merge(pd.DataFrame([trial])).iloc[-1]
    instance = pcsrepro.load(trial.map, prizes=trial.prizes)
    options = trial.settings() | design.LIMITS[trial.budget]
    result = pcsrepro.solve(instance, seed=trial.seed, **options)
    measures = study.measures(result.front, study.reference(trial.map, trial.prizes, EVIDENCE))
    assert measures.pop("front_digest") == stored["front_digest"]
    assert measures == pytest.approx(stored[list(measures)].to_dict(), rel=1e-9)
    assert result.evaluations == stored["evaluations"]
    settings = result.settings | {"method": result.method}
    assert json.loads(stored["settings"]).items() <= settings.items()
    if stored["stage"] == 2:
        assert result.counters["local_searches"] == stored["local_searches"]


def test_the_design_gives_the_settings_of_every_run_of_the_second_stage(committed):
    second_stage = committed[committed["stage"] == 2]
    for run in second_stage.drop_duplicates(["method", "choice", "settings"]).itertuples():
        settings = design.Trial(*(getattr(run, name) for name in study.KEY)).settings()
        planned = {name: getattr(value, "__name__", value) for name, value in settings.items()}
        assert planned == json.loads(run.settings)


@pytest.mark.slow
def test_the_evidence_is_small_and_its_fronts_are_proven(committed):
    assert sum(path.stat().st_size for path in EVIDENCE.rglob("*.*")) < 5e6
    others = committed[~committed.set_index(study.KEY).index.isin(REMADE)]
    assert others.groupby("stage")["search_code"].nunique().tolist() == [1, 1]
    for name, prizes in {(trial.map, trial.prizes) for trial in FIRST + SECOND}:
        assert study.reference(name, prizes, EVIDENCE).exact == (name != design.LARGER_INSTANCE)


def test_the_runs_that_both_stages_made_have_the_same_fronts(committed):
    digests = committed.groupby(study.KEY)["front_digest"].agg(["size", "nunique"])
    assert digests.query("size > 1")["nunique"].tolist() == [1] * 80


def test_the_committed_runs_are_never_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(study, "source_hash", lambda *_: "edited")
    monkeypatch.setattr(study, "_rows", None)
    study.complete(shutil.copytree(EVIDENCE, tmp_path / "evidence"), 1, None)
    assert study.evidence(tmp_path / "evidence").equals(study.evidence())


@pytest.mark.slow
def test_evidence_from_before_the_second_stage_still_gives_its_report(tmp_path):
    shutil.copy(EVIDENCE / "runs.csv", tmp_path)
    report = Report(tmp_path, tmp_path)
    for name in ("verdicts", "sensitivity", "against_controls", "ingredients", "unplanned"):
        getattr(report, name)()
    assert len(report.runs) == 2780
    assert pd.read_csv(tmp_path / "verdicts.csv")["verdict"].iloc[3] == "not shown"
    assert len(pd.read_csv(tmp_path / "sensitivity.csv")) == 16
    assert not list(tmp_path.glob("claim4*"))


def test_the_table_of_controls_recomputes_from_the_runs_alone():
    runs = pd.read_csv(EVIDENCE / "second-stage.csv").query("choice == 'tuned' and budget == '4 s'")
    pooled = runs[runs["map"] != "kroA100"].pivot(index="seed", columns="method")
    logs = np.log(pooled["gap"].clip(1e-5))
    ratios = logs["PCS"] - logs["no clusters"]
    reach = stats.t.ppf(0.975, 59) * ratios.std() / np.sqrt(60)
    ratio, low, high = np.exp(ratios.mean() + np.array([0, -reach, reach]))
    table = pd.read_csv(EVIDENCE.parent / "claim4-controls.csv", index_col=[0, 1, 2, 3], dtype=str)
    row = table.loc["tuned", "att48 and berlin52", "no clusters", "4 s"]
    assert row["ratio (95% interval)"] == f"{ratio:.2f} ({low:.2f}–{high:.2f})"
    searches = pooled["local_searches", "no clusters"].median()
    assert row["control's local searches"] == f"{searches:,.0f}"


def test_equivalence_is_confirmed_refuted_or_left_open(committed):
    tests = findings._controls_family(committed, [design.TUNED], [findings.POOLED]).iloc[:4]
    tests = tests.assign(ratio_low=[0.7, 0.6, 1.6, 0.3], ratio_high=[1.4, 1.1, 2.0, 0.6])
    assert tables.controls_table(tests)["equivalent"].tolist() == ["yes", "not shown", "no", "no"]


def test_the_steps_from_psa_multiply_to_the_lead_of_pcs(committed):
    steps = findings.adding_ingredients(committed).loc["160 M evaluations", "ratio"]
    lead = findings.against_psa(committed).xs("160 M evaluations", level="budget")["ratio"]
    assert steps.prod() == pytest.approx(np.sqrt(lead["att48"] * lead["berlin52"]))


@pytest.mark.slow
@pytest.mark.parametrize(("draw", "tests"), [(figures.effects, 40), (figures.controls, 56)])
def test_a_figure_of_ratios_shows_every_test_and_cuts_off_no_interval(committed, draw, tests):
    figure = draw(committed)
    figure.draw_without_rendering()
    marks = 0
    for ax in figure.axes:
        least, most = ax.get_xlim()
        assert all(least < ratio < most for line in ax.lines for ratio in line.get_xdata())
        marks += sum(line.get_marker() == "o" for line in ax.lines)
    plt.close(figure)
    assert marks == tests


def invented_runs(pcs_ratio, pcs_seconds, efficient):
    stages = pd.DataFrame(FIRST).assign(stage=1), pd.DataFrame(SECOND).assign(stage=2)
    runs = pd.concat(stages, ignore_index=True)
    is_pcs = runs["method"] == "PCS"
    noise, jitter = np.random.default_rng(0).random((2, len(runs)))
    return runs.assign(
        instance=runs["map"] + runs["prizes"],
        gap=(0.01 + noise / 100) * np.where(is_pcs, runs["map"].map(pcs_ratio), 1),
        seconds=(1 + jitter / 10) * np.where(is_pcs, runs["map"].map(pcs_seconds), 1),
        share_efficient=runs["map"].map(efficient),
        share_found=0.5,
    )


def by_instance(att48, berlin52):
    return {"att48": att48, "berlin52": berlin52, "kroA100": 1}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("runs", "expected"),
    [
        ((by_instance(0.5, 0.5), by_instance(1.2, 0.8), by_instance(1, 1)), ["holds"] * 4),
        ((by_instance(2, 1), by_instance(2, 0.5), by_instance(0.4, 0.4)), ["fails"] * 4),
        (
            (by_instance(0.5, 2), by_instance(2, 1), by_instance(1, 0.4)),
            ["holds in part"] * 3 + ["fails"],
        ),
        (
            (by_instance(0.05, 20), by_instance(2, 1), by_instance(1, 0.4)),
            ["holds in part"] * 3 + ["not shown"],
        ),
    ],
)
def test_the_decision_rules(runs, expected):
    assert findings.verdicts(invented_runs(*runs))["verdict"].tolist() == expected


@pytest.mark.slow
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
    runs = invented_runs(*[by_instance(1, 1)] * 3)
    runs.loc[runs.eval(weaker), "gap"] *= 2
    assert findings.verdicts(runs)["verdict"].iloc[3] == expected
