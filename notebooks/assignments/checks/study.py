"""Assignment 4: a study of a variant. These checks judge the method of the study, not its result.

All but `variant` hand back what the student's function returned, for the next task to use.
"""

import re
from collections import Counter
from numbers import Integral
from typing import Any

import numpy as np

import pcsrepro
from pcsrepro import indicators, textbook

from .trial import Function, Trial, same, shown

Tour = tuple[int, ...]
Runs = dict[str, dict[int, textbook.Archive]]

INSTANCE = "teaching12"
LEAST_SEEDS, LEAST_EVALUATIONS, LEAST_WORDS = 10, 1_000, 15
FULL_TOUR = (1, 5, 11, 3, 8, 2, 12, 7, 4, 10, 6, 9)
TOURS = [(1,), (1, 7), (1, 9, 4, 12, 2, 6), FULL_TOUR]
EVERY_LENGTH = [FULL_TOUR[:length] for length in range(1, len(FULL_TOUR) + 1)]
DRAWS = 3_000
NOISE = 0.12  # two samples of the same moves differ in about 0.06 of so many draws
LENGTH_NOISE = 0.045  # and the lengths of their tours in about 0.012


def plan(function: Function) -> Any:
    """Task 1."""
    trial = Trial(function)
    made = trial.result
    _expect_fields(trial, "Plan", "hypothesis", "prediction", "method", "evaluations", "seeds")
    if len(str(made.hypothesis).split()) < LEAST_WORDS:
        _reject(trial, "hypothesis", f"{LEAST_WORDS} words or more", "Say what changes, and why.")
    if made.prediction not in ("better", "worse"):
        _reject(trial, "prediction", '"better" or "worse"', "A test cannot show a tie.")
    if made.method not in (textbook.psa, textbook.pcs):
        _reject(trial, "method", "textbook.psa or textbook.pcs", "Give the function itself.")
    if not isinstance(made.evaluations, Integral) or made.evaluations < LEAST_EVALUATIONS:
        expected = f"a whole number, {LEAST_EVALUATIONS:,} or more"
        _reject(trial, "evaluations", expected, "A shorter run is mostly its random start.")
    is_sequence = isinstance(made.seeds, list | tuple | range | np.ndarray)
    if not is_sequence or not all(isinstance(s, Integral) and s >= 0 for s in made.seeds):
        _reject(trial, "seeds", "a list of whole numbers from 0 up", "List them, not their count.")
    if len(set(made.seeds)) < len(made.seeds):
        _reject(trial, "seeds", "distinct seeds", "A repeated seed is one run counted twice.")
    if len(made.seeds) < LEAST_SEEDS:
        _reject(trial, "seeds", f"{LEAST_SEEDS} or more", "Too few runs miss most real effects.")
    print(f"The plan is complete: {len(made.seeds)} seeds, {made.evaluations:,} evaluations a run.")
    return made


def variant(variant_class: type, plan: Any) -> None:
    """Task 2."""
    if not isinstance(variant_class, type) or not issubclass(variant_class, textbook.Salesman):
        raise AssertionError(f"Expected a subclass of Salesman, but got {shown(variant_class)}.")
    instance = pcsrepro.load(INSTANCE)
    ours, theirs = textbook.Salesman(instance), Trial(variant_class, instance).result

    _expect_valid_moves(theirs, ours)
    _expect_repeatable_moves(variant_class, instance)
    _expect_no_hidden_evaluations(variant_class, instance)

    changes = set()
    for tour in TOURS:
        if _moves_differ(ours, theirs, tour):
            changes.add("random moves")
        if _neighbourhoods(ours, tour) != _neighbourhoods(theirs, tour):
            changes.add("neighbourhoods")
        for guide in TOURS:
            if _tours(ours.steps_towards, tour, guide) != _tours(theirs.steps_towards, tour, guide):
                changes.add("relinking steps")
    if not changes:
        raise AssertionError(
            f"On {len(TOURS)} tours, the variant offers the same neighbours as Salesman, about as "
            "often. Is the name of the method that you override misspelt, is your new branch "
            "never reached, or is the change too small to detect?"
        )
    changed = " and ".join(sorted(changes))
    if plan.method is textbook.psa and "random moves" not in changes:
        raise AssertionError(
            f"The variant changes only the {changed}, which PSA never uses. "
            "Plan a study of PCS, or change the random moves."
        )
    print(f"The variant makes valid tours, and differs from Salesman in its {changed}.")


