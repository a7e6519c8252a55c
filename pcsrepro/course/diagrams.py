"""The paper's Fig. 2 (the flowchart) and Fig. 3 (how a solution is represented).

They are drawn from the paper's text, because our copy of it has no pictures.
"""

from matplotlib.axes import Axes

from pcsrepro.common.display import tidy_sum
from pcsrepro.engine.solution import Solution
from pcsrepro.plots.style import DARK, axes

_STEP, _QUESTION, _END = "#DCECF7", "#FCEBC6", "#EEEEEE"  # the colours of the boxes
_Corners = list[tuple[float, float]]
# The boxes of Clustering Search, as (x, y, text, colour).
_BOXES = {
    "start": (0, 8.9, "create random clusters", _END),
    "generate": (0, 7.9, "the metaheuristic\ngenerates a solution", _STEP),
    "group": (0, 6.9, "it joins the nearest cluster:\nvolume + 1", _STEP),
    "assimilate": (0, 5.9, "assimilation\nmoves the centre", _STEP),
    "promising": (0, 4.9, "volume ≥ λ ?", _QUESTION),
    "empty": (1.25, 4.9, "volume = 0", _STEP),
    "stuck": (1.25, 4, "inefficacy ≥ $r_{max}$ ?", _QUESTION),
    "perturb": (2.5, 4, "perturb the centre:\ninefficacy = 0", _STEP),
    "search": (1.25, 2.9, "local search\non the centre", _STEP),
    "success": (1.25, 1.85, "the cluster's\nbest so far?", _QUESTION),
    "reset": (0.65, 0.9, "inefficacy = 0", _STEP),
    "count": (1.85, 0.9, "inefficacy + 1", _STEP),
    "join": (0, 0, "has the metaheuristic\nfinished?", _QUESTION),
    "end": (0, -1, "return the best solution", _END),
}
# The boxes that PCS changes or adds.
_PARETO_BOXES = {
    "start": (0, 8.9, "create the first clusters", _END),
    "generate": (0, 7.9, "the metaheuristic (PSA)\ngenerates a solution", _STEP),
    "assimilate": (0, 5.9, "assimilation: path-relinking\nmoves the centre", _STEP),
    "search": (1.25, 2.9, "local search (VND)\non the centre", _STEP),
    "success": (1.25, 1.85, "success?", _QUESTION),
    "join": (0, 0, "delete dominated clusters;\nfound new ones on the front", _STEP),
    "stop": (0, -1, "is the budget spent?", _QUESTION),
    "end": (1.25, -1, "return the front", _END),
}
# The arrows, as (from, to, label, the corners on the way).
_ARROWS: list[tuple[str, str, str, _Corners]] = [
    ("start", "generate", "", []),
    ("generate", "group", "", []),
    ("group", "assimilate", "", []),
    ("assimilate", "promising", "", []),
    ("promising", "empty", "yes", []),
    ("empty", "stuck", "", []),
    ("promising", "join", "no", []),
    ("stuck", "perturb", "yes", []),
    ("stuck", "search", "no", []),
    ("search", "success", "", []),
    ("success", "reset", "yes", [(0.65, 1.85)]),
    ("success", "count", "no", [(1.85, 1.85)]),
    ("reset", "join", "", [(0.65, 0)]),
    ("count", "join", "", [(1.85, 0)]),
    ("perturb", "join", "", [(2.5, 0)]),
]


def plot_flowchart(ax: Axes | None = None, *, pareto: bool = True) -> Axes:
    """Draw the flowchart of Pareto Clustering Search, or of the Clustering Search that it extends.

    Parameters
    ----------
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure is made.
    pareto : bool, default True
        True draws PCS. False draws Clustering Search for one objective, the paper's Fig. 2.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the chart.

    Examples
    --------
    >>> from pcsrepro import course
    >>> ax = course.plot_flowchart(pareto=False)
    """
    ax = axes(ax, (7.5, 7.6), xlim=(-0.9, 3.0), ylim=(-1.4, 9.3))
    ax.set_axis_off()
    layout = _BOXES | _PARETO_BOXES if pareto else _BOXES
    last_question = "stop" if pareto else "join"
    way_back: _Corners = [(-0.8, layout[last_question][1]), (-0.8, layout["generate"][1])]
    arrows = [
        *_ARROWS,
        (last_question, "end", "yes", []),
        (last_question, "generate", "no", way_back),
    ]
    if pareto:
        arrows.append(("join", "stop", "", []))

    boxes = {}
    for name, (x, y, text, colour) in layout.items():
        frame = {"boxstyle": "round,pad=0.5", "facecolor": colour, "edgecolor": DARK}
        boxes[name] = ax.text(x, y, text, ha="center", va="center", fontsize=9, bbox=frame)
        boxes[name].set_zorder(1.5)  # A box must be drawn before an arrow can stop at its edge.
    for source, target, label, corners in arrows:
        path = [layout[source][:2], *corners, layout[target][:2]]
        if corners:
            ax.plot(*zip(*path[:-1], strict=True), color=DARK, linewidth=1, zorder=1)
        head = {"arrowstyle": "-|>", "color": DARK, "patchB": boxes[target].get_bbox_patch()}
        tail = {"shrinkA": 0, "patchA": boxes[source].get_bbox_patch()}
        ax.annotate("", path[-1], path[-2], arrowprops=head | tail, zorder=2)
        (x0, y0), (x1, y1) = path[:2]  # The label goes beside the first segment.
        share = 0.8 if corners else 0.5
        place = x0 + share * (x1 - x0), y0 + share * (y1 - y0)
        offset = (10, -3) if x0 == x1 else (0, 4)
        ax.annotate(label, place, offset, textcoords="offset points", ha="center", fontsize=9)
    return ax


def plot_representation(solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw how a solution is represented, as in the paper's Fig. 3.

    The picture shows the visited cities, the unvisited ones and the two objective values. Cities
    are numbered from 1, as in the paper.

    Parameters
    ----------
    solution : parts.Solution
        The solution to draw.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the picture.

    Examples
    --------
    >>> from pcsrepro import course, parts
    >>> ax = course.plot_representation(parts.Run("figure3").evaluate([0, 2, 3]))
    """
    rows = {"visited": solution.tour + 1, "unvisited": solution.unvisited + 1}
    width = max(4, *map(len, rows.values()))
    ax = axes(ax, (4, 2.5), xlim=(-2.5, width), ylim=(-4.5, 1.5))
    ax.set_axis_off()
    for row, (name, cities) in enumerate(rows.items()):
        ax.text(-0.7, -row, name, ha="right", va="center")
        frame = {"boxstyle": "square,pad=0.5", "facecolor": _END if row else _STEP}
        for column, city in enumerate(cities):
            ax.text(column, -row, str(city), ha="center", va="center", bbox=frame)
    totals = {"cost, $fo_1$": solution.cost, "prize, $fo_2$": solution.prize}
    for row, (name, total) in enumerate(totals.items(), start=2):
        ax.text(-0.7, -row, name, ha="right", va="center")
        ax.text(-0.25, -row, str(tidy_sum(total)), va="center")
    return ax
