"""What a reader found in a file, before the caller's prizes and depot are applied."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Parsed:
    distances: np.ndarray
    name: str = ""
    prizes: np.ndarray | None = None
    depot: int = 1
    city_names: list[str] | None = None
    coordinates: np.ndarray | None = None
    geographic: bool = False
    cost_limit: float | None = None
