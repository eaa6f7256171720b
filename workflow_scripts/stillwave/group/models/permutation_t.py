"""Two groups compared without assuming a normal distribution."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature, Kind
from stillwave.group.inference import ROUNDING, group_difference
from stillwave.group.model import Standing
from stillwave.group.models.welch_t import WelchT
from stillwave.group.outcome import Outcome
from stillwave.results.step import derive_seed

BATCH = 10_000  # Splits that are held as numbers at once.


def permutation_t(first: FloatArray, second: FloatArray, permutations: int, seed: int) -> Outcome:
    """Welch's t against its values in other splits. p is twice the smaller tail, as SciPy's is."""
    described = group_difference(first, second)
    if described.note:
        return described
    # The groups' names and the subjects' order must change no p, also among random splits.
    smaller, larger = sorted([first, second], key=lambda group: (len(group), group.mean()))
    values = np.r_[np.sort(smaller), np.sort(larger)]
    values -= values.mean()
    (observed,) = _welch_t(values, (np.arange(len(values)) < len(smaller))[None])
    splits, is_exact = _splits(len(values), len(smaller), permutations, seed)
    batches = (splits[start : start + BATCH] for start in range(0, len(splits), BATCH))
    null = np.concatenate([_welch_t(values, batch) for batch in batches])
    slack = ROUNDING * max(abs(observed), 1)
    as_extreme = min(np.sum(null <= observed + slack), np.sum(null >= observed - slack))
    tail = as_extreme / len(null) if is_exact else (as_extreme + 1) / (len(null) + 1)
    return replace(
        described, statistic=math.copysign(observed, described.estimate), p=min(2 * tail, 1)
    )


@lru_cache(maxsize=16)
def _splits(n: int, size: int, permutations: int, seed: int) -> tuple[np.ndarray, bool]:
    """Rows that mark `size` of `n`: all there are, if so many are allowed, and whether they are."""
    if math.comb(n, size) > permutations:
        marks = np.tile(np.arange(n) < size, (permutations, 1))
        return np.random.default_rng(seed).permuted(marks, axis=1), False
    members = np.array(list(combinations(range(n), size)))
    splits = np.zeros((len(members), n), bool)
    np.put_along_axis(splits, members, True, axis=1)
    return splits, True


def _welch_t(values: FloatArray, splits: np.ndarray) -> FloatArray:
    """For each row of `splits`, from sums, which one matrix product gives for all of them."""
    powers = np.c_[np.ones(len(values)), values, values**2]
    inside = splits.astype(float) @ powers
    counts, sums, squares = np.stack([inside, powers.sum(axis=0) - inside]).transpose(2, 0, 1)
    means = sums / counts
    variance = np.sum((squares / counts - means**2) / (counts - 1), axis=0)
    return np.asarray((means[0] - means[1]) / np.sqrt(np.maximum(variance, 1e-200)))


class PermutationT(WelchT):
    name = "permutation_t"
    title = "the permutation test of Welch's t"
    order = 21
    standing = Standing.SENSITIVITY
    kinds = frozenset({Kind.FEATURE, Kind.SCORE})
    unadjusted = "welch_t"
    references = (
        "Janssen A (1997). Studentized permutation tests for non-i.i.d. hypotheses and the "
        "generalized Behrens-Fisher problem. Statistics & Probability Letters 36:9.",
    )

    def run(self, feature: Feature, comparison: Comparison) -> Outcome:
        sample, design = feature.sample(comparison), feature.design
        seed = derive_seed(design.seed, self.name)
        permuted = permutation_t(sample.first, sample.second, design.permutations, seed)
        # The intervals and the effect size are those of Welch's test.
        outcome = super().run(feature, comparison)
        return replace(
            outcome, p=permuted.p, df=np.nan, bayes_factor=np.nan, detectable_effect=np.nan
        )

    def smallest_p(self, row: Any) -> float:
        return 2 / math.comb(row.n, row.n_first)

    def methods_text(self, design: Design) -> str:
        return (
            "Welch's t was also referred to its distribution over up to "
            f"{design.permutations} permutations of the groups (Janssen, 1997)."
        )


MODEL = PermutationT()
