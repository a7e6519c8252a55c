"""The map of an instance's cities, with a tour on it."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pcsrepro.common.errors import InputError
from pcsrepro.model import Instance, Tour
from pcsrepro.plots.style import BLUE, DARK, GREY, ORANGE, RED, axes, literal

MOST_LABELLED_CITIES = 25  # unless the caller asks for labels
_CORNERS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])  # where a city's label may go


def plot_map(
    instance: Instance,
    tour: Any = None,
    *,
    ax: Axes | None = None,
    labels: bool | None = None,
    before: Any = None,
) -> Axes:
    """Draw the cities of an instance, sized by prize, with north up and the depot as a star.

    The end of an open route is a square, and a required city has a diamond around it.

    Parameters
    ----------
    instance : Instance
        The cities, which must have coordinates.
    tour : Tour, Solution or sequence of int, optional
        A tour to draw, or its city numbers. The cities that it leaves out are grey.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, in place of a new figure.
    labels : bool, optional
        Whether to write each city's name or number. By default that is done for up to 25 cities.
    before : Tour, Solution or sequence of int, optional
        An earlier tour to compare with ``tour``. New edges are then orange, removed edges are
        dashed, and a city that was inserted or removed has a ring.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the instance has no coordinates, or a tour is not valid for it.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import plots
    >>> burma14 = pcsrepro.load("burma14")
    >>> ax = plots.plot_map(burma14, [1, 2, 14, 8], before=[1, 2, 8])
    """
    if instance.coordinates is None:
        raise InputError(f"{instance.name} has no coordinates to draw a map from")
    if instance.geographic:
        ax = axes(ax, (5.5, 4.8), xlabel="longitude", ylabel="latitude")
        places = instance.coordinates[:, ::-1]
        # A degree of longitude shrinks towards the poles, by the cosine of the latitude.
        ax.set_aspect(1 / max(np.cos(np.radians(places[:, 1].mean())), 0.1), adjustable="datalim")
    else:
        ax = axes(ax, (5.5, 4.8), xlabel="x", ylabel="y")
        places = instance.coordinates[:, :2]
        ax.set_aspect("equal", adjustable="datalim")

    colours = np.full(len(instance), BLUE)
    title = instance.name
    end = instance.end
    path = places[:0]
    if tour is not None:
        tour = _as_tour(instance, tour)
        path = _places_of(_stops(tour), places)
        ax.plot(*path.T, color=DARK, linewidth=1.2, zorder=1)
        colours[~np.isin(range(1, len(instance) + 1), tour.cities)] = GREY
        title = f"cost {_short(tour.cost)}, prize {_short(tour.prize)}"
        if instance.open:
            end = tour.cities[-1]
        if before is not None:
            _mark_changes(ax, places, _stops(_as_tour(instance, before)), _stops(tour))

    shrinking = min(1, 7 / len(instance) ** 0.5)  # markers are smaller on a crowded map
    sizes = shrinking * (8 + 110 * instance.prizes / (instance.prizes.max() or 1))
    x, y = places.T
    ax.scatter(x, y, sizes, colours, edgecolors="white", linewidths=0.5, zorder=2)
    depot = instance.depot - 1
    ax.scatter(x[depot], y[depot], 220, RED, marker="*", edgecolors="white", zorder=3)
    if instance.required:
        required = np.array(instance.required) - 1
        ax.scatter(x[required], y[required], 170, "none", marker="D", edgecolors=RED, zorder=3)
    if end is not None:
        ax.scatter(x[end - 1], y[end - 1], 90, RED, marker="s", edgecolors="white", zorder=2.5)
    if labels or (labels is None and len(instance) <= MOST_LABELLED_CITIES):
        _label_cities(ax, instance, places, path)
    ax.set_title(literal(title))
    return ax


def _as_tour(instance: Instance, tour: Any) -> Tour:
    """Return a `Tour` of `instance`, for a `Tour`, a `Solution` or city numbers."""
    if not hasattr(tour, "tour"):
        return instance.tour(getattr(tour, "cities", tour))
    cities = (tour.tour + 1).tolist()  # a Solution counts from 0, and need not list the end
    if instance.end and instance.end not in cities:
        cities.append(instance.end)
    return instance.tour(cities)


def _stops(tour: Tour) -> tuple[int, ...]:
    """Return the cities in the order of travel, with the return to the depot if there is one."""
    return (*tour.cities, tour.cities[0]) if tour.closed else tour.cities


def _places_of(cities: Any, places: np.ndarray) -> np.ndarray:
    return places[[city - 1 for city in cities]]


def _mark_changes(ax: Axes, places: np.ndarray, old: tuple[int, ...], new: tuple[int, ...]) -> None:
    old_edges = {frozenset(edge) for edge in pairwise(old)}
    new_edges = {frozenset(edge) for edge in pairwise(new)}
    for edge in old_edges - new_edges:
        ax.plot(*_places_of(edge, places).T, "--", color=GREY, linewidth=1.2, zorder=0.9)
    for edge in new_edges - old_edges:
        ax.plot(*_places_of(edge, places).T, color=ORANGE, linewidth=3, zorder=1.1)
    for city in set(old) ^ set(new):
        ax.plot(*places[city - 1], "o", color=RED, fillstyle="none", markersize=15)


def _label_cities(ax: Axes, instance: Instance, places: np.ndarray, path: np.ndarray) -> None:
    """Put each label at the corner of its city that has most room.

    Room from other cities and labels counts most, and then room from the edges of `path`.
    """
    extent = np.ptp(places, axis=0).max() or 1
    on_edges = np.linspace(path[:-1], path[1:], 20).reshape(-1, 2)
    taken = places
    for row, name in enumerate(instance.names_of(range(1, len(places) + 1))):
        spots = places[row] + _CORNERS * extent / 30
        room = _clearance(spots, np.delete(taken, row, axis=0), enough=extent / 10)
        if len(name) > 3:  # a long name stays on the right, clear of the axis
            room[_CORNERS[:, 0] < 0] = -np.inf
        best = (room + _clearance(spots, on_edges, enough=extent / 25) / 2).argmax()
        taken = np.vstack([taken, spots[best]])
        right, up = _CORNERS[best] > 0
        offset = 4.5 * _CORNERS[best]
        label = ax.annotate(literal(name), places[row], offset, textcoords="offset points")
        label.set(fontsize=8, ha="left" if right else "right", va="bottom" if up else "top")
    ax.update_datalim([places.min(axis=0) - extent / 15, places.max(axis=0) + extent / 15])


def _clearance(spots: np.ndarray, obstacles: np.ndarray, enough: float) -> np.ndarray:
    """Return the distance from each spot to the nearest obstacle, but at most `enough`."""
    return np.linalg.norm(spots[:, None] - obstacles, axis=2).min(axis=1, initial=enough)


def _short(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.6g}"
