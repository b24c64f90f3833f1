"""Notation, Markov chains and their derivations, reading and writing formulas. Nothing here is a float."""
