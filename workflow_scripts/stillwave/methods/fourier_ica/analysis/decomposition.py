"""Fit Fourier-ICA to a participant's clean EEG, and rate its components against the template."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray, TextArray
from stillwave.errors import NotApplicable
from stillwave.methods.alpha_features import require_band
from stillwave.methods.fourier_ica.algorithm import FourierComponents, fourier_ica
from stillwave.methods.fourier_ica.analysis.selection import template_map, template_match
from stillwave.methods.fourier_ica.declaration import FourierIcaSettings
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.signals.head import posterior
from stillwave.signals.stft import band_frequencies, band_stft, in_band, power, taper

MIN_CHANNELS = 8
SAMPLES_PER_WEIGHT = 5


@dataclass(frozen=True)
class SubjectFit:
    """`densities` is (components, windows, frequencies), projected to the posterior electrodes."""

    components: FourierComponents
    conditions: TextArray
    times: FloatArray
    frequencies: FloatArray
    densities: FloatArray
    template_match: FloatArray

    @property
    def best(self) -> int:
        """The best-matching component, with the match weighted by stability."""
        return int((self.template_match * np.nan_to_num(self.components.stability, nan=1)).argmax())


def decompose(
    eeg: CleanEEG, settings: FourierIcaSettings, window_seconds: float, seed: int
) -> SubjectFit:
    if len(eeg.channels) < MIN_CHANNELS:
        raise NotApplicable(
            f"Fourier-ICA needs at least {MIN_CHANNELS} electrodes, but the data has "
            f"{len(eeg.channels)}. The method `spectra` measures alpha power with fewer."
        )
    require_band(eeg.rate, settings.band)
    template = template_map(settings.template, eeg.channels, eeg.positions)
    length = round(window_seconds * eeg.rate)
    starts, conditions = eeg.windows(length, length // 2)
    frequencies = band_frequencies(settings.band, window_seconds)
    spectra = band_stft(eeg.data, starts, taper("sine", length), frequencies, eeg.rate)
    supported = max(1, int(np.sqrt(spectra[0].size / SAMPLES_PER_WEIGHT)))
    count = min(settings.components, eeg.rank, supported)
    components = fourier_ica(spectra, components=count, starts=settings.starts, seed=seed)

    gains = power(components.mixing[posterior(eeg.positions)]).mean(axis=0)
    densities = power(components.sources) * gains[:, None, None].astype(np.float32)
    alpha = in_band(frequencies, settings.alpha_band)
    matches = template_match(components.mixing, densities.mean(axis=1), template, alpha)
    return SubjectFit(components, conditions, starts / eeg.rate, frequencies, densities, matches)
