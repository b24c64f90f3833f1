"""The standard arguments that join proved steps. No machine checks them here, so they go in `assumes`."""

STATIONARY = (
    "An irreducible chain with bounded rates has at most one summable positive solution of its balance "
    "equations, up to a factor, and normalised it gives the long-run fraction of time in each state."
)
GEOMETRIC_SERIES = "The geometric series with ratio x in (0, 1) sums to 1/(1 - x)."
MONOTONE = (
    "On an interval, a function whose derivative has one sign is monotone, strictly if the sign is strict; "
    "so a second derivative of one sign makes it convex or concave (the mean value theorem)."
)
INTERMEDIATE_VALUES = "A continuous function on an interval takes every value between two of its values."
