"""Recompute the answers of notebooks/exam.md from the tables of its questions.

A recomputation yields the values that are in bold in the answer, in their order on the page. To
add a question, write one under `@recomputes` with the question's title.
"""

import ast
import math
import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, count, zip_longest
from pathlib import Path
from unittest import mock

import moocore
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcsrepro
from pcsrepro import indicators, textbook
from pcsrepro.analysis.paired import holm
from pcsrepro.textbook import Archive, Candidate, Search, Settings, clustering, dominates, variation
from pcsrepro.textbook.annealing import sl_rule, temperature_at, update_weights
from pcsrepro.textbook.archive import penalised
from pcsrepro.textbook.genetic import crowding_distances, non_dominated_ranks
from pcsrepro.textbook.operators import best_of, relinking_path

PAGE = Path(__file__).parents[2] / "notebooks" / "exam.md"
RECOMPUTATIONS = {}


@dataclass
class Question:
    number: int
    title: str
    text: str
    answer: str

    def tables(self):
        """Each table of the question, as a dictionary from a row's first cell to its others."""
        for table in re.findall(r"(?:^\|.*\n)+", self.text, re.MULTILINE):
            rows = [line.strip("| ").split("|") for line in table.splitlines()[2:]]
            yield {name.strip(): [read_cell(cell) for cell in cells] for name, *cells in rows}


def read_cell(cell):
    """A number, a tuple of numbers or of points, or else a list of names."""
    try:
        return ast.literal_eval(cell.strip().replace("−", "-"))
    except (ValueError, SyntaxError):
        return re.findall(r"\w+", cell)


def read_questions(page):
    questions = []
    for section in re.split(r"^### ", page, flags=re.MULTILINE)[1:]:
        heading = re.match(r"Question (\d+)\. (.+)", section)
        assert heading, f"not a question's heading: {section.splitlines()[0]}"
        text, _, answer = section.partition("<details>")
        answer = answer.partition("</details>")[0]
        questions.append(Question(int(heading[1]), heading[2], text, answer))
    return questions


def written(value):
    """A value as the page writes it. A tuple is a point, and a list is a sequence or a set."""
    if isinstance(value, str | Fraction):
        return str(value)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(written, value)) or "none"
    if isinstance(value, tuple | np.ndarray):
        return f"({written(list(value))})"
    if value == math.inf:
        return "∞"
    thousandths = math.floor(abs(value) * 1000 + 0.5 + 1e-9)  # a half goes up, as it does by hand
    sign = "−" if value < 0 and thousandths else ""
    return sign + f"{thousandths / 1000:.3f}".rstrip("0").rstrip(".")


def recomputes(title):
    def register(function):
        RECOMPUTATIONS[title] = function
        return function

    return register


def recomputed(question):
    """The values of the answer. A table of quantities is passed as one value for each name."""
    tables = list(question.tables())
    if "| Quantity | Value |" in question.text:
        tables[-1] = {name: value for name, (value,) in tables[-1].items()}
    return [written(value) for value in RECOMPUTATIONS[question.title](*tables)]


def stated(question):
    return [" ".join(bold.split()) for bold in re.findall(r"\*\*(.+?)\*\*", question.answer, re.S)]


def columns(table):
    """The names of the rows, and then each column as an array."""
    return list(table), *(np.array(column) for column in zip(*table.values(), strict=True))


def where(names, conditions):
    return [name for name, condition in zip(names, conditions, strict=True) if condition]


def fronts(names, points):
    ranks = non_dominated_ranks(points)
    return [where(names, ranks == rank) for rank in range(ranks.max() + 1)]


def any_search(**settings):
    """A search for the functions that only read its settings."""
    return Search(textbook.Salesman(pcsrepro.load("figure3")), **settings)


