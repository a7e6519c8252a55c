"""The study's tests and decision rules, as docs/study-design.md sets them out.

Each family of tests is a table with a row for each test. A ratio is one method's hypervolume gap
divided by another's on the same prize vector.
"""

from collections.abc import Iterable
from itertools import product

import numpy as np
import pandas as pd

from pcsrepro.analysis.paired import LEAST_GAP, SIGNIFICANCE_LEVEL, holm, paired_test, ratio_test
from pcsrepro.course.verdict import design
from pcsrepro.course.verdict.study import KEY, measures

POOLED = " and ".join(design.PAPERS_INSTANCES)
MARGIN = 3 / 2  # Two methods are equivalent if their ratio lies between 1 / MARGIN and MARGIN.
_DECIDING_BUDGETS = ["160 M evaluations", "8 s"]

# For each test, its labels and the two sets of runs that it compares.
_Pair = tuple[pd.DataFrame, pd.DataFrame]
_Pairs = dict[tuple[str, ...], _Pair]


def verdicts(runs: pd.DataFrame) -> pd.DataFrame:
    """Apply the decision rules to the four claims."""
    quality = against_psa(runs).loc[design.PAPERS_INSTANCES, _DECIDING_BUDGETS, :]
    wins = quality["verdict"] == "better"
    seconds = times(runs).loc["PSA", "160 M evaluations"].loc[design.PAPERS_INSTANCES]
    efficient = efficiency(runs).xs("PCS", level="method")["share_efficient"]
    rows = {
        "1. Better fronts": _verdict(holds=wins, fails=~wins),
        "2. About the same time": _verdict(is_within_margin(seconds), is_beyond_margin(seconds)),
        "3. Efficient solutions": _verdict(holds=efficient == 1, fails=efficient < 0.5),
        "4. Rational local search": _verdict_on_clusters(runs),
    }
    return pd.DataFrame(rows.items(), columns=["claim", "verdict"])


def has_second_stage(runs: pd.DataFrame) -> bool:
    """Return whether the runs include the second stage, which version 0.2.0 did not make."""
    return bool((runs["stage"] == 2).any())


def is_within_margin(tests: pd.DataFrame) -> pd.Series:
    """Return whether each interval lies wholly inside the margin of equivalence."""
    return (tests["ratio_low"] >= 1 / MARGIN) & (tests["ratio_high"] <= MARGIN)


def is_beyond_margin(tests: pd.DataFrame) -> pd.Series:
    """Return whether each interval lies wholly outside the margin of equivalence."""
    return (tests["ratio_high"] < 1 / MARGIN) | (tests["ratio_low"] > MARGIN)


