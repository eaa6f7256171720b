"""Two-sample Kolmogorov-Smirnov tests (van Engen 2022, equations 3-5 to 3-8).

Every result holds the three `ALTERNATIVES` in order. `larger` says that the first sample's CDF
is the larger, so that its values are the smaller.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import kolmogorov

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.signals.intervals import spread

ALTERNATIVES = ("unequal", "larger", "smaller")
GRID_POINTS = 1000
BATCH_VALUES = 50_000  # As many as stay in the processor's cache.


@dataclass(frozen=True)
class Bootstrap:
    """Means over the resamples. A mean of p-values is not itself a p-value."""

    statistic: FloatArray
    p: FloatArray


def ks_statistics(first: FloatArray, second: FloatArray) -> FloatArray:
    """The largest distance between the CDFs of two flat samples."""
    first, second = np.sort(first), np.sort(second)
    gaps = _at_steps(first, first) / len(first) - _at_steps(second, first) / len(second)
    return _distances(gaps)


def smirnov_p(statistics: FloatArray, first_size: int, second_size: int) -> FloatArray:
    """The large-sample p of (..., 3) statistics, if all values were independent."""
    z = statistics * np.sqrt(first_size * second_size / (first_size + second_size))
    return np.concatenate([kolmogorov(z[..., :1]), np.exp(-2 * z[..., 1:] ** 2)], axis=-1)


def bootstrap_ks(
    first: FloatArray, second: FloatArray, rng: np.random.Generator, resamples: int = 100
) -> Bootstrap:
    """The published test: resample both flat samples with replacement, test, and average.

    A resample only changes how often each value counts, so the values are sorted once.
    """
    first, second = np.sort(first), np.sort(second)
    steps = min(first, second, key=len)
    in_first, in_second = _at_steps(first, steps), _at_steps(second, steps)
    statistics = np.concatenate(
        [
            _distances(
                _resampled_cdfs(len(first), in_first, count, rng)
                - _resampled_cdfs(len(second), in_second, count, rng)
            )
            for count in _batches(resamples, max(len(first), len(second)))
        ]
    )
    p = smirnov_p(statistics, len(first), len(second))
    return Bootstrap(statistics.mean(axis=0), p.mean(axis=0))


def shuffle_blocks(in_first: BoolArray, rng: np.random.Generator, permutations: int) -> BoolArray:
    """Which blocks are in the first sample: as recorded, and then in each shuffle."""
    return np.vstack([in_first, rng.permuted(np.tile(in_first, (permutations, 1)), axis=1)])


def block_permutation_p(values: FloatArray, blocks: IntArray, shuffles: BoolArray) -> FloatArray:
    """The proportion of `shuffles` whose KS distance is at least that of the first of them.

    `blocks` gives each value's column of `shuffles`. The CDFs are compared at `GRID_POINTS` pooled
    quantiles, the same for every shuffle, which leaves the test exact.
    """
    grid = np.unique(np.sort(values)[spread(len(values), GRID_POINTS)])
    bins = blocks * len(grid) + np.searchsorted(grid, values)
    counts = np.bincount(bins, minlength=shuffles.shape[1] * len(grid)).reshape(-1, len(grid))
    below = counts.cumsum(axis=1)
    sizes = below[:, -1].astype(float)
    # With m of the N values in the first sample, F₁ − F₂ = (its excess) · N / (m (N − m)).
    excess = (below - np.outer(sizes, below.sum(axis=0) / len(values))).astype(np.float32)
    parts = np.array_split(shuffles.astype(np.float32), len(shuffles) // 100 + 1)
    distances = np.concatenate([_distances(part @ excess) for part in parts])
    first_size = shuffles @ sizes
    product = (first_size * (len(values) - first_size))[:, None]
    distances = distances * len(values) / np.maximum(product, 1)
    # A shuffle that leaves one side without values is no evidence, so it counts as extreme.
    return np.asarray(((distances >= distances[0] - 1e-6) | (product == 0)).mean(axis=0))


def _at_steps(ordered: FloatArray, steps: FloatArray) -> IntArray:
    """How many values lie below each step, and then how many up to it.

    Two CDFs are furthest apart just before or at a step of either one.
    """
    return np.concatenate([ordered.searchsorted(steps, side) for side in ("left", "right")])


def _distances(gaps: FloatArray) -> FloatArray:
    larger, smaller = gaps.max(axis=-1, initial=0), np.abs(gaps.min(axis=-1, initial=0))
    return np.stack([np.maximum(larger, smaller), larger, smaller], axis=-1)


def _resampled_cdfs(size: int, at: IntArray, count: int, rng: np.random.Generator) -> FloatArray:
    """For `count` resamples of `size` sorted values, the proportion drawn from the lowest `at`."""
    draws = rng.integers(1, size + 1, (count, size))
    draws += (size + 1) * np.arange(count)[:, None]
    times_drawn = np.bincount(draws.ravel(), minlength=count * (size + 1)).reshape(count, -1)
    return np.asarray(times_drawn.cumsum(axis=1).take(at, axis=1) / size)


def _batches(total: int, values_per_resample: int) -> Iterator[int]:
    size = max(1, BATCH_VALUES // values_per_resample)
    return (min(size, total - done) for done in range(0, total, size))