def salesman(cities):
    table = np.array(list(cities.values()))
    costs, prizes = table[:, :-1], table[:, -1]
    assert (costs == costs.T).all(), "change each cost on both sides of the diagonal"
    assert not costs.diagonal().any(), "the cost from a city to itself must be 0"
    return textbook.Salesman(pcsrepro.Instance.from_matrix(costs, prizes))


@recomputes("The Pareto set and the Pareto front")
def knapsack(items, given):
    subsets = [subset for size in range(len(items) + 1) for subset in combinations(items, size)]
    yield len(subsets)
    feasible = {}
    for subset in subsets:
        size, *profits = sum((np.array(items[item]) for item in subset), np.zeros(3))
        if size <= given["Capacity"]:
            feasible["".join(subset) or "empty"] = tuple(profits)
    for row in feasible.items():
        yield from row
    efficient = fronts(feasible, -np.array(list(feasible.values())))[0]
    points = [feasible[name] for name in efficient]
    yield from (efficient, sorted(set(points)), len(efficient), len(set(points)))
    yield where(efficient, [points.count(point) > 1 for point in points])


@recomputes("Hypervolume and IGD+")
def quality_indicators(table):
    sets = {name: np.atleast_2d(points) for name, (points,) in table.items()}
    (corner,) = sets.pop("Reference point")
    volumes = {name: indicators.hypervolume(points, corner) for name, points in sets.items()}
    for name, points in sets.items():
        first, second = np.array(sorted(points.tolist())).T
        rectangles = np.diff([*first, corner[0]]) * (corner[1] - second)
        assert rectangles.sum() == pytest.approx(volumes[name]), (
            f"the points of {name} must be non-dominated, and within the reference point"
        )
        yield from (list(rectangles), volumes[name])
    front, whole = sets.pop("Pareto front"), volumes.pop("Pareto front")
    yield from (1 - volume / whole for volume in volumes.values())
    igd_plus = {name: moocore.igd_plus(points, ref=front) for name, points in sets.items()}
    for name, points in sets.items():
        yield [moocore.igd_plus(points, ref=[target]) for target in front]
        yield igd_plus[name]
    yield from (max(volumes, key=volumes.get), min(igd_plus, key=igd_plus.get))


@recomputes("Supported and unsupported points")
def supported_points(table, given):
    names, points = list(table), np.array(list(table.values()))
    assert fronts(names, points) == [names], "the points must be non-dominated"
    weight = given["Weight for part (a)"]
    sums = points @ (weight, 1 - weight)
    yield from (list(sums), where(names, np.isclose(sums, sums.min())))
    exact = [[Fraction(str(value)) for value in point] for point in table.values()]
    is_supported = []
    for f1, f2 in exact:
        lower, upper = Fraction(0), Fraction(1)
        for g1, g2 in exact:
            if g1 > f1:
                lower = max(lower, (f2 - g2) / (f2 - g2 + g1 - f1))
            elif g1 < f1:
                upper = min(upper, (g2 - f2) / (g2 - f2 + f1 - g1))
        yield from (lower, upper)
        is_supported.append(lower <= upper)
    yield from (where(names, is_supported), where(names, ~np.array(is_supported)))


@recomputes("The Metropolis rule and cooling")
def metropolis(moves, given):
    initial, cooling = given["Initial temperature, $T_0$"], given[r"Cooling factor, $\alpha$"]
    final = given["Final temperature"]
    settings = Settings(initial_temperature=initial, final_temperature=final, cooling=cooling)
    steps = next(k for k in count() if initial * cooling**k <= final)
    for k, change, random_number in moves.values():
        assert k <= steps, f"the cooling ends after {steps} steps"
        temperature = temperature_at((k + 0.5) / (steps + 1), settings)
        probability = sl_rule(np.array([change]), np.ones(1), temperature)
        yield from (temperature, probability, random_number < probability)
    yield from (math.log(final / initial, cooling), steps)
    yield -given["Increase for part (c)"] / math.log(given["Probability for part (c)"])