def runs(function: Function, plan: Any, variant_class: type) -> Runs:
    """Task 3."""
    other_method = textbook.pcs if plan.method is textbook.psa else textbook.psa
    other_plan = type(plan)(plan.hypothesis, plan.prediction, other_method, 300, [41, 7, 23])
    _expect_runs(function, other_plan, variant_class, other_plan.seeds)
    made = _expect_runs(function, plan, variant_class, [plan.seeds[0], plan.seeds[-1]])
    print(f"The {2 * len(plan.seeds)} runs follow the plan, and four of them repeat exactly.")
    return made


def comparison(function: Function, runs: Runs) -> pcsrepro.Comparison:
    """Task 4."""
    trial = Trial(function, runs)
    trial.call = f"{function.__name__}(runs)"
    made = trial.result
    if not isinstance(made, pcsrepro.Comparison):
        trial.fail("a pcsrepro.Comparison", "Return the comparison itself, and not its table.")
    if made.baseline != "baseline" or set(made.runs["method"]) != set(runs):
        trial.outcome = f"a comparison of {list(made.table['method'])} against {made.baseline!r}"
        trial.fail("'variant' against 'baseline'", "Keep the labels, and name the baseline.")
    if "a12" not in made.table:
        trial.outcome = "a paired comparison"
        trial.fail("the Mann-Whitney test", "Leave out `paired`. The runs are independent.")
    exact = pcsrepro.reference_front(INSTANCE)
    for label, archives in runs.items():
        gaps = sorted(made.runs["gap"][made.runs["method"] == label])
        expected = sorted(indicators.hypervolume_gap(run, exact) for run in archives.values())
        if not same(gaps, expected):
            trial.outcome = f"the {label} gaps {shown(gaps)}"
            trial.fail(shown(expected), "Use every run, with the exact front as the reference.")
    print("The comparison uses every run, and measures it against the exact front.")
    return made


def conclusion(function: Function, plan: Any, comparison: pcsrepro.Comparison) -> Any:
    """Task 5."""
    trial = Trial(function, plan, comparison)
    made = trial.result
    _expect_fields(trial, "Conclusion", "outcome", "text")
    row = comparison.table.set_index("method").loc["variant"]
    evidence = f"p is {row['p']:.2g} and A12 is {row['a12']:.2f}"
    if row["verdict"] == "no clear difference":
        outcome, cause = "undecided", f"{evidence}. That shows neither a difference nor a tie."
    else:
        outcome = "supported" if row["verdict"] == plan.prediction else "contradicted"
        cause = f"{evidence}: the variant is {row['verdict']}. You predicted {plan.prediction}."
    if made.outcome != outcome:
        _reject(trial, "outcome", repr(outcome), cause)
    if len(str(made.text).split()) < LEAST_WORDS:
        _reject(trial, "text", f"{LEAST_WORDS} words or more", "Give the effect, and its limits.")
    medians = comparison.table.set_index("method")["median_gap"]
    for label in ("baseline", "variant"):
        if not _quotes_percentage(str(made.text), 100 * medians[label]):
            expected = f"a text that gives the {label}'s median gap, {medians[label]:.2%}"
            _reject(trial, "text", expected, "Give the size of the effect, from this comparison.")
    if not re.search(r"\bp\b", str(made.text), re.IGNORECASE):
        _reject(trial, "text", f"a text that gives p = {row['p']:.2g}", "Give the evidence too.")
    print(f"The conclusion agrees with the test: the hypothesis is {outcome}.")
    return made


