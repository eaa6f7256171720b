"""Event-related measures of activations whose last two axes are (trials, times)."""

import numpy as np

from stillwave.arrays import ComplexArray, FloatArray
from stillwave.signals.stft import power


def demodulate(activations: ComplexArray, frequency: float, starts: FloatArray) -> ComplexArray:
    """Take out the carrier's advance, so that cos(2πft + φ) has the phase φ at all times.

    `starts` are the seconds from the event to each frame's first sample.
    """
    return np.asarray(activations * np.exp(-2j * np.pi * frequency * starts).astype(np.complex64))


def inter_trial_coherence(activations: ComplexArray) -> FloatArray:
    """1 where every trial has the same phase, and near 0 where phases are random."""
    return np.asarray(np.abs(np.sign(activations).mean(axis=-2)))


def most_locked(activations: ComplexArray) -> int:
    """Of (components, trials, times): which has the highest ratio of peak evoked to mean power.

    Inter-trial coherence would ignore amplitude, and so favour a component that is silent but
    for a few blinks, in which the faintest leak of a response sets the phase.
    """
    peaks = power(activations.mean(axis=1)).max(axis=1)
    return int((peaks / power(activations).mean(axis=(1, 2))).argmax())


def erp_images(activations: ComplexArray, width: int) -> tuple[FloatArray, FloatArray]:
    """Power and phase of (trials, times), smoothed over `width` trials; phase on the circle."""
    return over_trials(power(activations), width), np.angle(
        over_trials(np.sign(activations), width)
    )


def over_trials(values: ComplexArray, width: int) -> ComplexArray:
    """A moving mean along the first axis, over fewer trials at either end."""
    first = np.arange(len(values)) - width // 2
    last = np.minimum(first + width, len(values))
    first = np.maximum(first, 0)
    sums = np.cumulative_sum(
        values, axis=0, dtype=np.result_type(values, float), include_initial=True
    )
    return np.asarray((sums[last] - sums[first]) / (last - first)[:, None])