@recomputes("The SL rule")
def scalar_linear_rule(tours, given):
    points = {name: np.array([cost, -prize]) for name, (cost, prize) in tours.items()}
    current = points.pop("Current")
    changes = {name: point - current for name, point in points.items()}
    yield from changes.values()
    first, second = (np.array(given[f"Weights of member {member}"]) for member in (1, 2))
    for weights in (first, second):
        for change in changes.values():
            yield from (weights @ change, sl_rule(change, weights, given["Temperature"]))
    yield [name for name, change in changes.items() if (change <= 0).all()]
    rescaled = changes["A"] * (given["Factor for part (c)"], 1)
    yield from (second @ rescaled, sl_rule(rescaled, second, given["Temperature"]))


@recomputes("The weight update of PSA")
def weight_update(members, given):
    names, factor, floor = list(members), given["Factor"], given["Floor"]
    points, weights = np.hsplit(np.array(list(members.values()), float), 2)
    assert floor <= 0.25, "with two objectives, the package uses a floor of at most 0.25"
    comparable = dominates(points[:, None], points) | dominates(points, points[:, None])
    yield where(names, comparable.any(axis=1))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    distances[comparable | (distances == 0)] = np.inf
    assert np.isfinite(distances.min(axis=1)).all(), "each member needs a competing member"
    nearest = distances.argmin(axis=1)
    for member, other in enumerate(nearest):
        yield from (names[other], distances[member, other])
    unscaled = weights * np.where(points < points[nearest], factor, 1 / factor)
    updated = update_weights(any_search(weight_factor=factor, least_weight=floor), points, weights)
    for row in zip(unscaled, updated, strict=True):
        yield from row
    yield where(names, unscaled.min(axis=1) / unscaled.sum(axis=1) < floor)


@recomputes("Volume and inefficacy")
def volume_and_inefficacy(given):
    """Run the package's `receive`, with local searches whose outcomes are the question's."""
    limits = {"volume_limit": given["Volume limit"], "max_inefficacy": given["Inefficacy limit"]}
    search, outcomes = any_search(**limits), list(given["Outcomes"])
    centre = Candidate(None, np.zeros(2))
    cluster, events, rows = textbook.Cluster(centre, centre), [], []

    def local_search(*_):
        assert outcomes, "there are more local searches than outcomes"
        events.append({"S": "success", "F": "failure"}[outcomes.pop(0)])
        return Candidate(None, cluster.best.point - (events[-1] == "success"))

    def perturbation(*_):
        events.append("perturbation")
        return centre

    with mock.patch.multiple(
        clustering,
        vnd=local_search,
        perturb=perturbation,
        path_relinking=lambda *_: centre,
        direction=lambda *_: np.ones(2),
    ):
        for arrival in range(1, given["Arrivals"] + 1):
            clustering.receive(search, cluster, centre)
            if events:
                rows += [arrival, events.pop(), cluster.inefficacy]
    yield from (*rows, cluster.volume)


@recomputes("Path-relinking")
def relinking(cities, given):
    problem, weights = salesman(cities), np.array(given["Weights"])
    search = Search(problem, path_share=given["Share of the path"])
    centre, guide = search.evaluate(given["Centre"]), search.evaluate(given["Guide"])

    def scores(tour):
        return tour.point[0], -tour.point[1], weights @ tour.point

    difference = sorted(set(centre.solution) ^ set(guide.solution))
    steps = math.ceil(given["Share of the path"] * len(difference))
    yield from (difference, len(difference), steps, *scores(centre))
    path = relinking_path(search, centre, guide, weights, steps)
    for before, after in zip(path, path[1:], strict=False):
        options = {}
        for tour in problem.steps_towards(before.solution, guide.solution):
            (city,) = set(tour) ^ set(before.solution)
            options.setdefault(f"{'add' if city in tour else 'drop'} {city}", []).append(tour)
        for option, tours in options.items():
            yield from (option, *scores(best_of(search, tours, weights)))
        yield list(after.solution)
    yield list(textbook.path_relinking(search, centre, guide, weights).solution)


