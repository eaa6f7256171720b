"""How far a spectrum falls towards each of its ends, which is where an earlier filter shows.

Unlike an edge in hertz, this also shows a gentle filter, but only beside another recording.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft, signal

from stillwave.arrays import FloatArray
from stillwave.signals.intervals import spread, window_starts
from stillwave.signals.stft import decibels, power, taper

Band = tuple[float, float]
MIN_WINDOWS = 4
MAX_WINDOWS = 60
USABLE = 0.8  # Of half the rate. Above that lies the filter against aliasing.
EMPTIED_DB = 30


@dataclass(frozen=True)
class Edge:
    """One end of the spectrum. Its `bands` lead outwards from the `reference` band, in Hz.

    A band's level is this `quantile` of its frequencies.
    """

    filter: str
    window_seconds: int
    quantile: float
    reference: Band
    bands: tuple[Band, ...]


# The bands keep clear of alpha, and of line noise with its notches. In short windows
# interference fills more of a band, and the lower quartile escapes it.
LOW_EDGE = Edge("high-pass", 8, 0.5, (2.5, 7), ((1.5, 2.5), (0.8, 1.5), (0.4, 0.8), (0.2, 0.4)))
HIGH_EDGE = Edge("low-pass", 1, 0.25, (14, 22), ((22, 30), (30, 38), (38, 45), (53, 57), (65, 95)))
EDGES = (LOW_EDGE, HIGH_EDGE)


def roll_off(segments: Sequence[FloatArray], rate: float, edge: Edge) -> FloatArray:
    """The level of each of the edge's bands in dB above its reference, at the median electrode.

    `segments` are unbroken, and (channels, samples). A band is NaN if the rate is too low for it,
    and all are if the segments are too short. Quantiles over time and frequency keep blinks,
    bursts and narrow-band interference out.
    """
    length = round(edge.window_seconds * rate)
    windows = [
        segment[:, start : start + length]
        for segment in segments
        for start in window_starts([(0, segment.shape[1])], length, length // 2)
    ]
    if len(windows) < MIN_WINDOWS:
        return np.full(len(edge.bands), np.nan)
    hertz = fft.rfftfreq(length, 1 / rate)
    spectra = [_periodogram(windows[index]) for index in spread(len(windows), MAX_WINDOWS)]
    typical = np.median(spectra, axis=0)
    typical = typical[typical.any(axis=1)]  # The reference electrode has no spectrum.
    if not len(typical):
        return np.full(len(edge.bands), np.nan)

    def level(band: Band) -> FloatArray:
        if band[1] > USABLE * rate / 2:
            return np.full(len(typical), np.nan)
        inside = (hertz >= band[0]) & (hertz <= band[1])
        return decibels(np.quantile(typical[:, inside], edge.quantile, axis=1))

    # A filter that has emptied the reference band too would otherwise leave a level spectrum.
    strongest = np.fmax(level(LOW_EDGE.reference), level(HIGH_EDGE.reference))
    reference = np.maximum(level(edge.reference), strongest - EMPTIED_DB)
    return np.array([np.median(level(band) - reference) for band in edge.bands])


def _periodogram(window: FloatArray) -> FloatArray:
    """Without the offset and the drift, which would leak into the lowest bands."""
    varies = np.ptp(window, axis=1, keepdims=True) > 0
    detrended = np.where(varies, signal.detrend(window.astype(float)), 0)
    return power(fft.rfft(detrended * taper("hann", window.shape[1])))
