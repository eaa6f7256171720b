"""What only the samples as stored can show: clipping, dropouts and the rounding step."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.signals.intervals import Interval, closed, runs, without

PACKET = 12  # A Muse sends this many samples of one electrode at a time.
FLAT_SECONDS = 0.5
MIN_RANGE_MICROVOLTS = 150
MIN_RANGE_STEPS = 100
MIN_CLIPPED_SECONDS = 0.02
CLIPPING_PAUSE_SECONDS = 0.1


@dataclass(frozen=True)
class Faults:
    """Where one electrode holds a single value, and where it is at the amplifier's limit."""

    stuck: list[Interval]
    clipped: list[Interval]


def rounding_step(samples: FloatArray) -> float:
    """The smallest change from one sample to the next, or infinity if there is none."""
    changes = np.abs(np.diff(samples[:20_000]))
    if np.count_nonzero(changes) < 1000:
        changes = np.abs(np.diff(samples))
    return float(changes.min(initial=np.inf, where=changes > 0))


def find_faults(samples: FloatArray, step: float, rate: float) -> Faults:
    stuck = _stuck(samples, step, rate)
    at_the_limit = _at_the_limit(samples, step, rate)
    if not at_the_limit.any():
        return Faults(stuck, [])
    # Under a large offset, the zeros that stand for a lost packet are also the lowest value.
    zeros = [(start, stop) for start, stop in stuck if samples[start] == 0]
    clipped = without(runs(at_the_limit), zeros)
    return Faults(stuck, closed(clipped, round(CLIPPING_PAUSE_SECONDS * rate)))


def _stuck(samples: FloatArray, step: float, rate: float) -> list[Interval]:
    """A run that rounding explains is entered and left by a step or two. A dropout jumps."""
    stuck = []
    for start, last in runs(samples[1:] == samples[:-1], PACKET - 1):
        beside = samples[[max(start - 1, 0), min(last + 1, len(samples) - 1)]]
        jumps = np.abs(beside - samples[start]).max() > 3.5 * step
        if jumps or last - start >= FLAT_SECONDS * rate:
            stuck.append((start, last + 1))
    return stuck


def _at_the_limit(samples: FloatArray, step: float, rate: float) -> BoolArray:
    """An extreme is a limit if more samples lie on it than in the twentieth of the range beside."""
    low = samples.min()
    high = samples.max()
    clipped = np.zeros(len(samples), bool)
    if high - low < MIN_RANGE_MICROVOLTS:
        return clipped
    for extreme in (low, high):
        on = samples == extreme
        if (count := np.count_nonzero(on)) < max(4, MIN_CLIPPED_SECONDS * rate):
            continue
        near = np.count_nonzero(np.abs(samples - extreme) < (high - low) / 20) - count
        if count > near and high - low > MIN_RANGE_STEPS * step:
            clipped |= on
    return clipped
