"""Participants' scores: before against after, and against each primary feature."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from scipy import special, stats

from stillwave.arrays import FloatArray
from stillwave.group.design import Design
from stillwave.group.inference import Outcome, varies
from stillwave.results.significance import UPPER_QUANTILE

MIN_SUBJECTS, MAX_EXACT = 4, 12


def score_table(design: Design) -> pd.DataFrame:
    """`subject`, `score`, `before`, `after`, and `value`: the score itself, or its change."""
    rows = [
        {"subject": subject, "score": name, **by_subject.get(subject, {})}
        for name, by_subject in design.scores.items()
        for subject in design.subjects
    ]
    table = pd.DataFrame(rows, columns=["subject", "score", "before", "after", "value"])
    table = table.astype(dict.fromkeys(["before", "after", "value"], float))
    return table.assign(value=table["value"].fillna(table["after"] - table["before"]))


def spearman(first: FloatArray, second: FloatArray) -> Outcome:
    """The rank correlation, with Bonett and Wright's 95% interval."""
    n = len(first)
    described = Outcome("spearman", n, np.nan)
    if n < MIN_SUBJECTS:
        return replace(described, note=f"Not tested: fewer than {MIN_SUBJECTS} complete pairs.")
    if not (varies(first) and varies(second)):
        return replace(described, note="Not tested: the feature or the score does not vary.")
    rho, p = stats.spearmanr(first, second)
    # The approximation can give 0, but two of the n! orders are always as extreme.
    p = _exact_p(first, second) if n <= MAX_EXACT else max(p, 2 / special.factorial(n))
    if abs(rho) > 1 - 1e-12:
        return Outcome("spearman", n, rho, effect_size=rho, statistic=rho, p=p)
    margin = stats.norm.ppf(UPPER_QUANTILE) * np.sqrt((1 + rho**2 / 2) / (n - 3))
    low, high = np.tanh(np.arctanh(rho) + np.array([-margin, margin]))
    return Outcome("spearman", n, rho, low, high, rho, rho, p)


def _exact_p(first: FloatArray, second: FloatArray) -> float:
    """The share of all pairings whose rank correlation is as far from 0. Ties are allowed."""
    a, b = ((2 * stats.rankdata(values)).astype(int) for values in (first, second))
    counts = _sums_of_products(tuple(sorted(a)), tuple(sorted(b)))
    distances = np.abs(len(a) * np.arange(len(counts)) - a.sum() * b.sum())
    return float(counts[distances >= distances[a @ b]].sum() / counts.sum())


@cache
def _sums_of_products(a: tuple[int, ...], b: tuple[int, ...]) -> FloatArray:
    """How many pairings of two sorted lists give each sum. A row is a set of `b` already paired."""
    counts = np.zeros((2 ** len(b), np.dot(a, b) + 1))
    counts[0, 0] = 1
    for used, row in enumerate(counts[:-1]):
        for index, rank in enumerate(b):
            if not used >> index & 1:
                product = a[used.bit_count()] * rank
                counts[used | 1 << index, product:] += row[:-product]
    return np.array(counts[-1])
