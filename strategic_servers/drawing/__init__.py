"""The figures: their data, from the solver, and their drawing."""
