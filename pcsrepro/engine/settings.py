"""The setting that every method has, and the checks that all settings share."""

from dataclasses import dataclass

from pcsrepro.common.errors import InputError, number_within, whole_number
from pcsrepro.engine.formulation import Formulation
from pcsrepro.model import Instance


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

    def formulate(self, instance: Instance) -> Formulation:
        """Return the instance in the form that the method's kernels need.

        :meta private:
        """
        return Formulation(instance)

    def _require_whole(self, *names: str, least: int = 1, most: int = 2**62) -> None:
        for name in names:
            value = whole_number(name, getattr(self, name), least)
            if value > most:
                raise InputError(f"{name} must be at most {most:,}, not {value:,}")
            object.__setattr__(self, name, value)

    def _require_within(self, name: str, *limits: float, ends: bool = False) -> None:
        object.__setattr__(self, name, number_within(name, getattr(self, name), *limits, ends=ends))
