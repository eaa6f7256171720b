"""Single tests, on arrays with one value per subject."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import stats
from statsmodels.stats.oneway import anova_oneway

from stillwave.arrays import FloatArray
from stillwave.results.significance import LEVEL

MIN_SUBJECTS = 3


@dataclass(frozen=True)
class Outcome:
    """Where no test is possible, all but `n` and `estimate` are NaN and `note` says why."""

    test: str
    n: int
    estimate: float
    ci_low: float = np.nan
    ci_high: float = np.nan
    effect_size: float = np.nan
    statistic: float = np.nan
    p: float = np.nan
    note: str = ""


def varies(values: FloatArray) -> bool:
    """By more than rounding error."""
    return bool(np.ptp(values) > 1e-9 * max(np.abs(values).max(), 1e-3))


def informative(differences: FloatArray) -> bool:
    """Whether a paired test can say anything. With one difference among zeros, t is always 1."""
    return bool(np.count_nonzero(differences) >= MIN_SUBJECTS) and varies(differences)


def paired_t(differences: FloatArray, units: str = "complete pairs") -> Outcome:
    """The mean difference, its 95% interval, and Cohen's dz."""
    n = len(differences)
    described = Outcome("paired_t", n, float(differences.mean()) if n else np.nan)
    if n < MIN_SUBJECTS:
        return replace(described, note=f"Not tested: fewer than {MIN_SUBJECTS} {units}.")
    if not informative(differences):
        return replace(
            described, note="Not tested: the difference does not vary, or is 0 for nearly everyone."
        )
    return _with_t(described, stats.ttest_1samp(differences, 0), differences.std(ddof=1))


def paired_tests(differences: FloatArray, permutations: int, seed: int) -> list[Outcome]:
    """The t-test and, if that was possible, the sign-flip and Wilcoxon tests."""
    t = paired_t(differences)
    if t.note:
        return [t]
    flipped = stats.permutation_test(
        (differences,),
        np.mean,
        permutation_type="samples",
        n_resamples=permutations,
        rng=np.random.default_rng(seed),
    )
    ranked = stats.wilcoxon(differences)
    return [
        t,
        Outcome("sign_flip", t.n, t.estimate, statistic=flipped.statistic, p=flipped.pvalue),
        Outcome(
            "wilcoxon", t.n, np.median(differences), statistic=ranked.statistic, p=ranked.pvalue
        ),
    ]


def welch_t(first: FloatArray, second: FloatArray) -> Outcome:
    """The difference of two groups' means, its 95% interval, and Hedges' g."""
    sizes = np.array([len(first), len(second)])
    estimate = float(first.mean() - second.mean()) if sizes.all() else np.nan
    described = Outcome("welch_t", int(sizes.sum()), estimate)
    if sizes.min() < MIN_SUBJECTS:
        return replace(described, note=f"Not tested: fewer than {MIN_SUBJECTS} in a group.")
    if not varies(first) and not varies(second):
        return replace(described, note="Not tested: the feature does not vary within the groups.")
    freedom = sizes.sum() - 2
    pooled = np.sqrt((sizes - 1) @ [first.var(ddof=1), second.var(ddof=1)] / freedom)
    correction = 1 - 3 / (4 * freedom - 1)
    return _with_t(described, stats.ttest_ind(first, second, equal_var=False), pooled / correction)


def welch_anova(groups: Mapping[str, FloatArray]) -> Outcome:
    """Whether any groups' means differ. The estimate is the highest less the lowest."""
    used = [values for values in groups.values() if len(values) >= MIN_SUBJECTS]
    means = [values.mean() for values in used]
    described = Outcome("welch_anova", sum(map(len, used)), np.ptp(means) if used else np.nan)
    if len(used) < 2:
        return replace(described, note=f"Not tested: no two groups have {MIN_SUBJECTS} members.")
    if not all(map(varies, used)):
        return replace(described, note="Not tested: the feature does not vary within a group.")
    small = [name for name, values in groups.items() if len(values) < MIN_SUBJECTS]
    note = f"Too small, and not compared: {', '.join(small)}." if small else ""
    result = anova_oneway(used, use_var="unequal")
    return replace(described, statistic=result.statistic, p=result.pvalue, note=note)


def _with_t(described: Outcome, result: Any, deviation: float) -> Outcome:
    low, high = result.confidence_interval(1 - LEVEL)
    return replace(
        described,
        ci_low=low,
        ci_high=high,
        effect_size=described.estimate / deviation,
        statistic=result.statistic,
        p=result.pvalue,
    )
