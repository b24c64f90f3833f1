"""The script and the notebook in examples/. The files that `check` and `derive` read are tested with them."""

import json
import re
import runpy
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


def buffered_idle(own, other):
    """The first server's idle time at an arrival rate of 1, by NumPy from the generator."""
    rates = np.zeros((5, 5))
    rates[0, 1:3], rates[1:3, 3], rates[3, 4], rates[4, 3] = 0.5, 1, 1, own + other
    rates[1, 0] = rates[3, 2] = own
    rates[2, 0] = rates[3, 1] = other
    equations = (rates - np.diag(rates.sum(axis=1))).T
    equations[-1] = 1
    return np.linalg.solve(equations, np.eye(5)[-1])[[0, 2]].sum()


def test_the_finite_buffer_from_chain_to_equilibrium(capsys):
    runpy.run_path(str(EXAMPLES / "finite_buffer.py"))
    printed, grid = capsys.readouterr().out, np.arange(0.001, 2, 0.001)
    assert "balance: proved" in printed
    for rate, value in zip(map(float, re.findall(r"rate is (.*)", printed)), (float, np.sqrt), strict=True):
        utilities = [value(buffered_idle(own, rate)) - own**2 / 2 for own in grid]
        assert grid[np.argmax(utilities)] == pytest.approx(rate, abs=1e-3)


def test_the_notebook_runs_and_what_it_displays_compiles(monkeypatch, pdflatex):
    monkeypatch.chdir(EXAMPLES)
    cells = json.loads((EXAMPLES / "tour.ipynb").read_text(encoding="utf-8"))["cells"]
    first, *others = (cell["source"] for cell in cells if cell["cell_type"] == "code")
    names, shown = {}, []
    exec("".join(first), names)
    for *lines, last in others:
        exec("".join(lines), names)
        if not isinstance(value := eval(last, names), tuple):
            shown.append(value._repr_latex_())
    assert len(shown) == len(others) - 1
    body = "\n\n".join(shown)
    pdflatex(
        rf"\documentclass{{article}}\usepackage{{amsmath,amssymb}}\begin{{document}}{body}\end{{document}}"
    )
