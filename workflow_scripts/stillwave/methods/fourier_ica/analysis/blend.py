"""Posterior alpha from several fits, so that no near tie of two components decides it."""

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.alpha_features import band_power
from stillwave.methods.fourier_ica.analysis.decomposition import SubjectFit, decompose
from stillwave.methods.fourier_ica.declaration import SHARPNESS, SMALLER_FITS, FourierIcaSettings
from stillwave.recording.clean_eeg import CleanEEG

MAX_STARTS = 3


def blended_areas(
    eeg: CleanEEG, fit: SubjectFit, settings: FourierIcaSettings, seed: int
) -> list[FloatArray]:
    """Each window's area, in those of `fit` and the smaller fits that have a like component."""
    areas = [weighted_area(fit, settings)] if fit.likeness.max() >= settings.min_likeness else []
    for size in (size for size in SMALLER_FITS if size < len(fit.likeness)):
        changes = {"components": size, "starts": min(settings.starts, MAX_STARTS)}
        smaller = decompose(eeg, settings.model_copy(update=changes), settings.window_seconds, seed)
        if smaller.likeness.max() >= settings.min_likeness:
            areas.append(weighted_area(smaller, settings))
    return areas


def weighted_area(fit: SubjectFit, settings: FourierIcaSettings) -> FloatArray:
    weights = ((fit.likeness + 1e-9) / (fit.likeness.max() + 1e-9)) ** SHARPNESS
    return np.asarray(weights @ band_power(fit.densities, fit.frequencies, settings.alpha_band))