@recomputes("Variable Neighbourhood Descent")
def descent(cities, given):
    """Run the package's `vnd`, with neighbourhoods that note each time they are searched."""
    problem, weights, searched = salesman(cities), np.array(given["Weights"]), []

    def noting(name, neighbourhood):
        def neighbours(tour):
            searched.append((name, tour, list(neighbourhood(tour))))
            return neighbourhood(tour)

        return neighbours

    neighbourhoods = [noting("drop", problem.drop_one), noting("add", problem.add_one)]
    problem.neighbourhoods = lambda: neighbourhoods
    search = Search(problem)
    first = search.evaluate(given["First tour"])
    last = textbook.vnd(search, first, weights)
    yield weights @ first.point
    for name, tour, neighbours in searched:
        if best := best_of(search, neighbours, weights):
            value = weights @ best.point
            yield from (name, list(best.solution), value)
            yield value < weights @ search.evaluate(tour).point
    yield list(last.solution)


@recomputes("A12 and an exact rank test")
def rank_test(gaps, given):
    x, y = np.array(gaps["X"][0]), np.array(gaps["Y"][0])
    runs, pairs = len(x) + len(y), len(x) * len(y)
    assert len({*x, *y}) == runs, "the question has no rule for equal gaps"
    wins = (x[:, None] < y).sum(axis=1)
    yield from (list(wins), wins.sum(), pairs, wins.sum() / pairs)
    labellings, losses = (
        list(combinations(range(runs), len(x))),
        min(wins.sum(), pairs - wins.sum()),
    )
    extreme = [
        "".join("X" if rank in ranks else "Y" for rank in range(runs))
        for ranks in labellings
        if sum(ranks) - sum(range(len(x))) <= losses
    ]
    p = stats.mannwhitneyu(x, y, method="exact").pvalue
    yield from (len(labellings), losses, extreme, p * len(labellings), p)
    yield "significant" if p < given["Significance level"] else "not significant"
    yield stats.mannwhitneyu(x, y + np.ptp([*x, *y]) + 1, method="exact").pvalue


@recomputes("Holm's correction")
def holms_correction(table, given):
    p_values = pd.Series({name: p for name, (p,) in table.items()})
    level, tests, corrected = given["Significance level"], len(p_values), holm(p_values)
    yield stats.binom.sf(0, tests, level)
    for place, name in enumerate(p_values.sort_values().index):
        yield from (name, tests - place, (tests - place) * p_values[name], corrected[name])
    for values in (p_values, corrected, tests * p_values):
        yield [name for name in table if round(values[name], 12) < level]


@recomputes("Survivor selection in NSGA-II")
def survivor_selection(table, given):
    layers = fronts(table, np.array(list(table.values())))
    yield from layers
    keys = {}  # the smaller key is the better one
    for rank, front in enumerate(layers):
        distances = crowding_distances(np.array([table[name] for name in front]))
        keys |= {name: (rank, -distance) for name, distance in zip(front, distances, strict=True)}
    order, size = sorted(table, key=keys.get), given["Population size"]
    assert keys[order[size - 1]] != keys[order[size]], "there is a tie for the last place"
    rank = keys[order[size]][0]
    split = sorted(layers[rank], key=table.get)
    points = np.array([table[name] for name in split])
    yield from (rank + 1, *np.ptp(points, axis=0))
    terms = [crowding_distances(points[:, [objective]]) for objective in (0, 1)]
    for row in zip(split, *terms, crowding_distances(points), strict=True):
        yield from row
    yield from (size - sum(map(len, layers[:rank])), sorted(order[:size]))
    for one, other in (given["First tournament"], given["Second tournament"]):
        assert keys[one] != keys[other], f"the tournament of {one} and {other} is a tie"
        yield min(one, other, key=keys.get)
        yield "crowding distance" if keys[one][0] == keys[other][0] else "front"


