"""The tests that decide the paper's four claims, for the methods as written and tuned.

docs/study-design.md has the rules. Each function takes all the runs of a study.
"""

from itertools import product

import pandas as pd

from pcsrepro.beyond.verdict import design, families, findings
from pcsrepro.beyond.verdict.families import (
    MARGIN,
    POOLED,
    Pairs,
    family,
    has_stage,
    indexed,
    select,
)
from pcsrepro.beyond.verdict.study import measures

AS_WRITTEN, TUNED = "as written", "tuned"
_CHOICES = {AS_WRITTEN: design.AS_WRITTEN, TUNED: design.DEFAULTS}
_EQUAL_EVALUATIONS = design.EQUAL_EVALUATIONS | {POOLED: design.EQUAL_EVALUATIONS["att48"]}


def verdicts(runs: pd.DataFrame) -> pd.DataFrame:
    """Apply the decision rules to the four claims, with a column for each form."""
    quality, seconds, shares = against_psa(runs), times(runs), efficiency(runs)
    controls = against_controls(runs) if has_stage(runs, 3) else None
    columns = {}
    for form in _forms(runs):
        wins = quality.loc[form]["verdict"] == "better"
        efficient = shares.xs((form, "PCS"), level=["form", "method"])["share_efficient"]
        columns[form] = {
            "1. Better fronts": _verdict(holds=wins, fails=~wins),
            "2. About the same time": _verdict(
                holds=families.is_within_margin(seconds.loc[form]),
                fails=families.is_beyond_margin(seconds.loc[form]),
            ),
            "3. Efficient solutions": _verdict(holds=efficient == 1, fails=efficient < 0.5),
            "4. Rational local search": _verdict_on_clusters(runs, form, controls),
        }
    return pd.DataFrame(columns).reset_index(names="claim")


