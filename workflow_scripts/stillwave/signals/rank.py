"""How many dimensions a recording really has."""

from collections.abc import Sequence

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.signals.intervals import Interval

QUIETEST = 0.01  # µV²


def covariance(data: FloatArray) -> FloatArray:
    """Of zero-mean (channels, samples), summed in double precision a block at a time."""
    total = np.zeros((len(data), len(data)))
    for first in range(0, data.shape[1], 20_000):
        block = data[:, first : first + 20_000].astype(float)
        total += block @ block.T
    return total / data.shape[1]


def measured_rank(channel_covariance: FloatArray, rounding: float = 0) -> int:
    """Count the dimensions, in µV², above the variance that `rounding` gave each channel.

    Where the rounding is unknown, a dimension lost before the file was written still lies far
    below the last real one. So a cliff also ends the count: an early one only if what follows is
    quieter than any amplifier, since a large artifact also makes one.
    """
    variances = np.linalg.eigvalsh(channel_covariance)[::-1]
    variances = variances[
        variances > max(1e-10 * variances[0], min(2 * rounding, variances[0] / 2))
    ]
    cliffs = (variances[1:] < variances[:-1] / 100) & (variances[1:] < 1e-4 * variances[:1])
    early = slice(len(variances) // 3)
    cliffs[early] &= variances[1:][early] < QUIETEST
    return int(np.argmax(cliffs)) + 1 if cliffs.any() else len(variances)


def pooled_covariance(data: FloatArray, intervals: Sequence[Interval]) -> FloatArray:
    lengths = [stop - start for start, stop in intervals]
    total = sum(covariance(data[:, a:b]) * (b - a) for a, b in intervals)
    return np.asarray(total / sum(lengths))


def principal_axes(channel_covariance: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """The `count` largest variances, and their axes as (channels, count)."""
    variances, axes = np.linalg.eigh(channel_covariance)
    variances = variances[::-1][:count]
    axes = axes[:, ::-1][:, :count]
    # Fixing each axis's sign or phase makes what follows independent of the channels' order.
    largest = axes[np.abs(axes).argmax(axis=0), np.arange(axes.shape[1])]
    return variances, axes * np.conj(largest) / np.abs(largest)
