"""Noise that has a recording's spectra and cross-spectra, and nothing else of it."""

import numpy as np
from scipy import fft

from stillwave.arrays import FloatArray


def phase_randomised(data: FloatArray, rng: np.random.Generator) -> FloatArray:
    """A surrogate of one unbroken (channels, samples) segment, in the same precision.

    Each frequency is turned by a random angle, the same on all channels, so that their phase
    differences stay. The segment is treated as periodic.
    """
    length = data.shape[1]
    surrogate = np.empty(data.shape, np.result_type(data.dtype, np.float32))
    angles = (2 * np.pi * rng.random(length // 2 + 1)).astype(surrogate.dtype)
    turns = np.cos(angles) + 1j * np.sin(angles)
    # The mean and the Nyquist term are real: turning them would change their size.
    turns[0] = 1
    if length % 2 == 0:
        turns[-1] = 1
    step = max(1, 2_000_000 // length)
    for first in range(0, len(data), step):
        rows = slice(first, first + step)
        surrogate[rows] = fft.irfft(fft.rfft(data[rows]) * turns, length)
    return surrogate
