"""The frequencies that a filter has emptied, ours or an earlier one."""

import numpy as np
from scipy import ndimage

from stillwave.arrays import BoolArray, FloatArray
from stillwave.signals.intervals import runs
from stillwave.signals.spectrum import CLIFF_DB, Spectrum, held_band
from stillwave.signals.stft import decibels

LOWEST_NOTCH = 14  # Below it, the brain's own spectrum has valleys as deep.
BESIDE_HERTZ = 12
MARGIN_HERTZ = 0.5


def pass_band(spectrum: Spectrum) -> tuple[float, float]:
    """A high-pass has done once the spectrum has ceased to rise."""
    low, high = held_band(spectrum)
    hertz = spectrum.frequencies
    level = np.median(spectrum.density, axis=0)
    if low <= 1 + spectrum.resolution / 2:
        faded = hertz[(hertz > 0) & (hertz < 1) & (level < np.interp(1, hertz, level) / 2)]
        return float(faded.max() + spectrum.resolution) if faded.size else 0, high
    topped = (np.diff(level) < 0) & (hertz[:-1] >= low)
    return float(min(hertz[topped.argmax()], 2 * low)), high


def notches(spectrum: Spectrum, top: float) -> list[tuple[float, float]]:
    """Deep valleys below `top`, each with its slopes."""
    hertz = spectrum.frequencies[spectrum.frequencies <= top]
    level = decibels(np.median(spectrum.density, axis=0))[: len(hertz)]
    width = 2 * round(BESIDE_HERTZ / spectrum.resolution) + 1
    depth = ndimage.median_filter(level, width, mode="mirror") - level
    depth[hertz < LOWEST_NOTCH] = 0
    valleys = []
    for start, stop in runs(depth > CLIFF_DB):
        while level[start - 1] > level[start] and depth[start] > 1:
            start -= 1
        while stop < len(level) and level[stop] > level[stop - 1] and depth[stop - 1] > 1:
            stop += 1
        valleys.append((float(hertz[start] - MARGIN_HERTZ), float(hertz[stop - 1] + MARGIN_HERTZ)))
    return valleys


def bridged(spectra: FloatArray, notched: BoolArray) -> FloatArray:
    """(..., frequencies), linearly interpolated across the notches."""
    if not notched.any():
        return spectra
    kept = np.flatnonzero(~notched)
    weights = [np.interp(np.arange(len(notched)), kept, unit) for unit in np.eye(len(kept))]
    return np.asarray(spectra[..., kept] @ np.array(weights, spectra.dtype))
