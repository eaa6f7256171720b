"""Narrow-band interference: spectral lines, which machines make and brains do not."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal, special

from stillwave.arrays import BoolArray, FloatArray
from stillwave.signals.spectrum import Spectrum
from stillwave.signals.stft import decibels

WINDOW_SECONDS = 8
HIGHEST_RHYTHM = 45.0
ALPHA = (7.0, 14.0)
FLOOR = 0.01  # In µV²/Hz, about an amplifier's noise. What a filter left below it harms nothing.
MIN_EXCESS_DB = 6.0
MIN_SHARPNESS_DB = 4.0
MIN_SHARPNESS_IN_ALPHA_DB = 8.0
CHANCE = 1e-7
LOWEST_LINE = 2.0
FINE_BIN_HERTZ = 0.2  # Coarser bins make every line as blunt as alpha.
# In the real EEG of the tests, rhythms reach 10 dB of excess above alpha, and 11.5 dB of steepness.
MIN_BROAD_EXCESS_DB = 12.0
MIN_STEEP_SIDE_DB = 14.0
BEYOND_WANDERING_HERTZ = (3, 5)


@dataclass(frozen=True)
class Line:
    """`excess` is in dB above the spectrum beside it."""

    frequency: float
    excess: float


def interference(spectrum: Spectrum) -> list[Line]:
    """The narrow lines, and those that wander or come in pairs. The strongest is first."""
    lines = {line.frequency: line for line in [*_broad_lines(spectrum), *narrow_lines(spectrum)]}
    return sorted(lines.values(), key=lambda line: -line.excess)


def narrow_lines(spectrum: Spectrum) -> list[Line]:
    """In the channels' mean spectrum, the strongest first.

    Among the rhythms, a line must also be too sharp for one. Short windows cannot show that.
    """
    hertz = spectrum.frequencies
    bin_hertz = spectrum.resolution
    level = _level(spectrum)
    excess = _excess(level, bin_hertz)
    sharpness = level - _flanks(level, 2, 3).max(axis=0)
    needed = np.where(hertz > HIGHEST_RHYTHM, -np.inf, MIN_SHARPNESS_DB)
    in_alpha = (hertz >= ALPHA[0]) & (hertz <= ALPHA[1])
    needed[in_alpha] = MIN_SHARPNESS_IN_ALPHA_DB if bin_hertz < FINE_BIN_HERTZ else np.inf
    needed[hertz < (LOWEST_LINE if bin_hertz < 0.7 else 30)] = np.inf
    return _peaks(spectrum, excess, (excess > MIN_EXCESS_DB) & (sharpness > needed))


def _broad_lines(spectrum: Spectrum) -> list[Line]:
    """A line that wanders, or has another beside it, is not sharp. It must be strong to count.

    Above alpha, no rhythm stands that high. Further down, none has so steep a side.
    """
    hertz = spectrum.frequencies
    bin_hertz = spectrum.resolution
    level = _level(spectrum)
    excess = _excess(level, bin_hertz)
    nearest, furthest = (round(distance / bin_hertz) for distance in BEYOND_WANDERING_HERTZ)
    distant_excess = level - _flanks(level, nearest, furthest).max(axis=0)
    above_alpha = hertz > ALPHA[1]
    excess[above_alpha] = np.maximum(excess, distant_excess)[above_alpha]

    is_steep = level - _flanks(level, 2, 3).min(axis=0) > MIN_STEEP_SIDE_DB
    is_steep &= (hertz >= LOWEST_LINE) & (bin_hertz < FINE_BIN_HERTZ)
    return _peaks(spectrum, excess, (excess > MIN_BROAD_EXCESS_DB) & (above_alpha | is_steep))


def _peaks(spectrum: Spectrum, excess: FloatArray, allowed: BoolArray) -> list[Line]:
    """At the `allowed` frequencies, those whose excess is above chance. The strongest is first."""
    by_chance = decibels(special.gammainccinv(spectrum.windows, CHANCE) / spectrum.windows)
    # The padding lets the last frequency be a peak.
    padded = np.r_[_level(spectrum), -np.inf]
    peaks, _ = signal.find_peaks(padded, distance=max(1, 0.6 / spectrum.resolution))
    lines = [
        Line(float(spectrum.frequencies[peak]), float(excess[peak]))
        for peak in peaks
        if allowed[peak] and excess[peak] > by_chance
    ]
    return sorted(lines, key=lambda line: -line.excess)


def _level(spectrum: Spectrum) -> FloatArray:
    return decibels(np.maximum(spectrum.density.mean(axis=0), FLOOR))


def _excess(level: FloatArray, bin_hertz: float) -> FloatArray:
    """Above the higher flank, so that a slope or a notch's edge is no line."""
    return np.asarray(level - _flanks(level, 3, max(5, round(2.5 / bin_hertz))).max(axis=0))


def _flanks(level: FloatArray, nearest: int, furthest: int) -> FloatArray:
    """(2, frequencies): the median level this many bins below each frequency, and above it."""
    around = sliding_window_view(np.pad(level, furthest, mode="reflect"), 2 * furthest + 1)
    flanks = around[:, : furthest - nearest + 1], around[:, furthest + nearest :]
    return np.asarray(np.median(flanks, axis=2))


def folded(frequency: float, rate: float) -> float:
    """Where a frequency appears when it is sampled at this rate."""
    return abs(frequency - rate * round(frequency / rate))
