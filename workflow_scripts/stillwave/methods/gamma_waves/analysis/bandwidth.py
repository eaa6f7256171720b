"""A recording's bandwidth, estimated from its PSD because headers seldom give it."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from stillwave.arrays import FloatArray
from stillwave.errors import NotApplicable
from stillwave.signals.intervals import spread
from stillwave.signals.stft import decibels, mean_density

ANCHOR, HIGHEST = 25, 170
STEEPEST_EXPONENT, MARGIN_DB = 3, 6
NOTCH_REACH = 5
MAX_CHANNELS = 32


def require_bandwidth(stretches: Sequence[FloatArray], rate: float, needed: float) -> float:
    """The bandwidth in hertz, if it is enough to hold sharp waves."""
    remedy = (
        f"Detecting gamma waves needs a bandwidth of {needed:g} Hz (gamma_waves.min_bandwidth). "
        "Use the unfiltered recordings if you have them, and check clean.lowpass and clean.rate."
    )
    if rate / 2 <= max(needed, ANCHOR + NOTCH_REACH + 1):
        raise NotApplicable(
            f"Data sampled at {rate:g} Hz contains nothing above {rate / 2:g} Hz. {remedy}"
        )
    long_enough = [s for s in stretches if s.shape[1] >= round(rate)]
    if not long_enough:
        raise NotApplicable(
            "Every clean segment is shorter than 1 s, which is too short to detect gamma waves. "
            "Use longer segments or epochs."
        )
    edge = filter_edge(long_enough, rate)
    if edge is not None and edge < needed:
        raise NotApplicable(
            f"The data appears to be low-pass filtered: its PSD drops off at about {edge:.0f} Hz. "
            f"{remedy}"
        )
    return edge or rate / 2


def filter_edge(stretches: Sequence[FloatArray], rate: float) -> float | None:
    """The lowest frequency at which the median PSD is well below the steepest 1/f of EEG."""
    frequencies = np.arange(ANCHOR - NOTCH_REACH, min(HIGHEST, rate / 2))
    skip = -(-len(stretches[0]) // MAX_CHANNELS)
    sample = [stretches[index][::skip] for index in spread(len(stretches), 100)]
    psd_db = decibels(np.median(mean_density(sample, frequencies, rate), axis=0))
    # A running median ignores line noise and its notches.
    psd_db = np.median(sliding_window_view(psd_db, 2 * NOTCH_REACH + 1), axis=1)
    frequencies = frequencies[NOTCH_REACH:-NOTCH_REACH]
    lowest = psd_db[0] - STEEPEST_EXPONENT * decibels(frequencies / ANCHOR) - MARGIN_DB
    below = frequencies[psd_db < lowest]
    return float(below[0]) if len(below) else None