def _expect_runs(function: Function, plan: Any, variant_class: type, repeated: list[int]) -> Runs:
    """Fail unless the runs follow `plan`. Those of the `repeated` seeds are made again."""
    trial = Trial(function, plan)
    trial.call = (
        f"run_study(Plan(..., method={plan.method.__name__}, evaluations={plan.evaluations}, "
        f"seeds={shown(list(plan.seeds))}))"
    )
    made = trial.result
    shape = '{"baseline": {seed: archive, ...}, "variant": {seed: archive, ...}}'
    if not isinstance(made, dict) or set(made) != {"baseline", "variant"}:
        trial.fail(shape, "Use exactly these two labels.")
    instance = pcsrepro.load(INSTANCE)
    for label, problem_class in [("baseline", textbook.Salesman), ("variant", variant_class)]:
        archives = made[label]
        if not isinstance(archives, dict):
            trial.fail(shape, "Keep each archive under its seed.")
        if set(archives) != set(plan.seeds):
            trial.outcome = f"{label} runs for the seeds {shown(list(archives))}"
            trial.fail(shown(list(plan.seeds)), "Run every planned seed, and drop none afterwards.")
        for seed, archive in archives.items():
            trial.outcome = f"{shown(archive)} for the {label} with seed {seed}"
            if not isinstance(archive, textbook.Archive):
                trial.fail("an archive", "Keep what the method returns, as it is.")
            if archive.evaluations != plan.evaluations:
                trial.fail(f"{plan.evaluations:,} evaluations", "The budgets must be equal.")
        for seed in repeated:
            again = plan.method(problem_class(instance), plan.evaluations, seed)
            if again.solutions != archives[seed].solutions:
                trial.outcome = f"a {label} run for seed {seed} that cannot be repeated"
                trial.fail(
                    f"the result of {plan.method.__name__} on {problem_class.__name__}",
                    "The seed is not passed on, or the method, problem or settings are not those "
                    "of the plan, or the variant carries something over from run to run.",
                )
    return made


def _quotes_percentage(text: str, percentage: float) -> bool:
    """Whether `text` has this percentage, to as many decimal places as it gives."""
    for whole, decimals in re.findall(r"(\d+)(?:[.,](\d+))?\s*(?:\\?%|per ?cent)", text):
        if abs(float(f"{whole}.{decimals}") - percentage) < 10 ** -len(decimals):
            return True
    return False


def _expect_fields(trial: Trial, kind: str, *fields: str) -> None:
    if not all(hasattr(trial.result, field) for field in fields):
        trial.fail(f"a {kind}", f"Return {kind}(...) with {', '.join(fields)}.")


def _reject(trial: Trial, field: str, expected: str, cause: str) -> None:
    trial.outcome = f"{field}={shown(getattr(trial.result, field))}"
    trial.fail(expected, cause)


def _expect_tour(trial: Trial, tour: Any) -> None:
    cities = set(FULL_TOUR)
    if not isinstance(tour, tuple):
        cause = "A tour is a tuple of city numbers. Does every branch return one?"
    elif tour[:1] != (1,):
        cause = "The depot must stay first. Moves act from index 1 on."
    elif not all(isinstance(city, int | np.integer) and city in cities for city in tour):
        cause = f"The cities are numbered 1 to {len(cities)}. Is an index used as a city?"
    elif len(set(tour)) < len(tour):
        cause = "A city is visited twice, and so its prize counts twice."
    else:
        return
    trial.outcome = shown(tour)
    trial.fail("a valid tour", cause)


def _tours(function: Function, *arguments: Tour) -> Counter[Tour]:
    trial = Trial(function, *arguments)
    if not isinstance(trial.result, list | tuple | set):
        trial.fail("some tours, or none", "Yield the tours, or return a list of them.")
    for tour in trial.result:
        _expect_tour(trial, tour)
    return Counter(trial.result)


