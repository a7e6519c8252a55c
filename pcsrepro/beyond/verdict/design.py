"""The runs that the study makes. docs/study-design.md has the reasons and the decision rules.

The study has three stages, each with a plan of its own. The first two are about the tuned form of
the methods: the first tests PCS against PSA, and the second adds the controls for claim 4 and the
ingredients of PCS. The third tests the four claims as the paper is written, and adds burma14.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pcsrepro.beyond.verdict import controls, variants

Keywords = dict[str, Any]  # of `solve`

PAPERS_INSTANCES = ["att48", "berlin52"]
LARGER_INSTANCE = "kroA100"
# The number of a prize vector seeds both its prizes and its runs.
VECTORS = {"att48": range(1001, 1031), "berlin52": range(2001, 2031), "kroA100": range(3001, 3021)}
CHOICE_VECTORS = 15  # The sensitivity table uses this many for each of the paper's instances.

SMALLEST_INSTANCE = "burma14"
THIRD_VECTORS = {SMALLEST_INSTANCE: range(4001, 4021)}
THIRD_VECTORS |= {name: VECTORS[name] for name in PAPERS_INSTANCES}

LIMITS: dict[str, Keywords] = {
    "20 M evaluations": {"evaluations": 20_000_000},
    "60 M evaluations": {"evaluations": 60_000_000},
    "160 M evaluations": {"evaluations": 160_000_000},
    "0.25 s": {"seconds": 0.25},
    "1 s": {"seconds": 1},
    "4 s": {"seconds": 4},
    "8 s": {"seconds": 8},
}
FIRST_BUDGETS = ["20 M evaluations", "160 M evaluations", "1 s", "8 s"]
SECOND_BUDGETS = ["160 M evaluations", "4 s"]
# In the third stage, each comparison is made for equal evaluations and for equal time. On burma14,
# PCS as written would need more than a minute for 160 M evaluations.
EQUAL_EVALUATIONS = dict.fromkeys(PAPERS_INSTANCES, "160 M evaluations")
EQUAL_EVALUATIONS[SMALLEST_INSTANCE] = "20 M evaluations"
TIME_AGAINST_PSA, TIME_AGAINST_CONTROLS = "8 s", "4 s"

PAPERS_METHODS: dict[str, Keywords] = {"PSA": {"method": "psa"}, "PCS": {"method": "pcs"}}
BASELINES: dict[str, Keywords] = {
    "PSA, VND on every solution": {"method": variants.psa_with_vnd, "chance": 1},
    "PSA, VND on 1 in 15": {"method": variants.psa_with_vnd, "chance": 1 / 15},
}
ABLATIONS: dict[str, Keywords] = {
    "PCS without path-relinking": {"method": "pcs", "assimilation": None},
    "PCS without VND": {"method": "pcs", "local_search": None},
    "PCS without perturbation": {"method": "pcs", "perturbation": None},
}
CONTROLS: dict[str, Keywords] = {
    "random cluster": {"method": controls.random_cluster},
    "promising by chance": {"method": controls.promising_by_chance},
    "no clusters": {"method": controls.no_clusters},
}
_INTERMEDIATE: dict[str, Keywords] = {
    "PSA, VND from the archive": {"method": variants.vnd_from_archive},
    "PCS with VND from the sample": {"method": variants.pcs_from_sample},
    "no clusters, with path-relinking": {"method": variants.relinking_without_clusters},
}
METHODS = PAPERS_METHODS | BASELINES | ABLATIONS | CONTROLS | _INTERMEDIATE

DEFAULTS, TUNED, AS_WRITTEN = "defaults", "tuned", "as written"
# What `benchmarks/tune.py` chose for each method, on the tuning instances.
TUNED_SETTINGS: dict[str, Keywords] = {
    "PCS": {"clustering_interval": 500},
    "random cluster": {"clustering_interval": 500},
    "promising by chance": {"perturbation_share": 0.1},
    "no clusters": {"clustering_interval": 500},
}
# A control whose tuned settings are not PCS's differs from PCS in two ways, so it also runs with
# the settings of tuned PCS.
AS_TUNED_PCS = "as tuned PCS"
TUNED_OTHERWISE = [name for name in CONTROLS if TUNED_SETTINGS[name] != TUNED_SETTINGS["PCS"]]


class Ingredient(NamedTuple):
    """A step on the way from PSA to PCS."""

    name: str
    added: str  # the method that has this ingredient and the earlier ones
    removed: str  # the method that has all the others


INGREDIENTS = [
    Ingredient("VND", "PSA, VND on 1 in 15", "PCS without VND"),
    Ingredient(
        "start from the archive", "PSA, VND from the archive", "PCS with VND from the sample"
    ),
    Ingredient("perturbation", "no clusters", "PCS without perturbation"),
    Ingredient("clusters", "PCS without path-relinking", "no clusters, with path-relinking"),
    Ingredient("path-relinking", "PCS", "PCS without path-relinking"),
]


class Choice(NamedTuple):
    """A row of the sensitivity table."""

    name: str
    of_both: Keywords = {}  # the settings that it changes in both methods
    of_pcs: Keywords = {}  # those that it changes only in PCS
    prizes: str | None = None  # a rule in place of the random prize vectors
    budget: str = "60 M evaluations"


_NORMALISED = {"units": "normalised"}
_NARROW = {"local_search": variants.narrow_vnd}
FIRST_CHOICES = [
    Choice(DEFAULTS),
    Choice("normalised units", _NORMALISED),
    Choice("T0 = 100", {"initial_temperature": 100}),
    Choice("T0 = 10⁷", {"initial_temperature": 1e7}),
    Choice("α = 0.8", {"cooling": 0.8}),
    Choice("α = 0.99", {"cooling": 0.99}),
    Choice("weights updated every 20", {"weight_interval": 20}),
    Choice("weights updated every 2,000", {"weight_interval": 2000}),
    Choice("λ = 3", of_pcs={"volume_limit": 3}),
    Choice("λ = 60", of_pcs={"volume_limit": 60}),
    Choice("r_max = 2", of_pcs={"max_inefficacy": 2}),
    Choice("r_max = 24", of_pcs={"max_inefficacy": 24}),
    Choice("VND forces only the best city", of_pcs=_NARROW),
    Choice("Hamming distance", of_pcs={"distance": "hamming", "similarity_radius": 0.05}),
    Choice("equal prizes, normalised", _NORMALISED, prizes="ones"),
    Choice("prizes grow with distance, normalised", _NORMALISED, prizes="gen3"),
]
SECOND_CHOICES = [
    Choice("every solution clustered", of_pcs={"clustering_interval": 1}),
    Choice("1 solution in 100 clustered", of_pcs={"clustering_interval": 100}),
    Choice("success only if the centre improves", of_pcs={"success": "centre"}),
    Choice("weights updated every move", {"weight_interval": 1}),
    Choice("no departure", {"weight_interval": 1}, {"clustering_interval": 1, "success": "centre"}),
    Choice("narrow VND, 4 s", of_pcs=_NARROW, budget="4 s"),
    Choice("narrow VND, 4 s, bundled prizes", of_pcs=_NARROW, prizes="bundled", budget="4 s"),
    Choice("0.25 s", budget="0.25 s"),
    Choice("0.25 s, bundled prizes", prizes="bundled", budget="0.25 s"),
]


class Trial(NamedTuple):
    """One run. Its fields are the columns that identify it in the evidence."""

    map: str  # the instance, without its prizes
    prizes: str
    seed: int
    method: str
    choice: str
    budget: str

    def settings(self) -> Keywords:
        """Return the method and its settings, as keywords of `solve`."""
        if self.choice == AS_WRITTEN:
            return METHODS[self.method] | {"as_written": True}
        if self.choice == TUNED:
            return METHODS[self.method] | TUNED_SETTINGS[self.method]
        if self.choice == AS_TUNED_PCS:
            return METHODS[self.method] | TUNED_SETTINGS["PCS"]
        (choice,) = (row for row in FIRST_CHOICES + SECOND_CHOICES if row.name == self.choice)
        if self.method == "PCS":
            return METHODS["PCS"] | choice.of_both | choice.of_pcs
        return METHODS[self.method] | choice.of_both


def first_stage() -> Iterator[list[Trial]]:
    """Yield the runs of the first stage, in one block for each prize vector."""
    for name, seed in _vectors(VECTORS):
        methods = PAPERS_METHODS | BASELINES | (ABLATIONS if name in PAPERS_INSTANCES else {})
        block = []
        for budget in FIRST_BUDGETS:
            block += _trials(name, seed, methods, budget)
        for choice in FIRST_CHOICES:
            block += _choice_trials(name, seed, choice)
        yield list(dict.fromkeys(block))


def second_stage() -> Iterator[list[Trial]]:
    """Yield the runs of the second stage, in two blocks for each prize vector.

    Runs with a budget of evaluations repeat exactly, so those of the first stage are used again.
    PCS's are made anew all the same, to count its local searches and to check that they do repeat.
    """
    made = {trial for block in first_stage() for trial in block}
    steps = ["PSA", *(method for step in INGREDIENTS for method in (step.added, step.removed))]
    for budget in SECOND_BUDGETS:
        for name, seed in _vectors(VECTORS):
            block = _trials(name, seed, ["PCS", *CONTROLS], budget)
            block += _trials(name, seed, ["PCS", *CONTROLS], budget, TUNED)
            block += _trials(name, seed, TUNED_OTHERWISE, budget, AS_TUNED_PCS)
            others = _trials(name, seed, steps if name in PAPERS_INSTANCES else [], budget)
            for choice in SECOND_CHOICES:
                if is_timed(choice.budget) == is_timed(budget):
                    others += _choice_trials(name, seed, choice)
            block += [trial for trial in others if trial not in made]
            yield list(dict.fromkeys(block))


def third_stage() -> Iterator[list[Trial]]:
    """Yield the runs of the third stage, in one block for each prize vector.

    PSA and PCS run in both forms, so that all four share a machine and a version of the code.
    """
    for name, seed in _vectors(THIRD_VECTORS):
        block = []
        for form in (AS_WRITTEN, DEFAULTS):
            for budget in (EQUAL_EVALUATIONS[name], TIME_AGAINST_PSA):
                block += _trials(name, seed, PAPERS_METHODS, budget, form)
            if form == AS_WRITTEN or name not in VECTORS:  # The second stage has the others.
                for budget in (EQUAL_EVALUATIONS[name], TIME_AGAINST_CONTROLS):
                    block += _trials(name, seed, ["PCS", *CONTROLS], budget, form)
        yield list(dict.fromkeys(block))


def is_timed(budget: str) -> bool:
    """Return whether a budget is a time limit, and not a number of evaluations."""
    return "seconds" in LIMITS[budget]


def trials_of(choice: Choice) -> list[Trial]:
    """Return the runs behind one row of the sensitivity table."""
    return [trial for vector in _vectors(VECTORS) for trial in _choice_trials(*vector, choice)]


def _vectors(vectors: dict[str, range]) -> Iterator[tuple[str, int]]:
    """Yield each instance and seed, taking the instances in turn."""
    for position in range(max(map(len, vectors.values()))):
        for name, seeds in vectors.items():
            if position < len(seeds):
                yield name, seeds[position]


def _trials(
    name: str, seed: int, methods: Iterable[str], budget: str, choice: str = DEFAULTS
) -> list[Trial]:
    return [Trial(name, f"random:{seed}", seed, method, choice, budget) for method in methods]


def _choice_trials(name: str, seed: int, choice: Choice) -> list[Trial]:
    """Return PSA's run and PCS's. A method that the choice does not affect has its defaults."""
    if name not in PAPERS_INSTANCES or seed not in VECTORS[name][:CHOICE_VECTORS]:
        return []
    prizes = f"random:{seed}" if choice.prizes is None else choice.prizes
    of_psa = choice.name if choice.of_both else DEFAULTS
    of_pcs = choice.name if choice.of_both or choice.of_pcs else DEFAULTS
    return [
        Trial(name, prizes, seed, "PSA", of_psa, choice.budget),
        Trial(name, prizes, seed, "PCS", of_pcs, choice.budget),
    ]
