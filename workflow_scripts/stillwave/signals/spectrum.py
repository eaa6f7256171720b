"""Spectra of broken data, and the band that they show a recording to hold."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage, signal

from stillwave.arrays import ComplexArray, FloatArray, IntArray
from stillwave.signals.intervals import Interval, spread, window_starts
from stillwave.signals.stft import decibels, power, taper

MAX_SECONDS = 600
MIN_WINDOWS = 4
CLIFF_DB = 10
FADED_DB = 20


@dataclass(frozen=True)
class Spectrum:
    """`density` is (channels, frequencies) in µV²/Hz, a mean over this many `windows`."""

    frequencies: FloatArray
    density: FloatArray
    windows: int

    @property
    def resolution(self) -> float:
        return float(self.frequencies[1])


def welch(segments: Sequence[FloatArray], rate: float, seconds: int) -> Spectrum:
    """Of continuous (channels, samples) segments, at least one of which lasts a second.

    Windows are halved from `seconds` until enough of the data holds one. A high-amplitude window
    counts at most three times as much as the median one.
    """
    sizes = np.array([segment.shape[1] for segment in segments])
    while seconds > 1:
        fitting = sizes // round(seconds * rate)
        if fitting.sum() >= MIN_WINDOWS and sizes[fitting > 0].sum() >= sizes.sum() / 3:
            break
        seconds //= 2
    window = taper("hann", round(seconds * rate)).astype(segments[0].dtype)
    frames = [
        segment[:, start : start + window.size]
        for segment in segments
        for start in window_starts([(0, segment.shape[1])], window.size, window.size // 2)
    ]
    frames = [frames[index] for index in spread(len(frames), MAX_SECONDS // seconds)]
    variances = np.array([np.diff(frame).var(axis=1) for frame in frames])
    weights = 1 / np.maximum(variances / np.maximum(3 * np.median(variances, axis=0), 1e-20), 1)
    total = np.zeros((len(segments[0]), window.size // 2 + 1))
    for frame, weight in zip(frames, weights, strict=True):
        centred = frame - frame.mean(axis=1, keepdims=True)
        total += weight[:, None] * power(fft.rfft(centred * window))
    density = total * 2 / (rate * np.sum(window**2) * len(frames))
    return Spectrum(fft.rfftfreq(window.size, 1 / rate), density, len(frames))


def second_spectra(data: FloatArray, starts: IntArray, rate: float, top: float) -> ComplexArray:
    """(channels, seconds, frequencies) at 1, 2, ... `top` Hz. Squared, they sum to the variance.

    The taper is mild, so that nearly all of a second counts.
    """
    window = signal.windows.tukey(round(rate), 0.25, sym=False).astype(data.dtype)
    window *= np.sqrt(2 / (window.size * np.sum(window**2)))
    count = min(int(top), (window.size - 1) // 2)
    spectra = np.empty((len(data), len(starts), count), np.result_type(data.dtype, np.complex64))
    samples = starts[:, None] + np.arange(window.size)
    for channel, spectrum in zip(data, spectra, strict=True):
        frames = channel[samples]
        frames -= frames.mean(axis=1, keepdims=True)
        spectrum[:] = fft.rfft(frames * window)[:, 1 : count + 1]
    return spectra


def pieces_of(data: FloatArray, intervals: Sequence[Interval]) -> list[FloatArray]:
    return [data[:, start:stop] for start, stop in intervals]


def held_band(spectrum: Spectrum) -> tuple[float, float]:
    """Roughly from where to where no filter has taken the signal. A notch does not end it."""
    hertz = spectrum.frequencies
    level = decibels(np.median(spectrum.density, axis=0))
    usual = np.median(level[(hertz >= 2) & (hertz <= 20)])
    low = hertz[(hertz >= 1) & (level > usual - CLIFF_DB)].min(initial=hertz[-1])

    level = ndimage.median_filter(level, round(2 / spectrum.resolution) | 1, mode="mirror")
    from_here_on = np.maximum.accumulate(level[::-1])[::-1]
    # Against the lowest of several places, so that the flank of a peak is no cliff.
    below = np.min([np.interp(ratio * hertz, hertz, level) for ratio in (0.5, 0.65, 0.8)], axis=0)
    beta = np.median(level[(hertz >= 15) & (hertz <= 30)])
    # Just above a broad alpha peak, the brain's own spectrum can fall as steeply.
    cliff = np.where(hertz < 25, FADED_DB, CLIFF_DB)
    gone = (from_here_on < below - cliff) | (from_here_on < beta - FADED_DB)
    ends = hertz[gone & (hertz >= 15)]
    return float(low), float(np.floor(0.9 * ends[0]) if len(ends) else hertz[-1])


def log_slope(hertz: FloatArray, density: FloatArray) -> FloatArray:
    """Of log power against log frequency, along the last axis."""
    across = decibels(hertz) - decibels(hertz).mean()
    return np.asarray(decibels(density) @ across / (across @ across))