def _neighbourhoods(problem: Any, tour: Tour) -> list[Counter[Tour]]:
    trial = Trial(problem.neighbourhoods)
    if not isinstance(trial.result, list | tuple) or not all(map(callable, trial.result)):
        trial.fail("a list of functions", "Return the functions themselves; do not call them.")
    return [_tours(function, tour) for function in trial.result]


def _expect_valid_moves(theirs: Any, ours: Any) -> None:
    rng, has_moved = np.random.default_rng(0), False
    for tour in EVERY_LENGTH:
        Trial(theirs.objectives, tour).expect(
            ours.objectives(tour), "With other objectives it is another problem. Leave them alone."
        )
        start = Trial(theirs.random_solution, rng)
        _expect_tour(start, start.result)
        if set(_random_moves(theirs, tour, rng, 100)) != {tour}:
            has_moved = True
        _neighbourhoods(theirs, tour)
        if _tours(theirs.steps_towards, tour, tour):
            trial = Trial(theirs.steps_towards, tour, tour)
            trial.fail("no steps", "At the guide there is no step to take, or a path never ends.")
    if not has_moved:
        trial = Trial(theirs.random_neighbour, TOURS[2], rng)
        trial.fail("another tour, at least sometimes", "You return the tour that you were given.")


def _expect_repeatable_moves(variant_class: type, instance: Any) -> None:
    for tour in TOURS:
        first, second = variant_class(instance), variant_class(instance)
        one_rng, other_rng = np.random.default_rng(0), np.random.default_rng(0)
        for _ in range(500):
            Trial(second.random_neighbour, tour, other_rng).expect(
                Trial(first.random_neighbour, tour, one_rng).result,
                "The same seed gave another move. Draw all random numbers from `rng`.",
            )


def _expect_no_hidden_evaluations(variant_class: type, instance: Any) -> None:
    problem, evaluated = variant_class(instance), []
    objectives = problem.objectives

    def noted_objectives(tour: Tour) -> tuple[float, ...]:
        evaluated.append(tour)
        return objectives(tour)

    problem.objectives = noted_objectives
    tour, rng = TOURS[2], np.random.default_rng(0)
    calls = [(problem.random_neighbour, tour, rng)] * 100
    calls.append((problem.steps_towards, tour, FULL_TOUR))
    calls += [(neighbourhood, tour) for neighbourhood in problem.neighbourhoods()]
    for call in calls:
        trial = Trial(*call)
        if evaluated:
            trial.outcome += f", after it evaluated {shown(evaluated[0])}"
            trial.fail("no call of `objectives`", "The budget would not count that evaluation.")


def _random_moves(problem: Any, tour: Tour, rng: np.random.Generator, draws: int) -> Counter[Tour]:
    drawn: Counter[Tour] = Counter()
    for _ in range(draws):
        trial = Trial(problem.random_neighbour, tour, rng)
        _expect_tour(trial, trial.result)
        drawn[trial.result] += 1
    return drawn


def _moves_differ(ours: Any, theirs: Any, tour: Tour) -> bool:
    """Whether the variant draws a new neighbour, or the old ones with other probabilities."""
    rng = np.random.default_rng(0)
    usual = Counter(ours.random_neighbour(tour, rng) for _ in range(DRAWS))
    drawn = _random_moves(theirs, tour, rng, DRAWS)
    if drawn.keys() - usual.keys() or (drawn - usual).total() > NOISE * DRAWS:
        return True
    # The length shows the kind of move. It has few values, so a smaller change stands out.
    usual_lengths = Counter(map(len, usual.elements()))
    drawn_lengths = Counter(map(len, drawn.elements()))
    return (drawn_lengths - usual_lengths).total() > LENGTH_NOISE * DRAWS
