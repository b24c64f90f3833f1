"""Imports run downward only, and the public surface is what the command line offers."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import strategic_servers
from strategic_servers.cli.main import COMMANDS

ROOT = Path(__file__).parents[1]
FLOORS = ["symbolic", "numeric", "proofs_check", "strategic_servers"]


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imported(path):
    """Top-level packages. A relative import gives the empty name."""
    names = {alias.name for node in nodes(path) if isinstance(node, ast.Import) for alias in node.names}
    names |= {"" if node.level else node.module for node in nodes(path) if isinstance(node, ast.ImportFrom)}
    return {name.split(".")[0] for name in names}


@pytest.mark.parametrize("floor", FLOORS)
def test_imports_run_downward(floor):
    above = {"", *FLOORS[FLOORS.index(floor) + 1 :]}
    assert [path for path in (ROOT / floor).rglob("*.py") if imported(path) & above] == []


def test_the_kernel_stands_alone():
    assert imported(ROOT / "proofs_check" / "kernel.py") - sys.stdlib_module_names == {"flint"}


def test_nothing_runs_text():
    calls = [
        (path.name, name)
        for floor in FLOORS
        for path in (ROOT / floor).rglob("*.py")
        for node in nodes(path)
        if isinstance(node, ast.Call)
        and (name := ast.unparse(node.func).split(".")[-1])
        in ("eval", "exec", "sympify", "parse_expr", "lambdify")
    ]
    assert calls == []


def test_each_command_has_a_function_and_each_public_name_a_type():
    assert set(COMMANDS) <= set(strategic_servers.__all__)
    typed = {node.asname for node in nodes(Path(strategic_servers.__file__)) if isinstance(node, ast.alias)}
    assert typed - {None} == set(strategic_servers.__all__)


def test_help_loads_no_mathematics():
    code = "import sys, strategic_servers.cli.main; print({'sympy', 'numpy', 'flint'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
