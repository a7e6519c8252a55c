"""The setting that every method has, and the checks that all settings share."""

import math
from dataclasses import dataclass

from pcsrepro._errors import InputError, number_within, whole_number


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The base of each method's settings, whose fields are keywords of `solve`.

    Parameters
    ----------
    max_points : int, optional
        The most tours that the archive keeps.
    """

    max_points: int | None = None

    def __post_init__(self) -> None:
        if self.max_points is not None:
            self._require_whole("max_points", least=2, most=10**6)

    def most_cities_for_proof(self) -> float:
        """Return the most cities whose front the method can prove. A heuristic has no limit.

        :meta private:
        """
        return math.inf

    def proves_front(self) -> bool:
        """Return whether the method needs the exact arithmetic of a proof.

        :meta private:
        """
        return self.most_cities_for_proof() < math.inf

    def keeps_symmetry(self, city_count: int) -> bool:
        """Return whether the method gains if symmetric costs stay symmetric on an open route.

        :meta private:
        """
        return False

    def _require_whole(self, *names: str, least: int = 1, most: int = 2**62) -> None:
        for name in names:
            value = whole_number(name, getattr(self, name), least)
            if value > most:
                raise InputError(f"{name} must be at most {most:,}, not {value:,}")
            object.__setattr__(self, name, value)

    def _require_within(self, name: str, *limits: float, ends: bool = False) -> None:
        object.__setattr__(self, name, number_within(name, getattr(self, name), *limits, ends=ends))
