"""docs/errata.md, from the ledger. To write it: python tests/support/errata_page.py > docs/errata.md"""

from strategic_servers import verify

OPENING = """# Errata

These are errata of the authors' manuscript of "Routing and Staffing when Servers are Strategic". The
journal's text was not compared. Each is a claim that the ledger refutes with an exact witness, and each has a
correction with a verdict of its own. `strategic-servers verify ID` shows one with its definitions, and
`strategic-servers report` typesets them all. A test keeps this page in step with the ledger.
"""


def errata_page(claims):
    by_id, parts = {claim.id: claim for claim in claims}, [OPENING]
    for number, claim in enumerate((claim for claim in claims if claim.is_erratum), 1):
        correction = by_id[claim.correction_id]
        rows = {
            "Id": f"`{claim.id}`",
            "As printed": _statement(claim),
            "Domain": _text(claim.domain),
            "Witness": ", ".join(f"`{name} = {value}`" for name, value in claim.witness.items()),
            f"Corrected ({correction.verdict})": _statement(correction),
            "Effect": _text(claim.consequence),
        }
        lines = "".join(f"- **{label}:** {text}\n" for label, text in rows.items())
        parts.append(f"## E{number}. {claim.result}: {_text(claim.title)}\n\n{lines}")
    return "\n".join(parts)


def _statement(claim):
    return f"$`{claim.statement}`$" if claim._formula else _text(claim.text)


def _text(text):
    return text.replace("*", r"\*")


if __name__ == "__main__":
    print(errata_page(verify().claims), end="")
