"""Each method's parameters and parts. Any of them is a keyword of `solve`."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from pcsrepro._errors import InputError, number_within, unknown, whole_number
from pcsrepro._kernels.annealing import sl_rule
from pcsrepro._search.clusters import hamming_distance, objective_distance
from pcsrepro._search.operators import path_relinking, random_perturbation, vnd
from pcsrepro._search.psa import MOVE_KINDS, psa_solutions
from pcsrepro._search.user_parts import Part, check_signature, part_name

_DISTANCES = {"objective": objective_distance, "hamming": hamming_distance}


@dataclass(frozen=True, kw_only=True)
class Settings:
    max_points: int | None = None
    """The most points to keep. By default 100,000, or as many as fit in 400 MiB."""

    def __post_init__(self) -> None:
        if self.max_points is not None:
            self._require_whole("max_points", least=2, most=10**6)

    def _require_whole(self, *names: str, least: int = 1, most: int = 2**62) -> None:
        for name in names:
            if (value := whole_number(name, getattr(self, name), least)) > most:
                raise InputError(f"{name} must be at most {most:,}, not {value:,}")
            object.__setattr__(self, name, value)

    def _require_within(self, name: str, *limits: float, ends: bool = False) -> None:
        object.__setattr__(self, name, number_within(name, getattr(self, name), *limits, ends=ends))

    def _described(self) -> dict[str, Any]:
        """The settings as plain data, with each part by its name."""

        def describe(value: Any) -> Any:
            if isinstance(value, tuple):
                return [describe(item) for item in value]
            return part_name(value) if callable(value) else value

        return {field.name: describe(getattr(self, field.name)) for field in fields(self)}


@dataclass(frozen=True, kw_only=True)
class PsaSettings(Settings):
    """T0 and α are the paper's. It does not give the others; docs/methods.md has their tuning."""

    initial_temperature: float = 100_000
    """The paper's T0."""
    cooling: float = 0.95
    """The paper's α."""
    final_temperature: float = 0.01
    sample_size: int = 16
    weight_interval: int = 200
    """Moves that each member makes between updates of the weights."""
    weight_factor: float = 1.05
    least_weight: float = 0.03
    moves: Sequence[str | Part] = ("insert", "remove", "swap")
    """Each step draws one of these with equal chances."""
    acceptance: Part = sl_rule

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_whole("sample_size", most=1000)
        self._require_whole("weight_interval")
        self._require_within("initial_temperature", 0)
        self._require_within("final_temperature", 0)
        self._require_within("cooling", 0, 1)
        self._require_within("weight_factor", 1, ends=True)
        self._require_within("least_weight", 0, 0.5)
        if self.final_temperature > self.initial_temperature:
            raise InputError("final_temperature must not be above initial_temperature")
        if not isinstance(self.moves, list | tuple) or not self.moves:
            raise InputError('moves must be a list such as ["insert", "remove", my_move]')
        object.__setattr__(self, "moves", tuple(self.moves))
        for move in self.moves:
            if not isinstance(move, str):
                check_signature("move", move)
            elif move not in MOVE_KINDS:
                raise unknown("move", move, MOVE_KINDS)
        check_signature("acceptance", self.acceptance)


@dataclass(frozen=True, kw_only=True)
class PcsSettings(PsaSettings):
    """λ, r_max and the 30% are the paper's. None switches off one of the last three parts."""

    volume_limit: int = 15
    """The paper's λ."""
    max_inefficacy: int = 6
    """The paper's r_max."""
    path_share: float = 0.3
    clustering_interval: int = 2000
    """Moves that each member makes between two visits to the clusters."""
    similarity_radius: float = 0.01
    direction_reach: float = 0.02
    """A cluster's direction follows the front over this share of all prizes to either side."""
    perturbation_share: float = 0.2
    generator: Part = psa_solutions
    distance: Part | str = objective_distance
    assimilation: Part | None = path_relinking
    local_search: Part | None = vnd
    perturbation: Part | None = random_perturbation

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_whole("volume_limit", "max_inefficacy", "clustering_interval")
        self._require_within("similarity_radius", 0, ends=True)
        for share in ("path_share", "direction_reach", "perturbation_share"):
            self._require_within(share, 0, 1, ends=True)
        if isinstance(self.distance, str):
            if self.distance not in _DISTANCES:
                raise unknown("distance", self.distance, _DISTANCES)
            object.__setattr__(self, "distance", _DISTANCES[self.distance])
        for role in ("generator", "distance", "assimilation", "local_search", "perturbation"):
            if getattr(self, role) is not None or role in ("generator", "distance"):
                check_signature(role, getattr(self, role))
