"""Signs of sleep. Meditation can look like them, so they are counted and never removed."""

import numpy as np
from scipy import ndimage

from stillwave.arrays import BoolArray, FloatArray
from stillwave.signals.stft import decibels

SMOOTHING_SECONDS = 9
ALERT_SHARE = 0.2
ALPHA_LOSS_DB, SLOW_RISE_DB = 5, 3
SPINDLE_RISE_DB, SPINDLE_SHARE = 9, 0.3
SPINDLE_REACH_SECONDS = 7


def drowsy_seconds(powers: FloatArray, positions: FloatArray) -> BoolArray:
    """From the (channels, seconds, frequencies) power at 1, 2, ... Hz of a session's clean time.

    Open eyes and mental work also lower alpha, but do not raise the slow waves of most of the head.
    """

    def level(low: int, high: int) -> FloatArray:
        band = decibels(powers[..., low - 1 : high].sum(axis=2))
        changes = np.median(band - np.median(band, axis=1, keepdims=True), axis=0)
        return np.asarray(ndimage.median_filter(changes, SMOOTHING_SECONDS, mode="mirror"))

    alpha, slow = level(8, 12), level(2, 6)
    alert = alpha - slow >= np.quantile(alpha - slow, 1 - ALERT_SHARE)
    faded = alpha < np.median(alpha[alert]) - ALPHA_LOSS_DB
    slowed = slow > np.median(slow[alert]) + SLOW_RISE_DB
    return np.asarray((faded & slowed) | _near_spindles(powers, positions))


def _near_spindles(powers: FloatArray, positions: FloatArray) -> BoolArray:
    """A spindle is a brief burst at 12 to 15 Hz near the vertex, amid slow waves and not alpha.

    As in YASA, it is told by its relative power and its size.
    """
    central = powers[positions[:, 2] >= positions[:, 2].max() - 0.15].mean(axis=0)
    slow, alpha, sigma = (central[:, a - 1 : b].sum(axis=1) for a, b in ((2, 6), (8, 11), (12, 15)))
    usual_slow, usual_alpha, usual_sigma = (
        ndimage.median_filter(band, SMOOTHING_SECONDS, mode="mirror")
        for band in (slow, alpha, sigma)
    )
    burst = decibels(sigma) > decibels(np.maximum(usual_sigma, np.median(sigma))) + SPINDLE_RISE_DB
    burst &= (sigma > SPINDLE_SHARE * central[:, :30].sum(axis=1)) & (sigma > 2 * alpha)
    spindles = burst & (usual_slow > 2 * usual_alpha)
    # One alone may be chance, or a burst of mu.
    repeated = ndimage.convolve1d(1 * spindles, np.ones(61, int), mode="constant") >= 3
    return np.asarray(ndimage.maximum_filter1d(spindles & repeated, 2 * SPINDLE_REACH_SECONDS + 1))
