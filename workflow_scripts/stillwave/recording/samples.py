"""Read samples and bring their rate down block by block, never holding the full-rate file."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.recording.faults import Faults, find_faults, rounding_step
from stillwave.recording.source import SourceFile
from stillwave.signals.filters import RESAMPLING_REACH, resample, resampling_ratio
from stillwave.signals.intervals import Interval, runs

VALUES_PER_PIECE = 8_000_000
PADDING_SECONDS = 0.1


@dataclass(frozen=True)
class Samples:
    """`data` is (channels, samples) in µV, and `gaps` are where the file holds no signal.

    Each electrode has its `faults`, and in `steps` what its values were rounded to.
    """

    data: FloatArray
    gaps: list[Interval]
    faults: list[Faults]
    steps: FloatArray


def read_span(
    source: SourceFile, names: Sequence[str], eeg_count: int, span: Interval, rate: float
) -> Samples:
    """`span`, the gaps and the faults count the stored samples, at `rate`.

    The first `eeg_count` of `names` are EEG. Each channel loses its first value, to spare single
    precision.
    """
    ratio = resampling_ratio(source.rate, rate)
    length = source.recording.length(source.rate)
    up, down = ratio.as_integer_ratio()
    # Blocks are whole cycles of `down` samples in and `up` samples out, so that they join exactly.
    first = span[0] // up
    last = -(-span[1] // up)
    margin = int(np.ceil((RESAMPLING_REACH + PADDING_SECONDS * rate) / up))
    step = max(1, VALUES_PER_PIECE // (len(names) * down))
    data = np.zeros((len(names), (last - first) * up), np.float32)
    gaps = []
    offsets = None
    faults = [Faults([], []) for _ in range(eeg_count)]
    steps = np.full(eeg_count, np.inf)
    for cycle in range(first, last, step):
        begin = max(cycle - margin, 0)
        end = min(cycle + step, last)
        block = source.microvolts(names, begin * down, min((end + margin) * down, length))
        dead = _dead_samples(block, eeg_count, round(PADDING_SECONDS * source.rate))
        gaps += _resampled(runs(dead), begin * down, ratio)
        for index, (samples, so_far) in enumerate(zip(block[:eeg_count], faults, strict=True)):
            steps[index] = min(steps[index], rounding_step(samples))
            in_block = find_faults(samples, steps[index], source.rate)
            so_far.stuck.extend(_resampled(in_block.stuck, begin * down, ratio))
            so_far.clipped.extend(_resampled(in_block.clipped, begin * down, ratio))
        offsets = block[:, :1].copy() if offsets is None else offsets
        block -= offsets
        kept = resample(block, ratio)[:, (cycle - begin) * up : (end - begin) * up]
        data[:, (cycle - first) * up :][:, : kept.shape[1]] = kept
    return Samples(data[:, span[0] - first * up : span[1] - first * up], gaps, faults, steps)


def _resampled(intervals: list[Interval], offset: int, ratio: Fraction) -> list[Interval]:
    up, down = ratio.as_integer_ratio()
    return [((offset + a) * up // down, -(-(offset + b) * up // down)) for a, b in intervals]


def _dead_samples(block: FloatArray, eeg_count: int, padding_length: int) -> BoolArray:
    """Find missing values and flat padding, and set the missing values to zero.

    Values missing from only a few channels leave those flat, and cost the others nothing.
    """
    dead = np.zeros(block.shape[1], bool)
    missing = ~np.isfinite(block)
    if missing.any():
        block[missing] = 0
        briefly = missing[:eeg_count][missing[:eeg_count].mean(axis=1) < 0.5]
        dead = briefly.any(axis=0) | missing[:eeg_count].all(axis=0)
    still = (block[:eeg_count, 1:] == block[:eeg_count, :-1]).all(axis=0)
    for start, stop in runs(still, padding_length):
        dead[start : stop + 1] = True
    return dead