@recomputes("One step of MOEA/D")
def moead_step(table, given):
    names, weights, points = columns(table)
    offspring, before = np.array(given["Point of the offspring"]), given["$z$ before the step"]
    assert (points >= before).all(), "z must be no worse than any current point"
    active = names.index(str(given["Active subproblem"]))
    nearest = np.linalg.norm(weights - weights[active], axis=1).round(12).argsort(kind="stable")
    is_near = np.isin(range(len(names)), nearest[: given["Neighbourhood size"]])
    ideal = np.minimum(before, offspring)
    yield from (where(names, is_near), ideal)
    old, new = ((weights * (each - ideal)).max(axis=1).round(12) for each in (points, offspring))
    for row in zip(old, new, strict=True):
        yield from row
    yield from (where(names, (new <= old) & is_near), where(names, (new <= old) & ~is_near))


@recomputes("Pareto local search")
def local_search_on_a_graph(table, given):
    points = {name: np.array(point, float) for name, (point, _) in table.items()}
    neighbours = {name: near for name, (_, near) in table.items()}
    archive, explored, (first,) = Archive(), set(), given["First solution"]
    archive.offer(Candidate(first, points[first]))
    while unexplored := set(archive.solutions) - explored:
        current = min(unexplored)
        explored.add(current)
        for name in neighbours[current]:
            archive.offer(Candidate(name, points[name]))
        yield from (current, sorted(archive.solutions))
    found, efficient = set(archive.solutions), fronts(table, np.array(list(points.values())))[0]
    missed = set(efficient) - found
    assert missed, "part (c) needs a search that misses an efficient solution"
    yield from (efficient, sorted(missed), sorted(found - set(efficient)))
    yield [name for name in table if missed.intersection(neighbours[name])]


@recomputes("The feasibility rules")
def feasibility_rules(table, given):
    names, points, masses, lengths = columns(table)
    shares = np.array([masses / given["Mass limit"], lengths / given["Length limit"]])
    violations = np.maximum(shares - 1, 0).sum(axis=0).round(12)
    with_penalty = (points + given["Penalty coefficient"] * violations[:, None]).round(9)
    for row in zip(violations, with_penalty, strict=True):
        yield from row
    as_compared = [
        penalised(None, point, violation).point if violation else point
        for point, violation in zip(points, violations, strict=True)
    ]
    yield from fronts(names, np.array(as_compared))
    yield fronts(names, with_penalty)[0]


@recomputes("Normalisation, the knee and the ε-constraint method")
def choosing_a_solution(table, given):
    points = np.array(list(table.values()))
    efficient = fronts(table, points)[0]
    front = np.array([table[name] for name in efficient])
    ideal, nadir = front.min(axis=0), front.max(axis=0)
    yield from (efficient, ideal, nadir, points.max(axis=0))
    normalised = (front - ideal) / (nadir - ideal)
    for name, point in zip(efficient, normalised, strict=True):
        yield from (name, point, point.sum())
    distances = (1 - normalised.sum(axis=1)) / math.sqrt(2)
    yield from (where(efficient, np.isclose(distances, distances.max())), distances.max())
    yield where(table, np.isclose(points.sum(axis=1), points.sum(axis=1).min()))
    for limit in given["Values of ε"]:
        allowed = [name for name, (_, time) in table.items() if time <= limit]
        yield min(allowed, key=table.get, default="no solution")


@recomputes("Weak dominance, the ε-indicator and Pareto compliance")
def compliance(sets):
    front, x, y = (np.array(points) for (points,) in sets.values())
    for first, second in ((x, y), (y, x)):
        yield all((first <= point).all(axis=1).any() for point in second)
    for own in (x, y):
        yield [(own - point).max(axis=1).min() for point in front]
        yield moocore.epsilon_additive(own, front)
    for own in (x, y):
        yield [np.linalg.norm(own - point, axis=1).min() for point in front]
        yield moocore.igd(own, front)
    yield "X" if moocore.igd(x, front) < moocore.igd(y, front) else "Y"


