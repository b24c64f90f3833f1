"""Solving a grid of cases in parallel, into a file that survives a kill."""