def against_psa(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS against PSA (claim 1). The tests of each form are a family."""
    tests = {}
    for form in _forms(runs):
        pairs: Pairs = {}
        for name in _instances(runs):
            for budget in (_EQUAL_EVALUATIONS[name], design.TIME_AGAINST_PSA):
                pairs[name, budget] = _pcs_and(runs, "PSA", form, name, budget)
        tests[form] = family(pairs, ["instance", "budget"])
    return pd.concat(tests, names=["form"])


def across_forms(runs: pd.DataFrame) -> pd.DataFrame:
    """Test the methods as written against the tuned ones. These tests decide no claim."""
    budgets = _EQUAL_EVALUATIONS[POOLED], design.TIME_AGAINST_PSA
    pairs: Pairs = {}
    for (own, other), budget in product([("PCS", "PSA"), ("PCS", "PCS"), ("PSA", "PSA")], budgets):
        pairs[f"{own} as written", f"tuned {other}", budget] = (
            _runs_of(runs, own, AS_WRITTEN, POOLED, budget),
            _runs_of(runs, other, TUNED, POOLED, budget),
        )
    return family(pairs, ["method", "against", "budget"])


def times(runs: pd.DataFrame) -> pd.DataFrame:
    """Divide PCS's seconds by PSA's, for equal evaluations (claim 2)."""
    rows = {}
    for form, name in product(_forms(runs), _instances(runs)):
        budget = _EQUAL_EVALUATIONS[name]
        rows[form, name, budget] = families.time_ratio(*_pcs_and(runs, "PSA", form, name, budget))
    return indexed(rows, ["form", "instance", "budget"])


def efficiency(runs: pd.DataFrame) -> pd.DataFrame:
    """Measure how many of the points that a run of 8 s returns are efficient (claim 3)."""
    rows = {}
    for form, name, method in product(_forms(runs), _instances(runs), design.PAPERS_METHODS):
        own = _runs_of(runs, method, form, name, design.TIME_AGAINST_PSA)
        rows[form, name, method] = _shares(own)
    return indexed(rows, ["form", "instance", "method"])


def efficiency_under_protocol(runs: pd.DataFrame) -> pd.DataFrame:
    """Measure `efficiency` for the paper's protocol, whose runs are a table of `experiment`."""
    rows = {}
    for (name, method), own in runs.groupby(["instance", "method"], sort=False):
        fronts = [result.front for result in own["result"]]
        measured = pd.DataFrame(map(measures, fronts, own["reference"]))
        rows[form_of(own), name, str(method).upper()] = _shares(measured)
    return indexed(rows, ["form", "instance", "method"])


def form_of(runs: pd.DataFrame) -> str:
    """Name the form in which the runs in a table of `experiment` were made."""
    return AS_WRITTEN if runs["result"].iloc[0].settings.get("as_written") else TUNED


def against_controls(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS against its controls in the third stage (claim 4), in three families."""
    smallest = design.SMALLEST_INSTANCE
    tests = {}
    for form, name in (AS_WRITTEN, POOLED), (AS_WRITTEN, smallest), (TUNED, smallest):
        cases = product(design.CONTROLS, [_EQUAL_EVALUATIONS[name], design.TIME_AGAINST_CONTROLS])
        pairs: Pairs = {
            (control, budget): _pcs_and(runs, control, form, name, budget)
            for control, budget in cases
        }
        tests[form, name] = family(pairs, ["control", "budget"])
    return pd.concat(tests, names=["form", "instance"])


def _verdict_on_clusters(runs: pd.DataFrame, form: str, controls: pd.DataFrame | None) -> str:
    """Apply the rule for claim 4. `controls` are the third stage's tests, if there are any."""
    if not has_stage(runs, 2):
        return "not shown"
    deciding = [] if controls is None else [controls.loc[form]]
    if form == TUNED:
        deciding.append(_second_stage_tests(runs))
    tests = pd.concat(deciding, ignore_index=True)
    wins = tests["verdict"] == "better"
    if not wins.any() and not (tests["ratio_low"] > 1 / MARGIN).all():
        return "not shown"
    return _verdict(holds=wins, fails=~wins)


def _second_stage_tests(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the six pooled tests of the retuned methods."""
    tests, matched = (
        findings.controls_family(runs, [choice], [POOLED]).droplevel("settings")
        for choice in (design.TUNED, design.AS_TUNED_PCS)
    )
    # A win over a control with other settings counts only if PCS also wins with equal settings.
    is_confirmed = (matched["verdict"] == "better").reindex(tests.index, fill_value=True)
    return tests.assign(verdict=tests["verdict"].where(is_confirmed))


def _verdict(holds: pd.Series, fails: pd.Series) -> str:
    if holds.all():
        return "holds"
    return "fails" if fails.all() else "holds in part"


def _forms(runs: pd.DataFrame) -> list[str]:
    return [AS_WRITTEN, TUNED] if has_stage(runs, 3) else [TUNED]


def _instances(runs: pd.DataFrame) -> list[str]:
    return list(design.THIRD_VECTORS) if has_stage(runs, 3) else design.PAPERS_INSTANCES


def _runs_of(runs: pd.DataFrame, method: str, form: str, name: str, budget: str) -> pd.DataFrame:
    """Select from the third stage. Older evidence has the tuned form's runs in its first."""
    stage = runs[runs["stage"] == (3 if has_stage(runs, 3) else 1)]
    return select(stage, method, name, budget, _CHOICES[form])


def _pcs_and(runs: pd.DataFrame, method: str, form: str, name: str, budget: str) -> families.Pair:
    return _runs_of(runs, "PCS", form, name, budget), _runs_of(runs, method, form, name, budget)


def _shares(runs: pd.DataFrame) -> dict[str, float]:
    return {
        "share_efficient": runs["share_efficient"].median(),
        "least_share_efficient": runs["share_efficient"].min(),
        "share_found": runs["share_found"].median(),
        "wholly_efficient": (runs["share_efficient"] == 1).sum(),
        "runs": len(runs),
    }
