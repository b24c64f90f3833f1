import json
from dataclasses import replace
from pathlib import Path

import pytest
from errata_page import errata_page
from typer.testing import CliRunner

from strategic_servers import Verification
from strategic_servers.cli.main import app

ROOT = Path(__file__).parents[2]


def shown(found, monkeypatch):
    monkeypatch.setattr("strategic_servers.api.verify.verify", lambda *_, **__: found)
    return CliRunner().invoke(app, ["verify"])


def test_the_summary_fits_a_screen_and_names_each_result_and_erratum(ledger, monkeypatch):
    done = shown(ledger, monkeypatch)
    lines = done.stdout.splitlines()
    assert done.exit_code == 0 and len(lines) <= 40 and max(map(len, lines)) <= 110
    for claim in ledger.claims:
        assert (claim.id if claim.is_erratum else claim.result) in done.stdout


@pytest.mark.parametrize(("verdict", "status"), [("refuted", 1), ("undecided", 3)])
def test_an_unexpected_verdict_fails_the_run(ledger, monkeypatch, verdict, status):
    claims = tuple(replace(claim, verdict=verdict) if claim.id == "phi" else claim for claim in ledger.claims)
    done = shown(Verification(claims), monkeypatch)
    assert done.exit_code == status and f"phi is {verdict}" in done.stderr


def test_an_erratum_as_json(run):
    done = run("verify", "theorem-10-jump", "--json")
    (claim,) = json.loads(done.stdout)["claims"]
    assert (done.returncode, claim["result"], claim["verdict"]) == (0, "Theorem 10", "refuted")
    assert all(claim[key] for key in ("statement", "domain", "witness", "correction"))
    assert (claim["depends_on"], claim["assumes"]) == ([], [])


def test_the_page_of_errata_is_in_step_with_the_ledger(ledger):
    assert (ROOT / "docs" / "errata.md").read_text(encoding="utf-8") == errata_page(ledger.claims)


def test_the_readme_counts_are_the_ledgers(ledger, monkeypatch):
    (counts,) = (line for line in shown(ledger, monkeypatch).stdout.splitlines() if " claims: " in line)
    assert counts in " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())


def test_an_erratum_is_shown_with_its_correction(run):
    assert "/(2*(mu + lambda)*(2*mu + lambda))" in run("verify", "theorem-10-jump").stdout
