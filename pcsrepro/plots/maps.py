"""Cities and tours on the map."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pcsrepro._errors import InputError
from pcsrepro.plots.style import BLUE, DARK, GREY, ORANGE, RED, axes, literal


def plot_map(
    instance: Any,
    tour: Any = None,
    *,
    ax: Axes | None = None,
    labels: bool | None = None,
    before: Any = None,
) -> Axes:
    """Draw the cities of `instance`, sized by prize, with north up and the depot a star.

    The end of an open route is a square, and a required city has a diamond around it.

    :param tour: a `Tour`, a `Solution` or city numbers to draw; the cities off it are grey.
    :param before: another tour. New legs are then orange and lost ones dashed, and a city that
        has come or gone is ringed.
    :param labels: write the cities' names or numbers, by default up to 25 cities.
    :returns: `ax`, or the axes of a new figure if none is given.

    >>> burma14 = pcsrepro.load("burma14")
    >>> ax = plots.plot_map(burma14, burma14.tour([1, 2, 14, 8]))
    """
    if instance.coordinates is None:
        raise InputError(f"{instance.name} has no coordinates to draw a map from")
    if instance.geographic:
        ax = axes(ax, (5.5, 4.8), xlabel="longitude", ylabel="latitude")
        north, east = instance.coordinates.T
        ax.set_aspect(1 / max(np.cos(np.radians(north.mean())), 0.1), adjustable="datalim")
    else:
        ax = axes(ax, (5.5, 4.8), xlabel="x", ylabel="y")
        east, north = instance.coordinates.T[:2]
        ax.set_aspect("equal", adjustable="datalim")

    places, on_legs = np.column_stack([east, north]), np.empty((0, 2))
    colours, title = np.full(len(instance), BLUE), instance.name
    if tour is not None:
        checked = _as_tour(instance, tour)
        circuit = np.array(_stops(checked)) - 1
        ax.plot(east[circuit], north[circuit], color=DARK, linewidth=1.2, zorder=1)
        on_legs = np.linspace(places[circuit[:-1]], places[circuit[1:]], 20).reshape(-1, 2)
        colours[~np.isin(np.arange(len(instance)), circuit)] = GREY
        title = f"cost {_short(checked.cost)}, prize {_short(checked.prize)}"
        if before is not None:
            _mark_changes(ax, places, _stops(_as_tour(instance, before)), _stops(checked))
    shrinking = min(1, 7 / len(instance) ** 0.5)
    sizes = shrinking * (8 + 110 * instance.prizes / (instance.prizes.max() or 1))
    ax.scatter(east, north, sizes, colours, edgecolors="white", linewidths=0.5, zorder=2)
    depot = instance.depot - 1
    ax.scatter(east[depot], north[depot], 220, RED, marker="*", edgecolors="white", zorder=3)
    if instance.required:
        stops = np.array(instance.required) - 1
        ax.scatter(east[stops], north[stops], 170, "none", marker="D", edgecolors=RED, zorder=3)
    if end := instance.end or (instance.open and tour is not None and checked.cities[-1]):
        x, y = places[end - 1]
        ax.scatter(x, y, 90, RED, marker="s", edgecolors="white", zorder=2.5)
    if labels or (labels is None and len(instance) <= 25):
        _label_cities(ax, instance, places, on_legs)
    ax.set_title(literal(title))
    return ax


def _as_tour(instance: Any, tour: Any) -> Any:
    if not hasattr(tour, "tour"):
        return instance.tour(getattr(tour, "cities", tour))
    cities = (tour.tour + 1).tolist()  # a Solution, which need not list the end
    return instance.tour(cities if instance.end in (None, *cities) else [*cities, instance.end])


def _stops(tour: Any) -> tuple[int, ...]:
    return tour.cities + tour.cities[:1] if tour.closed else tour.cities


def _mark_changes(ax: Axes, places: np.ndarray, old: tuple[int, ...], new: tuple[int, ...]) -> None:
    old_legs, new_legs = ({frozenset(leg) for leg in pairwise(t)} for t in (old, new))
    for leg in old_legs - new_legs:
        ax.plot(*places[np.array([*leg]) - 1].T, "--", color=GREY, linewidth=1.2, zorder=0.9)
    for leg in new_legs - old_legs:
        ax.plot(*places[np.array([*leg]) - 1].T, color=ORANGE, linewidth=3, zorder=1.1)
    for city in set(old) ^ set(new):
        ax.plot(*places[city - 1], "o", color=RED, fillstyle="none", markersize=15)


def _label_cities(ax: Axes, instance: Any, places: np.ndarray, on_legs: np.ndarray) -> None:
    """Each label goes on the side of its city with most room: clear of other cities and labels,
    and then of legs."""
    extent = np.ptp(places, axis=0).max() or 1
    sides = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])
    taken = places
    for city, place in enumerate(places):
        (name,) = instance.names_of([city + 1])
        spots = place + sides * extent / 30
        room = _clearance(spots, np.delete(taken, city, axis=0), enough=extent / 10)
        if len(name) > 3:  # a long name stays on the right, clear of the axis
            room[sides[:, 0] < 0] = -np.inf
        best = (room + _clearance(spots, on_legs, enough=extent / 25) / 2).argmax()
        taken = np.vstack([taken, spots[best]])
        right, up = sides[best] > 0
        label = ax.annotate(literal(name), place, 4.5 * sides[best], textcoords="offset points")
        label.set(fontsize=8, ha="left" if right else "right", va="bottom" if up else "top")
    ax.update_datalim([places.min(axis=0) - extent / 15, places.max(axis=0) + extent / 15])


def _clearance(spots: np.ndarray, obstacles: np.ndarray, enough: float) -> np.ndarray:
    return np.linalg.norm(spots[:, None] - obstacles, axis=2).min(axis=1, initial=enough)


def _short(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.6g}"
