"""The t-tests and Welch's ANOVA, on arrays with one value per unit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from statsmodels.stats.oneway import anova_oneway

from stillwave.arrays import FloatArray
from stillwave.group.effect_sizes import hedges_correction
from stillwave.group.outcome import Outcome
from stillwave.group.serial import serial_error

MIN_SUBJECTS = 3
ROUNDING = 1e-9


def varies(values: FloatArray) -> bool:
    """By more than rounding error."""
    return bool(np.ptp(values) > ROUNDING * max(np.abs(values).max(), 1e-3))


def informative(differences: FloatArray) -> bool:
    """Whether a paired test can say anything. With one difference among zeros, t is always 1."""
    return bool(np.count_nonzero(differences) >= MIN_SUBJECTS) and varies(differences)


def with_exact_ties(values: FloatArray) -> FloatArray:
    """For ranking: sizes that differ only by rounding error, as 0.3 − 0.1 and 0.2, made equal."""
    sizes = np.sort(np.r_[0, np.abs(values)])
    distinct = sizes[np.r_[True, np.diff(sizes) > ROUNDING * sizes[-1]]]
    nearest = distinct[np.searchsorted(distinct, np.abs(values), side="right") - 1]
    return np.asarray(np.sign(values) * nearest)


def mean_difference(differences: FloatArray, units: str = "complete pairs") -> Outcome:
    """Without a test. It has a `note` if no paired test is possible."""
    n = len(differences)
    described = Outcome(n, float(differences.mean()) if n else np.nan)
    if n < MIN_SUBJECTS:
        return described.untested(f"fewer than {MIN_SUBJECTS} {units}")
    if not informative(differences):
        return described.untested("the difference does not vary, or is 0 in nearly every pair")
    return described


def paired_t(
    differences: FloatArray, units: str = "complete pairs", *, is_series: bool = False
) -> Outcome:
    """The mean difference and Cohen's dz. The values of a series are in order, and correlated."""
    described = mean_difference(differences, units)
    if described.note:
        return described
    n = len(differences)
    deviation = differences.std(ddof=1)
    if is_series:
        error, df = serial_error(differences, np.ones((n, 1)))
    else:
        error = deviation / np.sqrt(n)
        df = n - 1
    return described.with_t(error, df).with_effect(deviation, error, df)


def group_difference(first: FloatArray, second: FloatArray) -> Outcome:
    """Without a test. It has a `note` if no test between the groups is possible."""
    smallest = min(len(first), len(second))
    estimate = float(first.mean() - second.mean()) if smallest else np.nan
    described = Outcome(len(first) + len(second), estimate).describing(first, second)
    if smallest < MIN_SUBJECTS:
        return described.untested(f"fewer than {MIN_SUBJECTS} participants in a group")
    if not varies(first) and not varies(second):
        return described.untested("the feature does not vary within the groups")
    return described


def pooled_deviation(first: FloatArray, second: FloatArray) -> float:
    squares = len(first) * first.var() + len(second) * second.var()
    return float(np.sqrt(squares / (len(first) + len(second) - 2)))


def welch_t(first: FloatArray, second: FloatArray) -> Outcome:
    """The difference of two groups' means. Hedges' g and the Bayes factor pool the variances."""
    described = group_difference(first, second)
    if described.note:
        return described
    sizes = np.array([len(first), len(second)])
    variances = np.array([first.var(ddof=1), second.var(ddof=1)]) / sizes
    error = np.sqrt(variances.sum())
    df = variances.sum() ** 2 / (variances**2 / (sizes - 1)).sum()
    deviation = pooled_deviation(first, second)
    pooled_df = sizes.sum() - 2
    pooled_error = deviation * np.sqrt((1 / sizes).sum())
    outcome = described.with_t(error, df).with_effect(
        deviation, pooled_error, pooled_df, hedges_correction(pooled_df)
    )
    return replace(outcome, relative_error=error / deviation)


def welch_anova(groups: Sequence[FloatArray]) -> Outcome:
    """Whether any groups' means differ. The estimate is the highest minus the lowest."""
    means = [values.mean() for values in groups]
    described = Outcome(sum(map(len, groups)), np.ptp(means) if groups else np.nan)
    if len(groups) < 2:
        return described.untested(
            f"fewer than two groups have at least {MIN_SUBJECTS} participants"
        )
    if not all(map(varies, groups)):
        return described.untested("the feature does not vary within a group")
    result = anova_oneway(groups, use_var="unequal")
    return described.with_f(result.statistic, result.df_num, result.df_denom)
