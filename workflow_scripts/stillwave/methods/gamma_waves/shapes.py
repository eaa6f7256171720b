"""The shape detector. A wave is four turning points: onset, main peak, trough and minor peak."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray

MEDIAN_OF_GAUSSIAN = 0.6745  # The median absolute deviation of a standard normal variable.
MEDIAN_SAMPLES = 20_000


@dataclass(frozen=True)
class Limits:
    """The paper's α (in SDs of the signal), ρ₁, ρ₂ and τ (in seconds)."""

    height: float
    min_rebound: float
    max_rebound: float
    duration: float


@dataclass(frozen=True)
class Waves:
    """The four turning points are sample indices, and `height` is in SDs of the signal.

    `rebound` is the rise from trough to minor peak over the fall from main peak to trough.
    `undershoots` says whether the trough lies below the onset.
    """

    onset: IntArray
    peak: IntArray
    trough: IntArray
    minor: IntArray
    height: FloatArray
    rebound: FloatArray
    undershoots: BoolArray

    def __len__(self) -> int:
        return len(self.peak)

    def take(self, which: BoolArray | IntArray) -> "Waves":
        return Waves(*(getattr(self, field.name)[which] for field in fields(self)))

    def have_shape(self, limits: Limits, rate: float) -> BoolArray:
        """Every criterion but the height. Limits are inclusive, so learnt examples pass."""
        return (
            self.undershoots
            & (self.rebound >= limits.min_rebound)
            & (self.rebound <= limits.max_rebound)
            & ((self.minor - self.onset) / rate <= limits.duration)
        )


def deviation_of(signal: FloatArray, *, robust: bool) -> float:
    """The standard deviation (SD) of a signal, which is the detector's unit of height.

    Parameters
    ----------
    signal : array, shape (samples,)
    robust : bool
        Estimate it from the median absolute deviation, which the waves hardly raise.

    Returns
    -------
    float
        In the unit of `signal`.

    Examples
    --------
    >>> deviation_of(np.array([-2.0, 2.0]), robust=False)
    2.0
    """
    if not robust:
        return float(signal.std())
    sample = signal[:: len(signal) // MEDIAN_SAMPLES | 1]
    return float(np.median(np.abs(sample - np.median(sample)))) / MEDIAN_OF_GAUSSIAN


def measure_peaks(signal: FloatArray, deviation: float, min_height: float = -np.inf) -> Waves:
    """Every local maximum of at least `min_height`, taken as the main peak of a wave."""
    turns = _turning_points(signal)
    values = signal[turns]
    first = 1 if len(turns) > 1 and values[1] > values[0] else 2
    heights = values[first:-2:2] / (deviation or np.inf)
    high = np.flatnonzero(heights >= min_height)
    index = first + 2 * high
    onset, peak, trough, minor = (values[index + step] for step in (-1, 0, 1, 2))
    return Waves(
        onset=turns[index - 1],
        peak=turns[index],
        trough=turns[index + 1],
        minor=turns[index + 2],
        height=heights[high],
        rebound=(minor - trough) / (peak - trough),
        undershoots=trough < onset,
    )


def detect_waves(signal: FloatArray, rate: float, limits: Limits, deviation: float) -> Waves:
    """Detect the waves with a positive main peak. For negative ones, pass `-signal`.

    Parameters
    ----------
    signal : array, shape (samples,)
        With zero mean, in any unit.
    rate : float
        The sampling rate, in Hz.
    limits : Limits
        The criteria that a wave must meet.
    deviation : float
        The signal's SD in its own unit, as `deviation_of` gives it.

    Returns
    -------
    Waves
        One entry per wave, in order of time.

    Examples
    --------
    >>> signal = np.array([1.0, 0, 6, -4, 1, 0])
    >>> detect_waves(signal, 100, Limits(3, 0.05, 0.85, 0.08), 1).peak
    array([2])
    """
    peaks = measure_peaks(signal, deviation, limits.height)
    return peaks.take(peaks.have_shape(limits, rate))


def learn_limits(examples: Waves, rate: float) -> Limits:
    """The tightest limits that all the examples meet."""
    return Limits(
        float(examples.height.min()),
        float(examples.rebound.min()),
        float(examples.rebound.max()),
        float((examples.minor - examples.onset).max() / rate),
    )


def widest(all_limits: Sequence[Limits]) -> Limits:
    """The tightest limits that pass whatever any of `all_limits` passes."""
    return Limits(
        min(limits.height for limits in all_limits),
        min(limits.min_rebound for limits in all_limits),
        max(limits.max_rebound for limits in all_limits),
        max(limits.duration for limits in all_limits),
    )


def _turning_points(signal: FloatArray) -> IntArray:
    """Maxima and minima in turn. A flat run turns, if at all, at its first sample."""
    rising = signal[1:] > signal[:-1]
    flat = signal[1:] == signal[:-1]
    if flat.any():
        # Give each flat step the direction of the next step that moves.
        still = np.flatnonzero(flat)
        run_ends = still[np.diff(still, append=len(flat) + 1) > 1]
        following = run_ends[np.searchsorted(run_ends, still)] + 1
        rising[still] = rising[np.where(following < len(flat), following, -1)]
        if flat[-1]:
            rising = rising[: still[following == len(flat)][0]]
    return np.flatnonzero(rising[1:] != rising[:-1]) + 1
