"""Zero-phase FIR filters and resampling, for one continuous segment at a time."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import signal

from stillwave.arrays import FloatArray
from stillwave.signals.intervals import merge

HAMMING_LENGTH = 3.3  # A Hamming window's length in seconds, times its transition band in hertz.
RESAMPLING_REACH = 10  # How many output samples the resampling filter sees to each side.
NOTCH_REACH = 0.5
EDGE_SECONDS = 0.5


class Notch(NamedTuple):
    """A stop band, and the frequency in it at which the tone mostly lies."""

    low: float
    centre: float
    high: float

    @classmethod
    def at(cls, frequency: float) -> "Notch":
        return cls(frequency - NOTCH_REACH, frequency, frequency + NOTCH_REACH)


def band_kernel(
    rate: float, low: float | None, high: float | None, notches: Sequence[Notch] = ()
) -> FloatArray:
    """One kernel that passes `low` to `high` and stops the notches.

    The transition bands are those that MNE chooses. An edge at Nyquist or above is left open.
    """
    nyquist = rate / 2
    kernel = np.ones(1)
    if low:
        width = min(max(low / 4, 2), low)
        smooth = _lowpass(rate, low - width / 2, width)
        kernel = signal.unit_impulse(smooth.size, "mid") - smooth
    if high and high < nyquist - 1:
        width = min(max(high / 4, 2), nyquist - high)
        kernel = np.convolve(kernel, _lowpass(rate, high + width / 2, width))
    # Each cut-off lies in the middle of a transition band of 1 Hz.
    cutoffs = merge((round(100 * n.low) - 50, round(100 * n.high) + 50) for n in notches)
    if edges := [edge / 100 for pair in cutoffs for edge in pair if edge / 100 < nyquist]:
        kernel = np.convolve(kernel, signal.firwin(_length(rate, 1), edges, fs=rate))
    return kernel


def _length(rate: float, width: float) -> int:
    return round(HAMMING_LENGTH * rate / width) | 1


def _lowpass(rate: float, cutoff: float, width: float) -> FloatArray:
    return np.asarray(signal.firwin(_length(rate, width), cutoff, fs=rate))


def filter_stretch(
    data: FloatArray, kernel: FloatArray, *, in_place: bool = False, tones: FloatArray | None = None
) -> FloatArray:
    """Filter (channels, samples) without delay, mirroring the segment at its ends.

    A mirrored tone changes its phase, and so leaks through a notch. The `tones` of
    `tone_continuation` run on instead.
    """
    filtered = data if in_place else np.empty_like(data)
    reach = kernel.size // 2
    taps = kernel[None].astype(data.dtype)
    step = max(1, 2_000_000 // data.shape[1])
    for first in range(0, len(data), step):
        padded = np.pad(data[first : first + step], ((0, 0), (reach, reach)), mode="reflect")
        if tones is not None:
            _continue_tones(padded, reach, tones)
            _continue_tones(padded[:, ::-1], reach, tones)
        filtered[first : first + step] = signal.oaconvolve(padded, taps, mode="valid", axes=1)
    return filtered


def tone_continuation(rate: float, notches: Sequence[Notch]) -> FloatArray:
    """The matrix from a segment's first samples to what turns mirrored tones into continued ones.

    Its columns run outwards from the edge, and fade where the notches no longer reach. A tone's
    amplitude and phase may drift.
    """
    centres = {round(notch.centre): notch.centre for notch in notches}.values()

    def waves(times: FloatArray) -> FloatArray:
        phases = 2 * np.pi * np.outer(times, list(centres))
        steady = np.hstack([np.cos(phases), np.sin(phases)])
        return np.hstack([steady, steady * times[:, None]])

    seen = np.arange(round(EDGE_SECONDS * rate)) / rate
    # The polynomial takes up offset and drift, which are far larger than the tones.
    fit = np.linalg.pinv(np.hstack([waves(seen), np.vander(seen, 4)]), rcond=1e-4)[:-4]
    beyond = np.arange(1, round(rate)) / rate
    fade = np.cos(np.pi / 2 * np.clip(2 * beyond - 1, 0, 1)) ** 2
    return np.asarray((fade[:, None] * (waves(-beyond) - waves(beyond)) @ fit).T)


def _continue_tones(padded: FloatArray, reach: int, tones: FloatArray) -> None:
    first = padded[:, reach : reach + len(tones)]
    padded[:, reach - tones.shape[1] : reach] += ((first - first[:, :1]) @ tones)[:, ::-1]


def resampling_ratio(rate: float, new_rate: float) -> Fraction:
    return Fraction(new_rate / rate).limit_denominator(5000)


def resample(data: FloatArray, ratio: Fraction) -> FloatArray:
    """Resample the last axis. The first output sample is at the time of the first input sample."""
    if ratio == 1:
        return data
    up, down = ratio.as_integer_ratio()
    taps = _resampling_kernel(up, down).astype(data.dtype)
    return np.asarray(signal.resample_poly(data, up, down, axis=-1, window=taps, padtype="edge"))


@cache
def _resampling_kernel(up: int, down: int) -> FloatArray:
    factor = max(up, down)
    taps = signal.firwin(2 * RESAMPLING_REACH * factor + 1, 1 / factor, window=("kaiser", 5.0))
    # Unless every phase has the same gain, an offset of millivolts becomes a tone.
    for phase in range(up):
        taps[phase::up] /= up * taps[phase::up].sum()
    return np.asarray(taps)
