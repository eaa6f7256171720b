"""Microstates: runs of maps whose extremes stay in place (Li 2008, section 2.4).

The thesis calls a microstate a segment, and so do the names here and in the result tables.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True)
class Peaks:
    """The peaks of field power in a block that is `seconds` long.

    At each, `highest` and `lowest` are the electrodes of the map's extremes, and `strengths`
    the difference in power between them.
    """

    seconds: float
    times: FloatArray
    highest: IntArray
    lowest: IntArray
    strengths: FloatArray

    def until(self, seconds: float) -> "Peaks":
        kept = slice(np.searchsorted(self.times, seconds))
        return Peaks(
            seconds, self.times[kept], self.highest[kept], self.lowest[kept], self.strengths[kept]
        )


@dataclass(frozen=True)
class Segments:
    """Segment k holds the peaks from `bounds[k]` up to, but not including, `bounds[k + 1]`."""

    peaks: Peaks
    bounds: IntArray

    @property
    def starts(self) -> FloatArray:
        return np.asarray(self.peaks.times[self.bounds[:-1]])

    @property
    def durations(self) -> FloatArray:
        """Seconds from the first peak to the last, which is 0 for a lone peak."""
        return np.asarray(self.peaks.times[self.bounds[1:] - 1] - self.starts)

    @property
    def midpoint_durations(self) -> FloatArray:
        """Seconds between borders halfway between peaks. They add up to the whole block."""
        times = self.peaks.times
        firsts = self.bounds[1:-1]
        borders = (times[firsts - 1] + times[firsts]) / 2
        return np.diff(np.concatenate([[0], borders, [self.peaks.seconds]]))

    def dipoles(self) -> list[tuple[int, int]]:
        """Each segment's most frequent (highest, lowest) pair. Of equals, the earliest."""
        sites = list(zip(self.peaks.highest.tolist(), self.peaks.lowest.tolist(), strict=True))
        return [Counter(sites[a:b]).most_common(1)[0][0] for a, b in pairwise(self.bounds.tolist())]


def global_field_power(alpha: FloatArray) -> FloatArray:
    """Equation 2.10, for (channels, samples)."""
    return np.asarray(np.sqrt(np.mean(alpha**2, axis=0)))


def local_maxima(field: FloatArray) -> IntArray:
    return 1 + np.flatnonzero((field[1:-1] > field[:-2]) & (field[1:-1] >= field[2:]))


def find_extremes(
    alpha: FloatArray, rate: float, neighbours: BoolArray | FloatArray, *, window_seconds: float
) -> Peaks:
    """Where the power of (channels, samples) is highest and lowest, at each peak of field power.

    Power is a mean over a window centred on the peak, as far as the block reaches, and
    then over each electrode's `neighbours` (channels, channels), which may be weights.
    """
    peaks = local_maxima(global_field_power(alpha))
    samples = alpha.shape[1]
    inside = np.abs(np.arange(samples)[:, None] - peaks) <= window_seconds * rate / 2
    maps = alpha**2 @ inside.astype(alpha.dtype) / inside.sum(axis=0)
    return extremes_of(maps, peaks / rate, samples / rate, neighbours)


def extremes_of(
    maps: FloatArray, times: FloatArray, seconds: float, neighbours: BoolArray | FloatArray
) -> Peaks:
    """The extremes of the local average of (channels, times) maps of power."""
    local = neighbours @ maps / neighbours.sum(axis=1, keepdims=True)
    extremes = local.argmax(axis=0), local.argmin(axis=0)
    return Peaks(seconds, times, *extremes, np.ptp(local, axis=0))


def segment(peaks: Peaks, near: BoolArray, *, maximum_only: bool = False) -> Segments:
    """Start a new segment at each peak whose sites are not `near` those of the segment's first."""
    highest = peaks.highest.tolist()
    lowest = highest if maximum_only else peaks.lowest.tolist()
    firsts = [0]
    for index, (high, low) in enumerate(zip(highest, lowest, strict=True)):
        if not (near[highest[firsts[-1]], high] and near[lowest[firsts[-1]], low]):
            firsts.append(index)
    return Segments(peaks, np.array([*firsts, len(highest)]))


def parameters(segments: Segments) -> dict[str, float]:
    """The thesis's four parameters of one block, and the midpoint duration. Durations in ms."""
    durations = segments.durations
    seconds = segments.peaks.seconds
    return {
        "peaks_per_second": len(segments.peaks.times) / seconds,
        "segments_per_second": len(durations) / seconds,
        "mean_duration": 1000 * durations.mean(),
        "midpoint_duration": 1000 * seconds / len(durations),
        "max_duration": 1000 * durations.max(),
    }
