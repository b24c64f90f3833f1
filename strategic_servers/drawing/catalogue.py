"""Each figure by name: its table, and how it is drawn."""

import csv
import io
from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from strategic_servers.api.equilibrium import equilibrium
from strategic_servers.drawing import data, paper
from strategic_servers.drawing.data import Row
from strategic_servers.drawing.utility import describe, draw_utilities, utility_curves

FORMAT = "figure-data-1"

Made = tuple[list[Row], Callable[[Figure], None]]


def _from_rows(compute: Callable[[], list[Row]], draw: Callable[[Figure, list[Row]], None]) -> Made:
    rows = compute()
    return rows, lambda figure: draw(figure, rows)


def _utility() -> Made:
    """A case with two equilibria, and one whose only root a distant rate beats."""
    results = equilibrium(2, 14, "mu"), equilibrium("1/4", 2, "mu", r=-9)
    cases = [(result, utility_curves(result)) for result in results]
    rows = [
        {"cost": result.cost, "arrival_rate": float(result.arrival_rate), "servers": result.servers}
        | {"r": result.r or 0, "others": curve.others, "verdict": curve.verdict, "rate": rate}
        | {"utility": f"{utility:#.{data.DIGITS}g}"}
        for result, curves in cases
        for curve in curves
        for rate, utility in zip(curve.rates, curve.utilities, strict=True)
    ]

    def draw(figure: Figure) -> None:
        for axes, letter, (result, curves) in zip(figure.subplots(1, 2), "ab", cases, strict=True):
            draw_utilities(axes, curves)
            axes.set_title(f"({letter}) {describe(result).replace('cost mu', 'c(μ) = μ')}", loc="left")
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.22))

    return rows, draw


FIGURES: dict[str, Callable[[], Made]] = {
    "1": partial(_from_rows, data.against_arrival_rate, paper.against_arrival_rate),
    "2": partial(_from_rows, data.against_servers, paper.against_servers),
    "3": partial(_from_rows, data.staffing_levels, paper.staffing_levels),
    "4": partial(_from_rows, data.against_r, paper.against_r),
    "utility": _utility,
}


def table(rows: list[Row]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, [*rows[0], "format"], lineterminator="\n")
    writer.writeheader()
    writer.writerows(row | {"format": FORMAT} for row in rows)
    return text.getvalue()
