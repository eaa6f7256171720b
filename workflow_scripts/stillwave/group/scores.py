"""Participants' scores: before against after, and against each primary feature."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special, stats

from stillwave.arrays import FloatArray
from stillwave.group.design import Design
from stillwave.group.inference import Outcome, varies
from stillwave.results.significance import UPPER_QUANTILE

MIN_SUBJECTS = 4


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
    if abs(rho) > 1 - 1e-12:
        # The usual approximation gives 0 here, but two of the n! orders are this extreme.
        return Outcome(
            "spearman", n, rho, effect_size=rho, statistic=rho, p=2 / special.factorial(n)
        )
    margin = stats.norm.ppf(UPPER_QUANTILE) * np.sqrt((1 + rho**2 / 2) / (n - 3))
    low, high = np.tanh(np.arctanh(rho) + np.array([-margin, margin]))
    return Outcome("spearman", n, rho, low, high, rho, rho, p)
