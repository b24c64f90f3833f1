"""`check` on a file of 1,000 claims against one of 100, in both forms."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Ratio, peak_memory, python

# The time leaves out the start of Python, which would flatter the ratio.
_RUN = """
import sys, time
from strategic_servers import check
start = time.perf_counter()
found = check(sys.argv[1])
print(time.perf_counter() - start)
assert found.ok and len(found.claims) == int(sys.argv[2])
"""


def as_toml(count: int) -> str:
    """Each pair of claims has a definition and a condition of its own, and the second uses the first."""
    pairs = range(1, count // 2 + 1)
    where = json.dumps([f"f_{k}(t) := t/(t + {k})" for k in pairs])
    given = json.dumps([f"x_{k} > 0" for k in pairs])
    claims = (
        f'[[claims]]\nid = "slope-{k}"\nstatement = "f_{k}\'(x_{k}) = {k}/(x_{k} + {k})^2"\n'
        f'[[claims]]\nstatement = "f_{k}\'(x_{k}) < 1/{k}"\nuses = "slope-{k}"\n'
        for k in pairs
    )
    return f"version = 1\nwhere = {where}\ngiven = {given}\n" + "".join(claims)


def as_latex(count: int) -> str:
    return "".join(
        f"% define: f_{k}(t) := t/(t + {k})\n% given: x_{k} > 0\n"
        rf"\[ f_{{{k}}}'(x_{{{k}}}) = \frac{{{k}}}{{(x_{{{k}}} + {k})^2}} < \frac{{1}}{{{k}}} \]"
        "\n"
        for k in range(1, count // 2 + 1)
    )


def _cost(path: Path, text: str, count: int) -> list[float]:
    path.write_text(text, encoding="utf-8")
    arguments = "-c", _RUN, str(path), str(count)
    return [min(float(python(*arguments)) for _ in range(2)), peak_memory(*arguments)]


def measure() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        for suffix, write in ((".toml", as_toml), (".tex", as_latex)):
            path = Path(folder, "claims" + suffix)
            large, small = (_cost(path, write(count), count) for count in (1000, 100))
            work = f"check, 1,000 claims in a {suffix} file"
            yield Ratio(f"{work}: time", "100 claims", large[0], small[0], 10)
            yield Ratio(f"{work}: memory", "100 claims", large[1], small[1], 10, "MB")
