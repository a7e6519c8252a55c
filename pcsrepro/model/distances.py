"""Distance matrices from coordinates.

Tables of cities get unrounded Euclidean or great-circle distances. TSPLIB files get the rounded
distances that their EDGE_WEIGHT_TYPE names (Reinelt 1991).
"""

from collections.abc import Callable

import numpy as np

# A metric returns the distances from one point to each row of an array of points.
Metric = Callable[[np.ndarray, np.ndarray], np.ndarray]

_MEAN_EARTH_RADIUS_KM = 6371.0088
# These are TSPLIB's own constants. With a more precise pi, some GEO distances change by one.
_TSPLIB_PI = 3.141592
_TSPLIB_EARTH_RADIUS_KM = 6378.388


def distance_matrix(points: np.ndarray, metric: Metric) -> np.ndarray:
    """Return the distances between all pairs of `points`."""
    distances = np.empty((len(points), len(points)))
    for city, point in enumerate(points):  # Going by row keeps temporary arrays small.
        distances[city] = metric(point, points)
    np.fill_diagonal(distances, 0)
    return distances


def euclidean(point: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Return the straight-line distances from `point` to each of the `others`."""
    return np.sqrt(sum((others[:, axis] - point[axis]) ** 2 for axis in range(len(point))))


def great_circle(point: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Return the km between (latitude, longitude) pairs in degrees, by the haversine formula."""
    half_sines = np.sin(np.radians(np.abs(others - point)) / 2) ** 2
    cosines = np.cos(np.radians(point[0])) * np.cos(np.radians(others[:, 0]))
    haversine = np.minimum(half_sines[:, 0] + cosines * half_sines[:, 1], 1)
    return 2 * _MEAN_EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))


def geo_degrees(coordinates: np.ndarray) -> np.ndarray:
    """Convert TSPLIB's DDD.MM, which is degrees and minutes, to decimal degrees.

    Minutes over 59 carry into the degrees, as in TSPLIB's reference code.
    """
    degrees = np.trunc(coordinates)
    return degrees + 5 * (coordinates - degrees) / 3


def _half_up(values: np.ndarray) -> np.ndarray:
    """Round halves up, as TSPLIB does. NumPy would round them to the even number."""
    return np.floor(values + 0.5)


def _geo(point: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Return TSPLIB's GEO distances, which are whole kilometres on an idealised sphere."""
    latitude, longitude = _TSPLIB_PI * geo_degrees(point) / 180
    latitudes, longitudes = (_TSPLIB_PI * geo_degrees(others) / 180).T
    across = np.cos(longitude - longitudes)
    cosine = (1 + across) * np.cos(latitude - latitudes)
    cosine -= (1 - across) * np.cos(latitude + latitudes)
    return np.floor(_TSPLIB_EARTH_RADIUS_KM * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)


TSPLIB_METRICS: dict[str, Metric] = {
    "EUC_2D": lambda point, others: _half_up(euclidean(point, others)),
    "MAN_2D": lambda point, others: _half_up(np.abs(others - point).sum(axis=1)),
    "MAX_2D": lambda point, others: _half_up(np.abs(others - point).max(axis=1)),
    "CEIL_2D": lambda point, others: np.ceil(euclidean(point, others)),
    "ATT": lambda point, others: np.ceil(np.sqrt(((others - point) ** 2).sum(axis=1) / 10)),
    "GEO": _geo,
}
# These three formulas work in any number of dimensions.
TSPLIB_METRICS |= {f"{name}_3D": TSPLIB_METRICS[f"{name}_2D"] for name in ("EUC", "MAN", "MAX")}
