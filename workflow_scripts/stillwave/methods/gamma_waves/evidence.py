"""Signs that a source's waves come from muscle or from the heart. None of them is proof."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.signals.head import degrees_between
from stillwave.signals.stft import mean_density

SLOPE_TOP, SLOPE_SPAN = 140, 2.5
FOCUS_DEGREES = 25
MAX_BEAT_SECONDS = 2
MIN_WAVES_BETWEEN_BEATS = 20
FLAT_SLOPE, FOCAL, LIKELY, LOCKED = -1.5, 0.85, 0.5, 0.3


@dataclass(frozen=True)
class Evidence:
    """A measure that could not be taken is NaN or None."""

    spectral_slope: float
    focality: float
    iclabel: str | None
    muscle_probability: float
    heart_locking: float

    @property
    def likely_muscle(self) -> bool:
        """Whether two of the three signs of muscle are there."""
        flat = self.spectral_slope > FLAT_SLOPE
        focal = self.focality > FOCAL
        return sum([flat, focal, self.muscle_probability > LIKELY]) >= 2

    @property
    def likely_heart(self) -> bool:
        return self.heart_locking > LOCKED or self.iclabel == "heart"


def spectral_slope(stretches: Sequence[FloatArray], rate: float, bandwidth: float) -> float:
    """The log-log slope of the PSD above the waves' band, where the PSD of muscle is flat."""
    top = min(SLOPE_TOP, 0.9 * bandwidth)
    frequencies = np.arange(round(top / SLOPE_SPAN), top)
    density = mean_density([s[None] for s in stretches if len(s) >= round(rate)], frequencies, rate)
    x = np.log(frequencies)
    y = np.log(density[0])
    # The Theil-Sen estimator is robust to line noise and its notches.
    low, high = np.triu_indices(len(x), 1)
    return float(np.median((y[high] - y[low]) / (x[high] - x[low])))


def focality(scalp_map: FloatArray, positions: FloatArray) -> float:
    """The proportion of the topography's power that lies near its strongest electrode."""
    power = (scalp_map - np.median(scalp_map)) ** 2
    near = degrees_between(positions, positions[power.argmax()]) <= FOCUS_DEGREES
    return float(power[near].sum() / power.sum())


def heart_locking(peaks: IntArray, beats: FloatArray, rate: float) -> float:
    """The resultant length of the waves' phases in the cardiac cycle: 0 is none, 1 is perfect."""
    lengths = np.diff(np.r_[-np.inf, beats, np.inf])[np.searchsorted(beats, peaks)]
    between = lengths <= MAX_BEAT_SECONDS * rate
    if between.sum() < MIN_WAVES_BETWEEN_BEATS:
        return np.nan
    cycles = np.interp(peaks[between], beats, np.arange(len(beats)))
    return float(np.abs(np.exp(2j * np.pi * cycles).mean()))
