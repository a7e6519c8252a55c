"""Which runs the study makes. docs/study-design.md has the reasons and the decision rules."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pcsrepro import parts
from pcsrepro.parts import Run, Solution, Weights

Keywords = dict[str, Any]  # of `solve`


def psa_with_vnd(run: Run, chance: float) -> None:
    """No clusters: search each of PSA's solutions with this chance."""
    for solution in parts.psa_solutions(run):
        if run.rng.random() < chance:
            parts.vnd(run, solution, run.direction(solution))
        if not run.proceed():
            break


def narrow_vnd(run: Run, centre: Solution, weights: Weights) -> Solution:
    """A VND that forces only the best city in or out, and not each in turn."""
    while run.proceed():
        centre = parts.vnd_heuristic(run, centre, weights, 1)
        for first, second in (parts.add_step, parts.drop_step), (parts.drop_step, parts.add_step):
            tried = second(run, first(run, centre, weights, forced=True), weights)
            if weights.value(tried) < weights.value(centre):
                centre = tried
                break
        else:
            break
    return centre


PAPERS_MAPS, LARGER_MAP = ["att48", "berlin52"], "kroA100"
# A list's number seeds both its prizes and its runs.
LISTS = {"att48": range(1001, 1031), "berlin52": range(2001, 2031), "kroA100": range(3001, 3021)}
BUDGETS: dict[str, Keywords] = {
    "20 M evaluations": {"evaluations": 20_000_000},
    "160 M evaluations": {"evaluations": 160_000_000},
    "1 s": {"seconds": 1},
    "8 s": {"seconds": 8},
}

PAPERS_METHODS: dict[str, Keywords] = {"PSA": {"method": "psa"}, "PCS": {"method": "pcs"}}
RIVALS: dict[str, Keywords] = {
    "PSA, VND on every solution": {"method": psa_with_vnd, "chance": 1},
    "PSA, VND on 1 in 15": {"method": psa_with_vnd, "chance": 1 / 15},
}
ABLATIONS: dict[str, Keywords] = {
    "PCS without path-relinking": {"method": "pcs", "assimilation": None},
    "PCS without VND": {"method": "pcs", "local_search": None},
    "PCS without perturbation": {"method": "pcs", "perturbation": None},
}

DEFAULTS = "defaults"
CHOICE_LISTS = 15  # of each of the paper's maps
CHOICE_BUDGET: tuple[str, Keywords] = "60 M evaluations", {"evaluations": 60_000_000}
CHOICES_OF_BOTH: dict[str, Keywords] = {
    DEFAULTS: {},
    "normalised units": {"units": "normalised"},
    "T0 = 100": {"initial_temperature": 100},
    "T0 = 10⁷": {"initial_temperature": 1e7},
    "α = 0.8": {"cooling": 0.8},
    "α = 0.99": {"cooling": 0.99},
    "weights updated every 20": {"weight_interval": 20},
    "weights updated every 2,000": {"weight_interval": 2000},
}
CHOICES_OF_PCS: dict[str, Keywords] = {
    "λ = 3": {"volume_limit": 3},
    "λ = 60": {"volume_limit": 60},
    "r_max = 2": {"max_inefficacy": 2},
    "r_max = 24": {"max_inefficacy": 24},
    "VND forces only the best city": {"local_search": narrow_vnd},
    "Hamming distance": {"distance": "hamming", "similarity_radius": 0.05},
}
OTHER_PRIZES = {"equal prizes, normalised": "ones", "prizes grow with distance, normalised": "gen3"}


class Trial(NamedTuple):
    """One run, and the words that the tables know it by."""

    map: str
    prizes: str
    seed: int
    method: str
    choice: str
    budget: str
    settings: Keywords
    limit: Keywords


def blocks() -> Iterator[list[Trial]]:
    """The runs of each list, taking the maps in turn."""
    for position in range(max(map(len, LISTS.values()))):
        for name, seeds in LISTS.items():
            if position < len(seeds):
                with_choices = name in PAPERS_MAPS and position < CHOICE_LISTS
                choices = _choices(name, seeds[position]) if with_choices else []
                yield [*_contest(name, seeds[position]), *choices]


def _contest(name: str, seed: int) -> Iterator[Trial]:
    methods = PAPERS_METHODS | RIVALS | (ABLATIONS if name in PAPERS_MAPS else {})
    for budget, limit in BUDGETS.items():
        for method, settings in methods.items():
            yield Trial(name, f"random:{seed}", seed, method, DEFAULTS, budget, settings, limit)


def _choices(name: str, seed: int) -> Iterator[Trial]:
    budget, limit = CHOICE_BUDGET
    for method, settings in PAPERS_METHODS.items():
        for choice, own in (CHOICES_OF_BOTH | (CHOICES_OF_PCS if method == "PCS" else {})).items():
            yield Trial(name, f"random:{seed}", seed, method, choice, budget, settings | own, limit)
        normalised = settings | {"units": "normalised"}
        for choice, prizes in OTHER_PRIZES.items():
            yield Trial(name, prizes, seed, method, choice, budget, normalised, limit)
