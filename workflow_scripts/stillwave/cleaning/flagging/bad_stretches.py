"""Step 4: seconds of unusually high amplitude, over the whole head or at one electrode."""

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.limits import ANY_LIMIT, LOCAL_LIMIT, NEARLY_ALL, Seconds
from stillwave.cleaning.neighbours import (
    MIN_CHANNELS,
    median_referenced,
    neighbour_weights,
    predict,
)
from stillwave.recording.session import Session
from stillwave.signals.intervals import Interval
from stillwave.study.settings.cleaning import BadStretchSettings

ALPHA = (6.5, 14.5)
MIN_FAULT_MICROVOLTS = 30.0


def find_bad_stretches(
    session: Session,
    sample: FloatArray,
    good: BoolArray,
    seconds: Seconds,
    limit: float,
    settings: BadStretchSettings,
) -> list[Interval]:
    """High-amplitude intervals, judged on the `good` channels. `sample` are windows to learn from.

    `limit` is the largest amplitude of a good electrode's typical second.

    Alpha is omitted from the measure. Blinks and trains of gamma waves are focal and shared by
    neighbours, so they meet neither test, and stay for the ICA and the methods.
    """
    starts, length = seconds.starts, seconds.length
    within = np.arange(0, length, max(1, length // 128))
    frequencies = np.fft.rfftfreq(len(within), (within[1] - within[0]) / session.rate)
    counted = (frequencies > 0) & ((frequencies < ALPHA[0]) | (frequencies > ALPHA[1]))
    dense = good.sum() >= MIN_CHANNELS
    if dense:
        weights = neighbour_weights(median_referenced(sample, good), session.positions, good)

    amplitudes, residuals = [], []
    for batch in np.array_split(starts, len(starts) // 200 + 1):
        windows = session.eeg[:, batch[:, None] + within]
        if dense:
            windows = median_referenced(windows, good)
        amplitudes.append(_amplitude(windows[good], counted))
        unpredicted = windows - predict(weights, windows) if dense else windows
        residuals.append(_amplitude(unpredicted[good], counted))
    amplitude, residual = np.hstack(amplitudes), np.hstack(residuals)

    usable = ~seconds.unusable if not seconds.unusable.all() else seconds.unusable
    widespread = np.median(_times_usual(amplitude, usable), axis=0) > settings.max_amplitude
    faulty = _times_usual(residual, usable) > settings.max_channel_noise
    faulty &= residual > MIN_FAULT_MICROVOLTS
    faulty |= np.minimum(residual, seconds.beside_alpha[good]) > LOCAL_LIMIT * limit
    faulty |= seconds.amplitude[good] > ANY_LIMIT * limit
    nearly_all_high = (seconds.beside_alpha[good] > limit).mean(axis=0) > NEARLY_ALL
    return seconds.intervals(widespread | nearly_all_high | faulty.any(axis=0))


def _amplitude(windows: FloatArray, counted: BoolArray) -> FloatArray:
    """Root mean square of the counted frequencies. A mild taper keeps alpha from leaking in."""
    length = windows.shape[2]
    edge = np.sin(np.pi / 2 * np.minimum(1, 8 * (np.arange(length) + 0.5) / length)) ** 2
    spectra = np.fft.rfft(windows * np.minimum(edge, edge[::-1]).astype(windows.dtype))
    return np.asarray(np.sqrt(2) * np.linalg.norm(spectra[..., counted], axis=2) / length)


def _times_usual(amplitude: FloatArray, usable: BoolArray) -> FloatArray:
    usual = np.median(amplitude[:, usable], axis=1, keepdims=True)
    return np.asarray(amplitude / np.maximum(usual, 1e-30))
