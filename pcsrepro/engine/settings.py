"""The setting that every method has, and the checks that all settings share."""

import math
from dataclasses import dataclass

from pcsrepro._errors import InputError, number_within, whole_number


@dataclass(frozen=True, kw_only=True)
class Settings:
    max_points: int | None = None  # by default 100,000, or as many as fit in 400 MiB

    def __post_init__(self) -> None:
        if self.max_points is not None:
            self._require_whole("max_points", least=2, most=10**6)

    def most_for_proof(self) -> float:
        """The most cities whose front the method can prove. Heuristics have no such limit."""
        return math.inf

    def keeps_symmetry(self, city_count: int) -> bool:
        """Whether the method gains from symmetric costs staying so on an open route."""
        return False

    def _require_whole(self, *names: str, least: int = 1, most: int = 2**62) -> None:
        for name in names:
            if (value := whole_number(name, getattr(self, name), least)) > most:
                raise InputError(f"{name} must be at most {most:,}, not {value:,}")
            object.__setattr__(self, name, value)

    def _require_within(self, name: str, *limits: float, ends: bool = False) -> None:
        object.__setattr__(self, name, number_within(name, getattr(self, name), *limits, ends=ends))
