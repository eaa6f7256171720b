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
    """Each window's alpha power, for every fit in which a component matches the template."""
    areas = []
    if fit.template_match.max() >= settings.min_likeness:
        areas.append(weighted_area(fit, settings))
    for size in (size for size in SMALLER_FITS if size < len(fit.template_match)):
        changes = {"components": size, "starts": min(settings.starts, MAX_STARTS)}
        smaller = decompose(eeg, settings.model_copy(update=changes), settings.window_seconds, seed)
        if smaller.template_match.max() >= settings.min_likeness:
            areas.append(weighted_area(smaller, settings))
    return areas


def weighted_area(fit: SubjectFit, settings: FourierIcaSettings) -> FloatArray:
    weights = ((fit.template_match + 1e-9) / (fit.template_match.max() + 1e-9)) ** SHARPNESS
    return np.asarray(weights @ band_power(fit.densities, fit.frequencies, settings.alpha_band))
