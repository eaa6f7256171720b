"""Signs of sleep. Meditation can look like them, so they are counted and never removed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from stillwave.arrays import BoolArray, FloatArray
from stillwave.signals.stft import decibels

SMOOTHING_SECONDS = 9
ALERT_SHARE, MAX_ALERT_SECONDS = 0.2, 120
ALPHA_LOSS_DB, SLOW_RISE_DB = 5, 3
SPINDLE_RISE_DB, SPINDLE_SHARE = 9, 0.3
SPINDLE_REACH_SECONDS = 7


@dataclass(frozen=True)
class Vigilance:
    """For each second: the whole head's `alpha` and `slow` waves in dB, and `spindles` near it."""

    alpha: FloatArray
    slow: FloatArray
    spindles: BoolArray

    def during(self, chosen: BoolArray) -> "Vigilance":
        return Vigilance(self.alpha[chosen], self.slow[chosen], self.spindles[chosen])


def measure_vigilance(powers: FloatArray, positions: FloatArray) -> Vigilance:
    """From the (channels, seconds, frequencies) power at 1, 2, ... Hz of a session's clean time."""

    def level(low: int, high: int) -> FloatArray:
        band = decibels(powers[..., low - 1 : high].sum(axis=2))
        usual = np.median(band, axis=1, keepdims=True)
        levels = np.median(band - usual, axis=0) + np.median(usual)
        return np.asarray(ndimage.median_filter(levels, SMOOTHING_SECONDS, mode="mirror"))

    return Vigilance(level(8, 12), level(2, 6), _near_spindles(powers, positions))


def drowsy_shares(conditions: Sequence[Vigilance]) -> list[float]:
    """Of one person's conditions, against the most alert time in any of them.

    Open eyes and mental work also lower alpha, but do not raise the slow waves of most of the head.
    """
    if not conditions:
        return []
    alpha, slow = max(map(_when_alert, conditions), key=lambda levels: levels[0] - levels[1])
    proportions = []
    for vigilance in conditions:
        faded = (vigilance.alpha < alpha - ALPHA_LOSS_DB) & (vigilance.slow > slow + SLOW_RISE_DB)
        proportions.append(float(np.mean(faded | vigilance.spindles)))
    return proportions


def _when_alert(vigilance: Vigilance) -> tuple[float, float]:
    count = max(
        min(round(ALERT_SHARE * len(vigilance.alpha)), MAX_ALERT_SECONDS), 2 * SMOOTHING_SECONDS
    )
    alert = np.argsort(vigilance.slow - vigilance.alpha, kind="stable")[:count]
    return float(np.median(vigilance.alpha[alert])), float(np.median(vigilance.slow[alert]))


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
