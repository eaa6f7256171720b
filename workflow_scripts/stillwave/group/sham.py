"""The check for a bias from unequal durations: a baseline is compared with a part of itself."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from stillwave.arrays import FloatArray
from stillwave.group.inference import informative
from stillwave.group.rows import TEST_COLUMNS
from stillwave.results.features import Measure, WindowValues
from stillwave.results.significance import LEVEL
from stillwave.results.tables import Column
from stillwave.study.contrasts import Contrast, contrast_name

SHAM_COLUMNS = {name: TEST_COLUMNS[name] for name in ("contrast", "method", "feature")} | {
    "draws": Column("The number of random splits in which the feature could be tested", int),
    "rejected_share": Column(
        f"The false-positive rate: the proportion of those splits with p < {LEVEL} in the "
        "uncorrected paired t-test. It shows only a bias from unequal durations",
        float,
    ),
    "ci_low": Column("Lower end of that rate's exact 95% CI, for these recordings", float),
    "ci_high": Column("Upper end of that CI", float),
}


def sham_cuts(
    windows: WindowValues, contrast: Contrast, starts: Iterable[int]
) -> Iterator[WindowValues]:
    """For each start, the baseline alone, with a run of its windows renamed as the first condition.

    The two parts have the same ratio as the real conditions. The run wraps around the end, so that
    with a random start every window is equally likely to be in it.
    """
    first, baseline = (np.flatnonzero(windows.conditions == name) for name in contrast)
    size = round(len(baseline) * len(first) / (len(first) + len(baseline)))
    inside = np.arange(len(baseline)) < np.clip(size, 1, len(baseline) - 1)
    alone = windows.take(baseline)
    for start in starts:
        yield replace(alone, conditions=np.where(np.roll(inside, start), *contrast))


def sham_rows(
    subjects: Sequence[WindowValues],
    measure: Measure,
    names: Sequence[str],
    contrast: Contrast,
    draws: int,
    seed: int,
) -> Iterator[dict[str, Any]]:
    """A row of `sham.tsv` for each of the named features, without the column `method`."""
    rng = np.random.default_rng(seed)
    usable = [w for w in subjects if all((w.conditions == name).sum() > 1 for name in contrast)]
    differences = np.full((len(names), draws, len(usable)), np.nan)
    for subject, windows in enumerate(usable):
        starts = rng.integers(np.sum(windows.conditions == contrast[1]), size=draws)
        distinct = np.unique(starts)  # A baseline often has fewer windows than there are draws.
        for start, cut in zip(distinct, sham_cuts(windows, contrast, distinct), strict=True):
            values = {(row.feature, row.condition): row.value for row in measure(cut)}
            by_feature = [[_difference(values, name, contrast)] for name in names]
            differences[:, starts == start, subject] = by_feature
    for name, by_draw in zip(names, differences, strict=True):
        complete = [draw[np.isfinite(draw)] for draw in by_draw]
        testable = [draw for draw in complete if informative(draw)]
        row = {"contrast": contrast_name(contrast), "feature": name, "draws": len(testable)}
        if testable:
            rejected = np.sum(_p_values(testable) < LEVEL)
            low, high = stats.binomtest(int(rejected), len(testable)).proportion_ci(1 - LEVEL)
            row |= {"rejected_share": rejected / len(testable), "ci_low": low, "ci_high": high}
        yield row


def _p_values(draws: Sequence[FloatArray]) -> FloatArray:
    """The paired t-test of each draw's differences. One call serves all of the same length."""
    lengths = {len(draw) for draw in draws}
    stacks = ([draw for draw in draws if len(draw) == length] for length in lengths)
    return np.concatenate([stats.ttest_1samp(stack, 0, axis=1).pvalue for stack in stacks])


def _difference(values: Mapping[tuple[str, str], float], name: str, contrast: Contrast) -> float:
    return values.get((name, contrast[0]), np.nan) - values.get((name, contrast[1]), np.nan)
