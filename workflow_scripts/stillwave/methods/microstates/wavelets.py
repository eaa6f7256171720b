"""The alpha band of a db6 wavelet transform, and the epochs that it dominates."""

from fractions import Fraction

import numpy as np
import pywt

from stillwave.arrays import FloatArray
from stillwave.signals.filters import resample

RATE = 250  # The thesis's 1000 Hz, halved twice, so that the levels fall on the same bands.
ALPHA_LEVEL = 4
THESIS_RATE = 1000
THESIS_LEVEL = 6
ALPHA_BAND = (RATE / 2 ** (ALPHA_LEVEL + 1), RATE / 2**ALPHA_LEVEL)
WAVELET = pywt.Wavelet("db6")


def alpha_detail(data: FloatArray, level: int = ALPHA_LEVEL) -> FloatArray:
    """The 7.8 to 15.6 Hz part of (..., samples), sampled at `RATE` for the default `level`."""
    lengths = []
    for _ in range(level):
        lengths.append(data.shape[-1])
        data, detail = pywt.dwt(data, WAVELET)
    alpha = pywt.idwt(None, detail, WAVELET)[..., : lengths.pop()]
    for length in reversed(lengths):
        alpha = pywt.idwt(alpha, None, WAVELET)[..., :length]
    return np.asarray(alpha)


def alpha_power_in_windows(data: FloatArray, times: FloatArray, seconds: float) -> FloatArray:
    """(channels, times): the alpha power of windows that are each transformed alone (section 2.1).

    `data` is at `RATE`, and is mirrored where a window passes its ends. A window of about one
    cycle is all edge, so the result depends on the rate: this works at the thesis's.
    """
    half = int(seconds * THESIS_RATE / 2)
    fine = np.pad(resample(data, Fraction(THESIS_RATE, RATE)), [(0, 0), (half, half)], "symmetric")
    offsets = np.arange(2 * half + 1)
    windows = fine[:, np.round(times * THESIS_RATE).astype(int)[:, None] + offsets]
    return mean_square(windows @ alpha_detail(np.eye(len(offsets), dtype=fine.dtype), THESIS_LEVEL))


def mean_square(data: FloatArray) -> FloatArray:
    return np.asarray(np.vecdot(data, data) / data.shape[-1])


def alpha_ratio(data: FloatArray, alpha: FloatArray) -> FloatArray:
    """The relative alpha power along the last axis (equation 2.1), or 0 where there is none.

    The five bands are orthogonal, so the sum of their powers is the power of `data`.
    """
    total = mean_square(data)
    return np.divide(mean_square(alpha), total, out=np.zeros_like(total), where=total > 0)
