"""Describe what the docs promise. Run on a release, it writes the files that test_released.py holds
the next one to. Never run it to make a failing test pass."""

import argparse
import hashlib
import inspect
import json
from pathlib import Path

import numpy as np
import papermill

import pcsrepro
from pcsrepro import _cli, parts, textbook

HERE = Path(__file__).parent
NOTEBOOKS = Path(pcsrepro.__file__).parent.parent / "notebooks"
MODULES = [pcsrepro, parts, pcsrepro.indicators, pcsrepro.plots, pcsrepro.course, textbook]


def parameters(function):
    """A list of "name kind" or "name kind = default"."""
    try:
        signature = inspect.signature(getattr(function, "py_func", function))
    except (TypeError, ValueError):  # a cached property, or a built-in
        return []
    described = []
    for name, parameter in signature.parameters.items():
        if not name.startswith("_"):
            text = f"{name} {parameter.kind.name}"
            if parameter.default is not parameter.empty:
                text += f" = {getattr(parameter.default, '__name__', repr(parameter.default))}"
            described.append(text)
    return described


def members(name, value):
    found = {}
    for member in dir(value):
        if member.startswith("_") or hasattr(Exception, member):
            continue
        definition = inspect.getattr_static(value, member)
        if ":meta private:" not in (definition.__doc__ or ""):
            attribute = getattr(value, member)
            found[f"{name}.{member}"] = (
                parameters(attribute) if inspect.isroutine(attribute) else []
            )
    return found


def public_names():
    """A member that the API reference hides is not promised."""
    names = {}
    for module in MODULES:
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            names[path] = parameters(value) if callable(value) else []
            if inspect.isclass(value):
                names |= members(path, value)
    run = parts.Run(pcsrepro.load("figure3"))
    runs = pcsrepro.experiment("figure3", "pcs", runs=1, evaluations=100, jobs=1, trace=True)
    objects = {
        "run": run,
        "clusters": parts.Clusters(run),
        "centres": parts.Clusters(run).centres,
        "instance": run.instance,
        "result": runs["result"][0],
        "tour": runs["result"][0].front[0],
        "trace": runs["result"][0].trace,
        "snapshot": runs["result"][0].trace.snapshots[0],
        "comparison": pcsrepro.Comparison(runs),
    }
    for name, value in objects.items():
        names |= members(name, value)
    names |= {f"runs[{column}]": [] for column in runs}
    names |= {f"comparison.table[{column}]": [] for column in objects["comparison"].table}
    for method in ("psa", "pcs", "pcs+", "exact"):
        settings = pcsrepro.solve("figure3", method, seconds=0.01).settings
        names |= {f"solve({method}, {setting}=)": [] for setting in settings}
    return names


def flags(parser=None, command="pcsrepro"):
    """For each flag: its default, its type and its choices."""
    found = {}
    for action in (parser or _cli._parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                found |= flags(subparser, f"{command} {name}")
            continue
        facts = [f"default {action.default}", f"type {getattr(action.type, '__name__', None)}"]
        facts += [f"choice {choice}" for choice in action.choices or ()]
        for flag in action.option_strings or [action.dest]:
            found[f"{command} {flag}"] = facts
    return found


def notebook_parameters():
    return {
        path.name: list(papermill.inspect_notebook(str(path)))
        for path in sorted(NOTEBOOKS.glob("*.ipynb"))
    }


def reverse_a_stretch(tour, unvisited):
    start = np.random.randint(1, len(tour) + 1)
    tour[start:] = tour[start:][::-1].copy()
    return tour


def _instance(name):
    draws = np.random.RandomState(0)
    if name == "asymmetric":
        return pcsrepro.Instance.from_matrix(draws.randint(1, 900, (30, 30)), "gen2", depot=7)
    if name == "fractional":
        prizes = [0, *(100 * draws.rand(24))]
        return pcsrepro.Instance.from_coordinates(1000 * draws.rand(25, 2), prizes)
    if name == "700 cities":  # where path-relinking and VND take several slices
        return pcsrepro.Instance.from_coordinates(draws.randint(0, 999, (700, 2)), "gen2")
    return pcsrepro.load(name)


INSTANCES = ["burma14", "att48", "berlin52", "asymmetric", "fractional", "700 cities"]
SEEDED_RUNS = {
    f"{method} on {name}": (name, {"method": method, "seed": seed})
    for seed, name in enumerate(INSTANCES)
    for method in ("psa", "pcs")
} | {
    "psa, two jobs": ("att48", {"method": "psa", "jobs": 2}),
    "pcs, two jobs": ("att48", {"method": "pcs", "jobs": 2}),
    "pcs, Hamming": ("att48", {"method": "pcs", "distance": "hamming", "similarity_radius": 0.05}),
    "pcs, thinned": ("att48", {"method": "pcs", "max_points": 40}),
    "pcs, whole paths": ("att48", {"method": "pcs", "path_share": 1, "max_inefficacy": 1}),
    "pcs, no VND": ("att48", {"method": "pcs", "local_search": None, "volume_limit": 3}),
    "pcs, eager": ("700 cities", {"method": "pcs", "volume_limit": 1, "evaluations": 30_000_000}),
    "pcs, own move": ("att48", {"method": "pcs", "moves": ["insert", reverse_a_stretch, "remove"]}),
}


def seeded_run(case):
    name, options = SEEDED_RUNS[case]
    result = pcsrepro.solve(_instance(name), **{"evaluations": 5_000_000} | options)
    tours = [(tour.cost, tour.prize, tour.cities) for tour in result.front]
    return {
        "points": len(tours),
        "tours": hashlib.sha256(repr(tours).encode()).hexdigest()[:20],
        "evaluations": result.evaluations,
        "counters": result.counters,
    }


class TwoPrizes(textbook.Salesman):
    def objectives(self, tour):
        return *super().objectives(tour), -sum(city**2 % 11 for city in tour[1:])


def textbook_run(case):
    """For a case such as "pcs on burma14, 3 objectives"."""
    method, _, name, count, _ = case.replace(",", "").split()
    problem = {"2": textbook.Salesman, "3": TwoPrizes}[count](_instance(name))
    archive = getattr(textbook, method)(problem, 10_000, seed=len(name))
    found = repr((archive.solutions, archive.points.tolist()))
    return {"gains": archive.gains, "archive": hashlib.sha256(found.encode()).hexdigest()[:20]}


if __name__ == "__main__":
    records = {
        "names": public_names(),
        "flags": flags(),
        "notebooks": notebook_parameters(),
    }
    for stem, record in records.items():
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items()]
        (HERE / f"{stem}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
