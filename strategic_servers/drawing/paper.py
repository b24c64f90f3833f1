"""The paper's Figures 1 to 4, drawn from their rows. Costs differ by colour, and by line, marker or label."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MultipleLocator

from strategic_servers.drawing import data
from strategic_servers.drawing.canvas import COLOURS, GREY
from strategic_servers.drawing.data import COSTS, Row

_NAMES = (r"$c(\mu)=\mu$", r"$c(\mu)=\mu^2$", r"$c(\mu)=\mu^3$")
_DASHES = ("-", "--", "-.")
_MARKERS = ("o", "s", "^")
_RATE = r"equilibrium service rate $\mu^*$"
_WAIT = r"mean wait in line $\overline{W}^*$"
_ARRIVALS = r"arrival rate $\lambda$"
_FLOOR: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1}


def against_arrival_rate(figure: Figure, rows: list[Row]) -> None:
    left, right = _panels(figure, _ARRIVALS, _RATE, _WAIT)
    for cost, colour, dashes in zip(COSTS, COLOURS, _DASHES, strict=False):
        # Out along the larger equilibrium and back along the smaller, which it meets.
        path = _chosen(rows, cost=cost, branch=1) + _chosen(rows, cost=cost, branch=2)[::-1]
        for axes, column in ((left, "rate"), (right, "mean_wait")):
            axes.plot(*_columns(path, "arrival_rate", column), dashes, color=colour)
    last = 1.05 * max(_columns(rows, "arrival_rate")[0])
    floor = left.plot([0, last], [0, last / data.FIGURE_1_SERVERS], label=r"$\mu=\lambda/N$", **_FLOOR)
    left.set(xlim=(0, last), ylim=(0, None))
    right.set(xlim=(0, last), yscale="log", ylim=(1e-12, 1e3))
    _legend(figure, [*_cost_keys("linestyle", _DASHES), *floor])


def against_servers(figure: Figure, rows: list[Row]) -> None:
    left, right = _panels(figure, "servers $N$", _RATE, _WAIT)
    marks: dict[str, dict[str, Any]] = {
        "asymptotic": {"marker": "x", "markersize": 8, "label": r"$N^{ao}$"},
        "optimal": {"marker": "D", "markersize": 6.5, "markerfacecolor": "none", "label": r"$N^{opt}$"},
    }
    for axes, column in ((left, "rate"), (right, "mean_wait")):
        for cost, colour, marker in zip(COSTS, COLOURS, _MARKERS, strict=False):
            for branch in (1, 2):
                points = _columns(_chosen(rows, cost=cost, branch=branch), "servers", column)
                axes.plot(*points, color=colour, marker=marker, markersize=3, linewidth=0.7)
        for name, look in marks.items():
            axes.plot(*_columns(_chosen(rows, **{name: 1}), "servers", column), "k", linestyle="", **look)
        axes.set_xlim(3, 21)
        axes.xaxis.set_major_locator(MultipleLocator(4))
    counts = [count / 10 for count in range(30, 211)]
    lowest = [data.FIGURE_2_ARRIVAL_RATE / count for count in counts]
    left.plot(counts, lowest, label=r"$\mu=\lambda/N$", **_FLOOR)
    left.set_ylim(0, 0.5)
    right.set_yscale("log")
    _legend(figure, [*_cost_keys("marker", _MARKERS), *left.get_legend_handles_labels()[0]])


def staffing_levels(figure: Figure, rows: list[Row]) -> None:
    left, right = _panels(figure, _ARRIVALS, _RATE, r"cost per arrival $C^*/\lambda$")
    looks: dict[str, dict[str, Any]] = {
        "asymptotic": {"linewidth": 0.7, "alpha": 0.55, "label": r"$N^{ao}$"},
        "optimal": {"linewidth": 1.4, "label": r"$N^{opt}$"},
    }
    limit_look: dict[str, Any] = {
        "linestyle": "--",
        "linewidth": 0.8,
        "label": r"limit as $\lambda\to\infty$",
    }
    for axes, column in ((left, "rate"), (right, "cost_per_arrival")):
        for cost, colour, name in zip(COSTS, COLOURS, _NAMES, strict=False):
            for policy, look in looks.items():
                path = _chosen(rows, cost=cost, policy=policy)
                axes.plot(*_columns(path, "arrival_rate", column), color=colour, **look)
            limit = float(_chosen(rows, cost=cost, policy="limit")[0][column])
            axes.axhline(limit, color=colour, **limit_look)
            axes.text(1.01, limit, name, color=colour, va="center", transform=axes.get_yaxis_transform())
        axes.margins(x=0)
    right.set_yscale("log")
    right.set_yticks([3, 5, 10, 20, 50], ["3", "5", "10", "20", "50"])
    right.minorticks_off()
    _legend(figure, [Line2D([], [], color="black", **look) for look in (*looks.values(), limit_look)])


def against_r(figure: Figure, rows: list[Row]) -> None:
    axes = figure.subplots()
    for cost, colour, dashes in zip(COSTS, COLOURS, _DASHES, strict=False):
        points = _columns(_chosen(rows, cost=cost, branch=1), "r", "mean_response")
        axes.plot(*points, dashes, color=colour, marker="o", markersize=3.5, markevery=[0, -1])
    random = axes.axvline(0, label="Random ($r=0$)", **_FLOOR)
    axes.set(xlabel="routing exponent $r$", ylabel=r"mean response time $\mathbb{E}[T]$", ylim=(0, None))
    _legend(figure, [*_cost_keys("linestyle", _DASHES), random])


def _panels(figure: Figure, across: str, *quantities: str) -> list[Axes]:
    panels: list[Axes] = list(figure.subplots(1, 2))
    for axes, letter, quantity in zip(panels, "ab", quantities, strict=True):
        axes.set(xlabel=across, ylabel=quantity)
        axes.set_title(f"({letter})", loc="left")
    return panels


def _chosen(rows: list[Row], **wanted: object) -> list[Row]:
    return [row for row in rows if all(row[name] == value for name, value in wanted.items())]


def _columns(rows: list[Row], *names: str) -> list[list[float]]:
    return [[float(Fraction(str(row[name]))) for row in rows] for name in names]


def _cost_keys(feature: str, values: Sequence[str]) -> list[Artist]:
    looks: list[dict[str, Any]] = [{feature: value} for value in values]
    keys = zip(COLOURS, _NAMES, looks, strict=False)
    return [Line2D([], [], color=colour, label=name, markersize=4, **look) for colour, name, look in keys]


def _legend(figure: Figure, keys: Sequence[Artist]) -> None:
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), columnspacing=1.4)
