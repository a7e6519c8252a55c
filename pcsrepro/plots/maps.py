"""Cities and tours on the map."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pcsrepro._errors import InputError
from pcsrepro.plots.style import BLUE, DARK, GREY, RED, axes, literal


def plot_map(
    instance: Any, tour: Any = None, *, ax: Axes | None = None, labels: bool | None = None
) -> Axes:
    """Draw the cities of `instance`, sized by prize, with north up and the depot a star.

    :param tour: a `Tour` or a `Solution` to draw; the cities off it are grey.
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

    colours, title = np.full(len(instance), BLUE), instance.name
    if tour is not None:
        cities = tour.cities if hasattr(tour, "cities") else (tour.tour + 1).tolist()
        checked = instance.tour(cities)
        circuit = np.array([*cities, cities[0]]) - 1
        ax.plot(east[circuit], north[circuit], color=DARK, linewidth=1.2, zorder=1)
        colours[~np.isin(np.arange(len(instance)), circuit)] = GREY
        title = f"cost {_short(checked.cost)}, prize {_short(checked.prize)}"
    shrinking = min(1, 7 / len(instance) ** 0.5)
    sizes = shrinking * (8 + 110 * instance.prizes / (instance.prizes.max() or 1))
    ax.scatter(east, north, sizes, colours, edgecolors="white", linewidths=0.5, zorder=2)
    depot = instance.depot - 1
    ax.scatter(east[depot], north[depot], 220, RED, marker="*", edgecolors="white", zorder=3)
    if labels or (labels is None and len(instance) <= 25):
        _label_cities(ax, instance, np.column_stack([east, north]))
    ax.set_title(literal(title))
    return ax


def _label_cities(ax: Axes, instance: Any, places: np.ndarray) -> None:
    extent = np.ptp(places, axis=0).max() or 1
    for city, place in enumerate(places):
        name = (instance.city_names and instance.city_names[city]) or city + 1
        # Of two close cities, the second is labelled on its other side.
        crowded = (np.abs(places[:city] - place).max(axis=1) < extent / 20).any()
        offset, side = ((-5, -9), "right") if crowded else ((5, 4), "left")
        ax.annotate(literal(name), place, offset, textcoords="offset points", ha=side, fontsize=8)
    ax.update_datalim([places.min(axis=0) - extent / 15, places.max(axis=0) + extent / 15])


def _short(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.6g}"
