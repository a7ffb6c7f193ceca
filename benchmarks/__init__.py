"""Measurements that are too slow, or too dependent on the machine, to be tests."""

import math
from collections.abc import Sequence

Figures = dict[str, float]


class BenchmarkError(Exception):
    """The work was not done as described, so there is no figure to report."""


def p95(samples: Sequence[float]) -> float:
    """By the nearest rank."""
    return sorted(samples)[math.ceil(0.95 * len(samples)) - 1]
