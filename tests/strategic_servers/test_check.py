import json
from pathlib import Path

import pytest

from strategic_servers import check

ROOT = Path(__file__).parents[2]


def line_of(path, text):
    return next(n for n, line in enumerate(path.read_text().splitlines(), 1) if text in line)


@pytest.mark.parametrize(
    ("name", "marker", "before"), [("derivation.tex", r"2k\mu^2}", 0), ("derivation.toml", "one-fraction", 1)]
)
def test_the_planted_mistake_is_found_and_can_be_mended(run, tmp_path, name, marker, before):
    path = ROOT / "examples" / name
    done = run("check", path, "--json")
    found = json.loads(done.stdout)
    assert done.returncode == 1
    assert found["first_failure"]["place"] == f"{path}:{line_of(path, marker) - before}"
    (wrong,) = (claim for claim in found["claims"] if claim["verdict"] != "proved")
    # The two sides differ by 2k(mu - 1), so they agree only at mu = 1.
    assert wrong["verdict"] == "refuted" and wrong["witness"]["mu"] != "1"
    mended = path.read_text().replace(r"2k\mu^2}", r"2k\mu^3}").replace("2*k*mu^2)", "2*k*mu^3)")
    (tmp_path / name).write_text(mended)
    assert check(tmp_path / name).ok


def test_version_1_of_the_claim_format():
    found = check(ROOT / "tests/samples/claims-v1.toml")
    verdicts = {claim.id: claim.verdict for claim in found.claims}
    assert verdicts == dict.fromkeys(["load", "wait", "series", "larger"], "proved") | {"payoff": "reduced"}
    assert found.title == "Waiting in one queue" and found.ok


def test_version_1_of_the_comments():
    found = check(ROOT / "tests/samples/comments-v1.tex")
    assert [claim.verdict for claim in found.claims] == ["proved"] * 7
    assert [(step.reason, step.requested) for step in found.skipped] == [
        ("it only holds at the optimum", True)
    ]


def test_a_claim_is_no_stronger_than_what_it_uses(tmp_path):
    (tmp_path / "a.toml").write_text(
        "version = 1\n"
        "claims = [{ statement = 'x^2 >= 0', uses = 'false' }, { id = 'false', statement = 'x > 0' }]"
    )
    found = check(tmp_path / "a.toml")
    assert [claim.verdict for claim in found.claims] == ["undecided", "refuted"]
    assert found.first_failure.id == "false"


def test_each_direction_of_an_equivalence_has_its_own_verdict(tmp_path):
    (tmp_path / "a.tex").write_text(r"\[ x > 1 \iff x^2 > 1 \]")
    onward, back = check(tmp_path / "a.tex").claims
    assert (onward.title, onward.verdict) == ("x^2 > 1 if x > 1", "proved")
    assert back.verdict == "refuted" and back.witness["x"].startswith("-")


@pytest.mark.parametrize(
    ("source", "options", "status", "said"),
    [
        (r"\[ 1 < 2 \] \[ \int x < 1 \]", [], 0, "1 proved, 1 skipped."),
        (r"\[ 1 < 2 \] \[ \int x < 1 \]", ["--strict"], 3, "1 proved, 1 skipped."),
        ("\\[ 1 < 2 \\]\n% skip:\n\\[ \\int x < 1 \\]", ["--strict"], 0, "1 proved, 1 skipped."),
        (r"\[ \int x < 1 \]", [], 3, "Nothing checked, 1 skipped."),
        (r"\[ \frac{x}{x} = 1 \]", [], 3, "undefined at x = 0"),
        ("\\[ \\frac{x}{x} = 1 \\]\n\\[ 2 < 1 \\]", [], 1, "a.tex:2: the first step that is refuted"),
        ("\\[ W = 2 \\]\n\\[ 2W = 4 \\]", [], 1, "If a.tex:1 defines it"),
        ("% given: x >", [], 2, "a.tex:1: syntax error"),
    ],
)
def test_exit_statuses(run, tmp_path, source, options, status, said):
    (tmp_path / "a.tex").write_text(source)
    done = run("check", "a.tex", *options)
    assert done.returncode == status
    assert said in (done.stderr if status == 2 else done.stdout)