def against_psa(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS against PSA, on each instance and at each budget (claim 1)."""
    return _against(runs, "baseline", ["PSA"], design.VECTORS).droplevel("baseline")


def sensitivity(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS against PSA under each choice of the sensitivity analysis."""
    pairs: _Pairs = {}
    for choice in design.FIRST_CHOICES + (design.SECOND_CHOICES if has_second_stage(runs) else []):
        own = runs.merge(pd.DataFrame(design.trials_of(choice)))
        pairs[choice.name,] = own[own["method"] == "PCS"], own[own["method"] == "PSA"]
    return _family(pairs, ["choice"])


def times(runs: pd.DataFrame) -> pd.DataFrame:
    """Divide PCS's seconds by another method's, for the same evaluations (claim 2)."""
    first_stage = runs[runs["stage"] == 1]  # The second stage ran on another machine.
    budgets = [budget for budget in design.FIRST_BUDGETS if not design.is_timed(budget)]
    rows = {}
    for method, budget, name in product(["PSA", *design.BASELINES], budgets, design.VECTORS):
        pair = _pcs_and(first_stage, method, name, budget)
        own, other = (side.set_index("seed")["seconds"] for side in pair)
        medians = {"seconds": own.median(), "other_seconds": other.median()}
        rows[method, budget, name] = medians | ratio_test(own / other)
    return _indexed(rows, ["baseline", "budget", "instance"]).sort_index()


def eighth_of_the_time(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS's runs of 1 s against PSA's runs of 8 s (claim 2)."""
    pairs: _Pairs = {
        (name,): (select(runs, "PCS", name, "1 s"), select(runs, "PSA", name, "8 s"))
        for name in design.VECTORS
    }
    return _family(pairs, ["instance"])


def efficiency(runs: pd.DataFrame) -> pd.DataFrame:
    """Measure how many of the points that a run of 8 s returns are efficient (claim 3)."""
    cases = product(design.PAPERS_INSTANCES, design.PAPERS_METHODS)
    rows = {(name, method): _shares(select(runs, method, name, "8 s")) for name, method in cases}
    return _indexed(rows, ["instance", "method"])


def efficiency_under_protocol(runs: pd.DataFrame) -> pd.DataFrame:
    """Measure `efficiency` for the paper's protocol, whose runs are a table of `experiment`."""
    rows = {}
    for (name, method), own in runs.groupby(["instance", "method"], sort=False):
        fronts = [result.front for result in own["result"]]
        measured = pd.DataFrame(map(measures, fronts, own["reference"]))
        rows[name, str(method).upper()] = _shares(measured)
    return _indexed(rows, ["instance", "method"])


def against_baselines(runs: pd.DataFrame) -> pd.DataFrame:
    """Make the first stage's tests of claim 4, which do not isolate the clusters."""
    return _against(runs, "baseline", design.BASELINES, [POOLED, design.LARGER_INSTANCE])


def against_ablations(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS against itself without one of its parts."""
    return _against(runs, "ablation", design.ABLATIONS, [POOLED]).droplevel("instance")


def against_controls(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS against its controls (claim 4).

    The pooled tests of each choice of settings are a family. The tests on single instances together
    are one more.
    """
    choices = [design.TUNED, design.AS_TUNED_PCS, design.DEFAULTS]
    pooled = [_controls_family(runs, [choice], [POOLED]) for choice in choices]
    return pd.concat([*pooled, _controls_family(runs, choices, list(design.VECTORS))])


def adding_ingredients(runs: pd.DataFrame) -> pd.DataFrame:
    """Test each step from PSA to PCS against the step before it."""
    pairs: _Pairs = {}
    for budget in design.SECOND_BUDGETS:
        before = select(runs, "PSA", POOLED, budget)
        for ingredient in design.INGREDIENTS:
            after = select(runs, ingredient.added, POOLED, budget)
            pairs[budget, ingredient.name] = after, before
            before = after
    return _family(pairs, ["budget", "ingredient"])


def removing_ingredients(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS without each ingredient against the whole of PCS."""
    pairs: _Pairs = {}
    for budget, ingredient in product(design.SECOND_BUDGETS, design.INGREDIENTS):
        whole, without = _pcs_and(runs, ingredient.removed, POOLED, budget)
        pairs[budget, ingredient.name] = without, whole
    return _family(pairs, ["budget", "ingredient"])


def unplanned(runs: pd.DataFrame) -> pd.DataFrame:
    """Make the comparisons that were chosen after the results were known."""
    pairs: _Pairs = {}

    def add(method: str, other: str, name: str, budgets: list[str]) -> None:
        for budget in budgets:
            sides = select(runs, method, name, budget), select(runs, other, name, budget)
            pairs[method, other, name, budget] = sides

    add("PCS without perturbation", "PSA, VND on every solution", POOLED, design.FIRST_BUDGETS)
    add("PCS without perturbation", "PSA, VND from the archive", POOLED, design.SECOND_BUDGETS)
    add("PCS without VND", "PSA", POOLED, design.FIRST_BUDGETS)
    add("PSA, VND on 1 in 15", "PSA", design.LARGER_INSTANCE, design.FIRST_BUDGETS)
    budget = "60 M evaluations"
    for of_pcs, of_psa in ("no departure", design.DEFAULTS), (design.DEFAULTS, "T0 = 100"):
        pairs[f"PCS, {of_pcs}", f"PSA, {of_psa}", POOLED, budget] = (
            select(runs, "PCS", POOLED, budget, of_pcs),
            select(runs, "PSA", POOLED, budget, of_psa),
        )
    return _family(pairs, ["method", "against", "instance", "budget"])


def select(
    runs: pd.DataFrame, method: str, name: str, budget: str, choice: str = design.DEFAULTS
) -> pd.DataFrame:
    """Return a method's runs on the random prize vectors of an instance, or of the pooled two."""
    instances = design.PAPERS_INSTANCES if name == POOLED else [name]
    own = runs[(runs["method"] == method) & (runs["budget"] == budget) & (runs["choice"] == choice)]
    chosen = own[own["map"].isin(instances) & own["prizes"].str.startswith("random:")]
    return chosen.drop_duplicates(KEY, keep="last")  # Both stages made some of PCS's runs.


def gaps(runs: pd.DataFrame) -> pd.Series:
    """Return the gaps as the tests count them."""
    return runs["gap"].clip(LEAST_GAP)


def mean_gap(runs: pd.DataFrame) -> tuple[float, float, float]:
    """Return the geometric mean of the gaps, and the two ends of its 95% interval."""
    summary = ratio_test(gaps(runs))
    return summary["ratio"], summary["ratio_low"], summary["ratio_high"]


def _verdict(holds: pd.Series, fails: pd.Series) -> str:
    if holds.all():
        return "holds"
    return "fails" if fails.all() else "holds in part"


def _verdict_on_clusters(runs: pd.DataFrame) -> str:
    """Apply the rule for claim 4 to the pooled tests of the tuned methods."""
    if not has_second_stage(runs):
        return "not shown"
    tests = _controls_family(runs, [design.TUNED], [POOLED]).droplevel("settings")
    # A win over a control with other settings counts only if PCS also wins with equal settings.
    matched = _controls_family(runs, [design.AS_TUNED_PCS], [POOLED]).droplevel("settings")
    confirmed = (matched["verdict"] == "better").reindex(tests.index, fill_value=True)
    wins = (tests["verdict"] == "better") & confirmed
    if not wins.any() and not (tests["ratio_low"] > 1 / MARGIN).all():
        return "not shown"
    return _verdict(holds=wins, fails=~wins)


def _shares(runs: pd.DataFrame) -> dict[str, float]:
    return {
        "share_efficient": runs["share_efficient"].median(),
        "least_share_efficient": runs["share_efficient"].min(),
        "share_found": runs["share_found"].median(),
        "wholly_efficient": (runs["share_efficient"] == 1).sum(),
        "runs": len(runs),
    }


def _pcs_and(runs: pd.DataFrame, method: str, name: str, budget: str) -> _Pair:
    return select(runs, "PCS", name, budget), select(runs, method, name, budget)


def _against(runs: pd.DataFrame, kind: str, methods: Iterable, names: Iterable) -> pd.DataFrame:
    """Test PCS against each method of a kind, on each instance and at each first-stage budget."""
    cases = product(methods, names, design.FIRST_BUDGETS)
    pairs: _Pairs = {case: _pcs_and(runs, *case) for case in cases}
    return _family(pairs, [kind, "instance", "budget"])


def _controls_family(runs: pd.DataFrame, choices: list[str], names: list[str]) -> pd.DataFrame:
    pairs: _Pairs = {}
    for choice, name in product(choices, names):
        is_matched = choice == design.AS_TUNED_PCS
        methods = design.TUNED_OTHERWISE if is_matched else list(design.CONTROLS)
        for method, budget in product(methods, design.SECOND_BUDGETS):
            pcs = select(runs, "PCS", name, budget, design.TUNED if is_matched else choice)
            pairs[choice, name, method, budget] = pcs, select(runs, method, name, budget, choice)
    return _family(pairs, ["settings", "instance", "control", "budget"])


def _family(pairs: _Pairs, labels: list[str]) -> pd.DataFrame:
    """Test each pair, and correct the p values together."""
    tests = _indexed({label: _test(*pair) for label, pair in pairs.items()}, labels)
    tests["p"] = holm(tests["p"])
    outcomes = [tests["p"] >= SIGNIFICANCE_LEVEL, tests["ratio"] < 1]
    tests["verdict"] = np.select(outcomes, ["not significantly different", "better"], "worse")
    return tests


def _test(own: pd.DataFrame, other: pd.DataFrame) -> dict[str, object]:
    """Make one paired test, and describe the runs of both sides."""
    test = paired_test(own, other) | {"runs": len(own)}
    for prefix, side in ("", own), ("other_", other):
        test[f"{prefix}median_gap"] = side["gap"].median()
        test[f"{prefix}mean_gap"] = np.exp(np.log(gaps(side).to_numpy()).mean())
        for count in side.columns.intersection(["evaluations", "local_searches", "perturbations"]):
            test[f"{prefix}{count}"] = side[count].median()
    if own["map"].nunique() > 1:  # Pooling may hide a difference between the instances.
        for name in design.PAPERS_INSTANCES:
            test[name] = paired_test(own[own["map"] == name], other[other["map"] == name])
    return test


def _indexed(rows: dict, labels: list[str]) -> pd.DataFrame:
    return pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows, names=labels))
