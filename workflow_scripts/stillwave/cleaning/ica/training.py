"""The samples that the artifact ICA is fitted to, and that ICLabel sees."""

from fractions import Fraction

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.recording.session import Session
from stillwave.signals.filters import band_kernel, filter_stretch, resample, resampling_ratio
from stillwave.signals.intervals import covering_starts, spread

ICLABEL_BAND = (1, 100)
RATE = 256
MAX_SECONDS = 600


def training_data(session: Session) -> tuple[FloatArray, float]:
    """Clean time below 100 Hz. From a long session, blocks are taken evenly from all over it."""
    segments = session.timeline.clean_segments()
    if sum(stop - start for start, stop in segments) > MAX_SECONDS * session.rate:
        length = round(5 * session.rate)
        starts = covering_starts(segments, length)
        if len(starts) > MAX_SECONDS // 10:
            segments = [(s, s + length) for s in starts[spread(len(starts), MAX_SECONDS // 5)]]
    ratio = min(resampling_ratio(session.rate, RATE), Fraction(1))
    rate = session.rate * float(ratio)
    kernel = band_kernel(rate, None, ICLABEL_BAND[1])
    parts = [filter_stretch(resample(session.data[:, a:b], ratio), kernel) for a, b in segments]
    return np.hstack(parts, dtype=float), float(round(rate))
