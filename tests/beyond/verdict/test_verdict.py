"""The study: its committed evidence, and the tables and figures that are made of it."""

import json
import random
import shutil

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcsrepro
from pcsrepro.beyond.verdict import design, figures, findings, study, tables
from pcsrepro.beyond.verdict.report import Report
from pcsrepro.beyond.verdict.study import EVIDENCE

FIRST = [trial for block in design.first_stage() for trial in block]
SECOND = [trial for block in design.second_stage() for trial in block]
THIRD = [trial for block in design.third_stage() for trial in block]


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
# As written, each method is quickest on berlin52.
SAMPLE += one_of_each([t for t in THIRD if (t.map, t.choice) == ("berlin52", "as written")], LONG)


@pytest.fixture(scope="module")
def committed():
    return study.evidence()


@pytest.fixture(scope="module")
def first_two_stages(committed):
    return committed[committed["stage"] < 3]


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
    if stored["stage"] > 1:
        assert result.counters["local_searches"] == stored["local_searches"]


def test_the_design_gives_the_settings_of_every_run_of_the_later_stages(committed):
    later_stages = committed[committed["stage"] > 1]
    for run in later_stages.drop_duplicates(["method", "choice", "settings"]).itertuples():
        settings = design.Trial(*(getattr(run, name) for name in study.KEY)).settings()
        planned = {name: getattr(value, "__name__", value) for name, value in settings.items()}
        assert planned == json.loads(run.settings)


@pytest.mark.slow
def test_the_evidence_is_small_and_its_fronts_are_proven(committed):
    assert sum(path.stat().st_size for path in EVIDENCE.rglob("*.*")) < 5e6
    others = committed[~committed.set_index(study.KEY).index.isin(REMADE)]
    assert others.groupby("stage")["search_code"].nunique().tolist() == [1, 1, 1]
    for name, prizes in {(trial.map, trial.prizes) for trial in FIRST + SECOND + THIRD}:
        assert study.reference(name, prizes, EVIDENCE).exact == (name != design.LARGER_INSTANCE)


def test_the_untimed_runs_that_several_stages_made_have_the_same_fronts(committed):
    untimed = committed[~committed["budget"].map(design.is_timed)]
    digests = untimed.groupby(study.KEY)["front_digest"].agg(["size", "nunique"])
    assert digests.query("size > 1")["nunique"].tolist() == [1] * (80 + 60)  # PCS's, and PSA's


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
    assert pd.read_csv(tmp_path / "verdicts.csv")["tuned"].iloc[3] == "not shown"
    assert len(pd.read_csv(tmp_path / "sensitivity.csv")) == 16
    assert not list(tmp_path.glob("claim4*"))


@pytest.mark.slow
def test_evidence_from_before_the_third_stage_still_gives_its_verdicts(tmp_path):
    for file in ("runs.csv", "second-stage.csv"):
        shutil.copy(EVIDENCE / file, tmp_path)
    report = Report(tmp_path, tmp_path)
    for name in ("verdicts", "against_psa", "across_forms", "times", "against_controls_as_written"):
        getattr(report, name)()
    verdicts = pd.read_csv(tmp_path / "verdicts.csv", index_col=0)
    assert verdicts.to_dict("list") == {"tuned": ["holds", "holds", "holds in part", "not shown"]}
    assert len(pd.read_csv(tmp_path / "claim1-first-stage.csv")) == 12


def test_the_lead_as_written_recomputes_from_the_runs_alone():
    runs = pd.read_csv(EVIDENCE / "third-stage.csv")
    runs = runs.query("choice == 'as written' and budget == '8 s' and map == 'berlin52'")
    gaps = runs.pivot(index="seed", columns="method", values="gap").clip(1e-5)
    table = pd.read_csv(EVIDENCE.parent / "claim1-quality.csv", index_col=[0, 1, 2])
    row = table.sort_index().loc["as written", "berlin52", "8 s"]
    assert row["ratio (95% interval)"].startswith(f"{stats.gmean(gaps['PCS'] / gaps['PSA']):.2f} ")
    assert row["PCS wins"] == f"{sum(gaps['PCS'] < gaps['PSA'])} of 30"


def test_the_table_of_controls_recomputes_from_the_runs_alone():
    runs = pd.read_csv(EVIDENCE / "second-stage.csv").query("choice == 'tuned' and budget == '4 s'")
    pooled = runs[runs["map"] != "kroA100"].pivot(index="seed", columns="method")
    logs = np.log(pooled["gap"].clip(1e-5))
    ratios = logs["PCS"] - logs["no clusters"]
    reach = stats.t.ppf(0.975, 59) * ratios.std() / np.sqrt(60)
    ratio, low, high = np.exp(ratios.mean() + np.array([0, -reach, reach]))
    table = pd.read_csv(EVIDENCE.parent / "claim4-controls.csv", index_col=[0, 1, 2, 3], dtype=str)
    row = table.loc["retuned", "att48 and berlin52", "no clusters", "4 s"]
    assert row["ratio (95% interval)"] == f"{ratio:.2f} ({low:.2f}–{high:.2f})"
    searches = pooled["local_searches", "no clusters"].median()
    assert row["control's local searches"] == f"{searches:,.0f}"


def test_equivalence_is_confirmed_refuted_or_left_open(first_two_stages):
    tests = findings.against_controls(first_two_stages).iloc[:4]
    tests = tests.assign(ratio_low=[0.7, 0.6, 1.6, 0.3], ratio_high=[1.4, 1.1, 2.0, 0.6])
    assert tables.controls_table(tests)["equivalent"].tolist() == ["yes", "not shown", "no", "no"]


def test_the_steps_from_psa_multiply_to_the_lead_of_pcs(first_two_stages):
    steps = findings.adding_ingredients(first_two_stages).loc["160 M evaluations", "ratio"]
    lead = findings.against_psa(first_two_stages).xs("160 M evaluations", level="budget")["ratio"]
    assert steps.prod() == pytest.approx(np.sqrt(lead["att48"] * lead["berlin52"]))


@pytest.mark.slow
@pytest.mark.parametrize(("draw", "tests"), [(figures.effects, 40), (figures.controls, 56)])
def test_a_figure_of_ratios_shows_every_test_and_cuts_off_no_interval(
    first_two_stages, draw, tests
):
    figure = draw(first_two_stages)
    figure.draw_without_rendering()
    marks = 0
    for ax in figure.axes:
        least, most = ax.get_xlim()
        assert all(least < ratio < most for line in ax.lines for ratio in line.get_xdata())
        marks += sum(line.get_marker() == "o" for line in ax.lines)
    plt.close(figure)
    assert marks == tests
