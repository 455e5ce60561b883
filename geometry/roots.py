"""Roots of a function of one number."""

from collections.abc import Callable


def root_between(function: Callable[[float], float], low: float, high: float, **tolerances: float) -> float:
    """By SciPy's `brentq`, which loads only for the runs that need it."""
    from scipy.optimize import brentq

    return float(brentq(function, low, high, **tolerances))