@recomputes("Selection by hypervolume")
def selection_by_hypervolume(table):
    names = sorted(table, key=table.get)
    points = np.array([table[name] for name in names])
    areas = moocore.hv_contributions(points, ref=points.max(axis=0) + 1)
    for scores in (areas[1:-1], crowding_distances(points)[1:-1]):
        yield from (list(scores), where(names[1:-1], np.isclose(scores, scores.min())))


@recomputes("Preferences")
def preferences(table, given):
    points = np.array(list(table.values()))
    yield from (min(table, key=table.get), min(table, key=lambda name: table[name][::-1]))
    worst = ((points - given["Goal"]) / np.ptp(points, axis=0)).max(axis=1)
    yield from (np.ptp(points, axis=0), list(worst), where(table, np.isclose(worst, worst.min())))


@recomputes("Operators for orders and real numbers")
def operators(given):
    """The package's own operators are given the question's draws."""
    a, b = (np.array([parent]) for parent in given["Parents"])
    draw, index, rng = given["Draw"], given["Index"], mock.Mock()
    children = []
    for side in (1, 0):
        rng.random.return_value = np.array([[draw], [side], [0]])
        children += list(variation.simulated_binary_crossover(a, b, index, rng))
    rng.random.return_value = draw
    share = variation.polynomial_step(index, rng)
    yield from (np.ptp(children) / (b - a)[0], *children)
    yield from (share, b[0] + share * np.ptp(given["Bounds"]))
    first, second = (np.array(given[name]) - 1 for name in ("First order", "Second order"))
    ends = np.array(given["First and last place of the segment"]) - 1
    with mock.patch.object(variation, "two_positions", return_value=ends):
        yield list(variation.order_crossover(first, second, rng) + 1)
    curve = np.array(given["Points on the best curve"])
    yield list(curve[non_dominated_ranks(curve) > 0, 0])


@recomputes("Many objectives")
def many_objectives(given):
    counts = given["Numbers of objectives"]
    yield [2 / 2**count for count in counts]
    yield [given["Points along each dimension"] ** (count - 1) for count in counts]


QUESTIONS = read_questions(PAGE.read_text(encoding="utf-8"))
each_question = pytest.mark.parametrize("question", QUESTIONS, ids=lambda each: str(each.number))


@each_question
def test_the_answer_states_the_recomputed_values(question):
    right, on_page = recomputed(question), stated(question)
    if on_page != right:
        lines = [
            value if value == bold else f"{value}    <- the page has {bold}"
            for value, bold in zip_longest(right, on_page, fillvalue="nothing")
        ]
        heading = f"The values in bold in the answer to question {question.number} should be:"
        pytest.fail("\n".join([heading, *lines]), pytrace=False)


def test_every_question_has_a_recomputation():
    assert sorted(question.title for question in QUESTIONS) == sorted(RECOMPUTATIONS)


def test_the_questions_are_numbered_in_order():
    assert [question.number for question in QUESTIONS] == list(range(1, len(QUESTIONS) + 1))


@each_question
def test_the_marks_add_up_and_every_part_is_answered(question):
    total = re.search(r"^\*(\d+) marks\. Taught in .*\.ipynb\)", question.text, re.MULTILINE)
    marks = [int(mark) for mark in re.findall(r"\[(\d+) marks?\]", question.text)]
    assert total, "a question begins with its marks and a link to its notebook"
    assert sum(marks) == int(total[1])
    asked, answered = (re.findall(r"\n\n\((\w)\) ", t) for t in (question.text, question.answer))
    assert asked == answered
    assert len(marks) == len(asked)
