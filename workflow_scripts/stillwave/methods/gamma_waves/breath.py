"""Breathing phases. Spans are (count, 2) arrays of starts and stops, in seconds."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from stillwave.arrays import FloatArray
from stillwave.signals.intervals import runs
from stillwave.signals.stft import decibels

BLOCK_SECONDS = 0.025
MIN_CONTRAST_DB, MAX_FADE_DB, RANGE_DB = 6, 12, 50
MIN_HUM_SECONDS, MAX_BREAK_SECONDS, MAX_INHALATION_SECONDS = 0.5, 0.3, 10


@dataclass(frozen=True)
class Breaths:
    exhalations: FloatArray
    inhalations: FloatArray


def block_power(sound: FloatArray, length: int) -> FloatArray:
    """The variance in each whole block of (samples, tracks), summed over the tracks.

    Adding the tracks first would cancel a voice that they hold in opposite phase.
    """
    blocks = sound[: len(sound) // length * length].reshape(-1, length, sound.shape[1])
    return np.asarray(np.nan_to_num(blocks.var(axis=1)).sum(axis=1))


def find_hums(power: FloatArray, block_seconds: float) -> FloatArray:
    """The spans of humming in a sound's `block_power`. A sound of constant volume has none."""
    levels = median_filter(decibels(power), 5, mode="nearest")
    levels = np.maximum(levels, levels.max(initial=-np.inf) - RANGE_DB)
    if len(levels) < 2:
        return np.empty((0, 2))
    # Otsu's threshold, which maximises the variance between the two classes.
    ordered, below = np.sort(levels), np.arange(1, len(levels))
    between = np.cumsum(ordered - ordered.mean())[:-1] ** 2 / (below * below[::-1])
    quiet_db, humming_db = map(np.median, np.split(ordered, [between.argmax() + 1]))
    if humming_db - quiet_db < MIN_CONTRAST_DB:
        return np.empty((0, 2))
    # A threshold close to the volume of the humming excludes an audible inhalation.
    humming = levels > humming_db - min((humming_db - quiet_db) / 2, MAX_FADE_DB)
    for start, stop in runs(~humming):
        if (stop - start) * block_seconds < MAX_BREAK_SECONDS:
            humming[start:stop] = True
    return (
        np.reshape(runs(humming, round(MIN_HUM_SECONDS / block_seconds)), (-1, 2)) * block_seconds
    )


def inhalations_before(exhalations: FloatArray) -> FloatArray:
    """The gap before each exhalation. After a long pause, only the median gap's length."""
    starts = exhalations[:, 0]
    gaps = starts - np.r_[-np.inf, exhalations[:, 1]][:-1]
    brief = gaps <= MAX_INHALATION_SECONDS
    usual = np.median(gaps[brief]) if brief.any() else 0
    spans = np.c_[np.maximum(starts - np.where(brief, gaps, usual), 0), starts]
    return np.asarray(spans[spans[:, 1] > spans[:, 0]])
