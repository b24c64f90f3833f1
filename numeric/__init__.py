"""Certified numbers: Erlang formulas, enclosures, equilibria, staffing and routing."""
