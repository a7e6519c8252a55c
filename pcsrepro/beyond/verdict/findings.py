"""The tests of the study's first two stages, which examine the tuned form of the methods.

docs/study-design.md sets them out.
"""

from collections.abc import Iterable
from itertools import product

import pandas as pd

from pcsrepro.beyond.verdict import design
from pcsrepro.beyond.verdict.families import (
    POOLED,
    Pair,
    Pairs,
    family,
    has_stage,
    indexed,
    select,
    time_ratio,
)

# The second stage tuned PCS and its controls once more. Its evidence calls the outcome "tuned".
RETUNED = "retuned"
_SETTINGS = {design.TUNED: RETUNED, design.AS_TUNED_PCS: "as retuned PCS", design.DEFAULTS: "tuned"}
# This choice keeps the tuned weight factor, so its name must not suggest the form as written.
_RENAMED = {"no departure": "the paper's three rules, with a weight factor of 1.05"}


def against_psa(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS against PSA, on each instance and at each budget (claim 1)."""
    return _against(runs, "baseline", ["PSA"], design.VECTORS).droplevel("baseline")


def sensitivity(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS against PSA under each choice of the sensitivity analysis."""
    pairs: Pairs = {}
    for choice in design.FIRST_CHOICES + (design.SECOND_CHOICES if has_stage(runs, 2) else []):
        own = runs.merge(pd.DataFrame(design.trials_of(choice)))
        pairs[_RENAMED.get(choice.name, choice.name),] = (
            own[own["method"] == "PCS"],
            own[own["method"] == "PSA"],
        )
    return family(pairs, ["choice"])


def times(runs: pd.DataFrame) -> pd.DataFrame:
    """Divide PCS's seconds by another method's, for the same evaluations (claim 2)."""
    first_stage = runs[runs["stage"] == 1]  # The second stage ran on another machine.
    budgets = [budget for budget in design.FIRST_BUDGETS if not design.is_timed(budget)]
    rows = {}
    for method, budget, name in product(["PSA", *design.BASELINES], budgets, design.VECTORS):
        rows[method, budget, name] = time_ratio(*_pcs_and(first_stage, method, name, budget))
    return indexed(rows, ["baseline", "budget", "instance"]).sort_index()


def eighth_of_the_time(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS's runs of 1 s against PSA's runs of 8 s (claim 2)."""
    pairs: Pairs = {
        (name,): (select(runs, "PCS", name, "1 s"), select(runs, "PSA", name, "8 s"))
        for name in design.VECTORS
    }
    return family(pairs, ["instance"])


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
    pooled = [controls_family(runs, [choice], [POOLED]) for choice in choices]
    return pd.concat([*pooled, controls_family(runs, choices, list(design.VECTORS))])


def controls_family(runs: pd.DataFrame, choices: list[str], names: list[str]) -> pd.DataFrame:
    """Test PCS against each control, under these choices of settings, as one family."""
    pairs: Pairs = {}
    for choice, name in product(choices, names):
        is_matched = choice == design.AS_TUNED_PCS
        methods = design.TUNED_OTHERWISE if is_matched else list(design.CONTROLS)
        for method, budget in product(methods, design.SECOND_BUDGETS):
            pcs = select(runs, "PCS", name, budget, design.TUNED if is_matched else choice)
            pairs[_SETTINGS[choice], name, method, budget] = (
                pcs,
                select(runs, method, name, budget, choice),
            )
    return family(pairs, ["settings", "instance", "control", "budget"])


def adding_ingredients(runs: pd.DataFrame) -> pd.DataFrame:
    """Test each step from PSA to PCS against the step before it."""
    pairs: Pairs = {}
    for budget in design.SECOND_BUDGETS:
        before = select(runs, "PSA", POOLED, budget)
        for ingredient in design.INGREDIENTS:
            after = select(runs, ingredient.added, POOLED, budget)
            pairs[budget, ingredient.name] = after, before
            before = after
    return family(pairs, ["budget", "ingredient"])


def removing_ingredients(runs: pd.DataFrame) -> pd.DataFrame:
    """Test PCS without each ingredient against the whole of PCS."""
    pairs: Pairs = {}
    for budget, ingredient in product(design.SECOND_BUDGETS, design.INGREDIENTS):
        whole, without = _pcs_and(runs, ingredient.removed, POOLED, budget)
        pairs[budget, ingredient.name] = without, whole
    return family(pairs, ["budget", "ingredient"])


def unplanned(runs: pd.DataFrame) -> pd.DataFrame:
    """Make the comparisons that were chosen after the results were known."""
    pairs: Pairs = {}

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
        pairs[f"PCS, {_RENAMED.get(of_pcs, of_pcs)}", f"PSA, {of_psa}", POOLED, budget] = (
            select(runs, "PCS", POOLED, budget, of_pcs),
            select(runs, "PSA", POOLED, budget, of_psa),
        )
    return family(pairs, ["method", "against", "instance", "budget"])


def _pcs_and(runs: pd.DataFrame, method: str, name: str, budget: str) -> Pair:
    return select(runs, "PCS", name, budget), select(runs, method, name, budget)


def _against(runs: pd.DataFrame, kind: str, methods: Iterable, names: Iterable) -> pd.DataFrame:
    """Test PCS against each method of a kind, on each instance and at each first-stage budget."""
    cases = product(methods, names, design.FIRST_BUDGETS)
    pairs: Pairs = {case: _pcs_and(runs, *case) for case in cases}
    return family(pairs, [kind, "instance", "budget"])
