"""Distance matrices from coordinates: TSPLIB's rounded types, and two unrounded ones."""

from collections.abc import Callable

import numpy as np

Metric = Callable[[np.ndarray, np.ndarray], np.ndarray]

_MEAN_EARTH_RADIUS_KM = 6371.0088
# The specification's own constants: with a truer pi, some GEO distances change by one.
_TSPLIB_PI = 3.141592
_TSPLIB_EARTH_RADIUS_KM = 6378.388


def distance_matrix(points: np.ndarray, metric: Metric) -> np.ndarray:
    distances = np.empty((len(points), len(points)))
    with np.errstate(over="ignore", invalid="ignore"):  # Instance refuses what overflows
        for city, point in enumerate(points):  # by row, so that no temporary is matrix-sized
            distances[city] = metric(point, points)
    np.fill_diagonal(distances, 0)
    return distances


def euclidean(point: np.ndarray, others: np.ndarray) -> np.ndarray:
    return np.sqrt(sum((others[:, axis] - point[axis]) ** 2 for axis in range(len(point))))


def great_circle(point: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Haversine kilometres between (latitude, longitude) pairs in degrees."""
    half_sines = np.sin(np.radians(np.abs(others - point)) / 2) ** 2
    cosines = np.cos(np.radians(point[0])) * np.cos(np.radians(others[:, 0]))
    haversine = np.minimum(half_sines[:, 0] + cosines * half_sines[:, 1], 1)
    return 2 * _MEAN_EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))


def geo_degrees(coordinates: np.ndarray) -> np.ndarray:
    """TSPLIB's DDD.MM as decimal degrees. Minutes over 59 carry, as in its reference code."""
    degrees = np.trunc(coordinates)
    return degrees + 5 * (coordinates - degrees) / 3


def _half_up(values: np.ndarray) -> np.ndarray:
    return np.floor(values + 0.5)


def _geo(point: np.ndarray, others: np.ndarray) -> np.ndarray:
    latitude, longitude = _TSPLIB_PI * geo_degrees(point) / 180
    latitudes, longitudes = (_TSPLIB_PI * geo_degrees(others) / 180).T
    across = np.cos(longitude - longitudes)
    cosine = (1 + across) * np.cos(latitude - latitudes)
    cosine -= (1 - across) * np.cos(latitude + latitudes)
    return np.floor(_TSPLIB_EARTH_RADIUS_KM * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)


_ROUNDED_IN_2D_AND_3D: dict[str, Metric] = {
    "EUC": lambda point, others: _half_up(euclidean(point, others)),
    "MAN": lambda point, others: _half_up(np.abs(others - point).sum(axis=1)),
    "MAX": lambda point, others: _half_up(np.abs(others - point).max(axis=1)),
}
TSPLIB_METRICS: dict[str, Metric] = {
    **{f"{name}_{n}D": metric for name, metric in _ROUNDED_IN_2D_AND_3D.items() for n in (2, 3)},
    "CEIL_2D": lambda point, others: np.ceil(euclidean(point, others)),
    "ATT": lambda point, others: np.ceil(np.sqrt(((others - point) ** 2).sum(axis=1) / 10)),
    "GEO": _geo,
}
