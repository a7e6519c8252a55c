"""The parts of the compiled PSA and PCS, for you to call, combine or replace.

docs/variants.md says what a part of your own is given, and what it must return. Inside a part,
cities count from 0.
"""

from typing import Any

from pcsrepro.engine import run as _engine
from pcsrepro.engine.budget import Budget
from pcsrepro.engine.context import new_context
from pcsrepro.engine.solution import Solution, Weights
from pcsrepro.engine.user_parts import compiled
from pcsrepro.model import Instance, as_instance
from pcsrepro.paper.clusters import Cluster, Clusters, hamming_distance, objective_distance
from pcsrepro.paper.moves import random_neighbour, random_perturbation
from pcsrepro.paper.pcs import PcsSettings
from pcsrepro.paper.psa import PsaSettings, psa_solutions, sl_rule, temperatures
from pcsrepro.paper.relinking import path_relinking, relinking_path
from pcsrepro.paper.vnd import add_step, drop_step, vnd, vnd_heuristic

__all__ = [
    "Cluster",
    "Clusters",
    "PcsSettings",
    "PsaSettings",
    "Run",
    "Solution",
    "Weights",
    "add_step",
    "compiled",
    "drop_step",
    "hamming_distance",
    "objective_distance",
    "path_relinking",
    "psa_solutions",
    "random_neighbour",
    "random_perturbation",
    "relinking_path",
    "sl_rule",
    "temperatures",
    "vnd",
    "vnd_heuristic",
]


class Run(_engine.Run):
    """The search that every part is handed, with its budget and its archive.

    `~pcsrepro.solve` makes one. Make your own to try a part by hand.

    Parameters
    ----------
    instance : Instance or str
        An instance, or anything that `~pcsrepro.load` takes.
    seconds : float, optional
        The budget in seconds. With neither budget, the run never ends by itself.
    evaluations : int, optional
        The budget in evaluations.
    seed : int, default 0
        The seed of ``rng``, and of the kernels' own random numbers.
    settings : PsaSettings or PcsSettings, optional
        The settings of the method. By default they are ``PcsSettings()``.

    Attributes
    ----------
    instance : Instance
        The instance. Its ``distances`` and ``prizes`` are indexed by cities counted from 0.
    settings : PsaSettings or PcsSettings
        The settings of the method.
    rng : numpy.random.Generator
        The random numbers for parts that are written in Python.
    total_prize : float
        The sum of the prizes that a tour can choose to collect.

    Raises
    ------
    InputError
        If both budgets are given, or a budget or the seed is out of range.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3", evaluations=2)
    >>> run.evaluate([0, 2, 3]).cost, run.progress, run.proceed()
    (1348.0, 0.5, True)
    """

    def __init__(
        self,
        instance: Instance | str,
        *,
        seconds: float | None = None,
        evaluations: int | None = None,
        seed: int = 0,
        settings: Any = None,
    ) -> None:
        budget = Budget(seconds, evaluations)
        super().__init__(
            new_context(as_instance(instance), budget, settings or PcsSettings()), seed
        )
