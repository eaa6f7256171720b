"""How high a recording's content reaches, judged by its spectrum, since headers seldom say."""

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
        f"Sharp waves need content up to {needed:g} Hz (gamma_waves.min_bandwidth). Use the "
        "unfiltered recordings if you have them, and check clean.lowpass and clean.rate."
    )
    if rate / 2 <= max(needed, ANCHOR + NOTCH_REACH + 1):
        raise NotApplicable(f"A rate of {rate:g} Hz holds nothing above {rate / 2:g} Hz. {remedy}")
    if not (whole_seconds := [s for s in stretches if s.shape[1] >= round(rate)]):
        raise NotApplicable("No clean stretch lasts a second. Use longer stretches.")
    edge = filter_edge(whole_seconds, rate)
    if edge is not None and edge < needed:
        raise NotApplicable(
            "The data was low-pass filtered too narrowly to hold gamma waves: its spectrum has "
            f"fallen away by {edge:.0f} Hz. {remedy}"
        )
    return edge or rate / 2


def filter_edge(stretches: Sequence[FloatArray], rate: float) -> float | None:
    """Where the median channel's spectrum first drops well below the steepest of EEG."""
    frequencies = np.arange(ANCHOR - NOTCH_REACH, min(HIGHEST, rate / 2))
    skip = -(-len(stretches[0]) // MAX_CHANNELS)
    sample = [stretches[index][::skip] for index in spread(len(stretches), 100)]
    levels = decibels(np.median(mean_density(sample, frequencies, rate), axis=0))
    # A running median passes over mains hum and its notches.
    levels = np.median(sliding_window_view(levels, 2 * NOTCH_REACH + 1), axis=1)
    frequencies = frequencies[NOTCH_REACH:-NOTCH_REACH]
    lowest = levels[0] - STEEPEST_EXPONENT * decibels(frequencies / ANCHOR) - MARGIN_DB
    below = frequencies[levels < lowest]
    return float(below[0]) if len(below) else None
