"""One subject's sensor spectra."""

from collections.abc import Iterator

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.alpha_features import (
    band_power,
    mean_power,
    pieces,
    power_unit,
    require_band,
    write_spectrum,
)
from stillwave.methods.spectra.declaration import CLASSIC_BANDS, SpectraSettings
from stillwave.methods.spectra.features import classic_bands, features
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.features import WindowValues, write_channel_features, write_features
from stillwave.results.step import Step
from stillwave.signals.head import posterior
from stillwave.signals.stft import band_frequencies, band_stft, power, taper

VAN_ENGEN_ALPHA = (8.0, 12.0)


def analyse(eeg: CleanEEG, settings: SpectraSettings, step: Step) -> None:
    eeg = eeg.long_enough(settings.window_seconds, step.warn)
    asked = (*settings.band, *settings.aperiodic_band)
    require_band(eeg.rate, (min(asked), max(asked)))
    highest = min(CLASSIC_BANDS["gamma"][1], eeg.rate / 2 - 1)
    frequencies = band_frequencies((min(1, *asked), max(highest, *asked)), settings.window_seconds)
    length = round(settings.window_seconds * eeg.rate)
    starts, conditions = eeg.windows(length, length // 2)
    densities = power(band_stft(eeg.data, starts, taper("hann", length), frequencies, eeg.rate))

    behind = posterior(eeg.positions)
    step.note(f"Posterior electrodes: {', '.join(eeg.channels[index] for index in behind)}.")
    means = {"posterior": densities[behind].mean(axis=0), "whole_head": densities.mean(axis=0)}
    windows = WindowValues(conditions, starts / eeg.rate, means, {"frequencies": frequencies})
    windows.save(step.folder)
    write_features(step.folder, features(windows, settings))
    write_spectrum(step.folder, windows, "posterior", settings)
    maps = _maps(densities, windows, settings)
    write_channel_features(step.folder, maps, eeg.channels, eeg.positions)


def _maps(
    densities: FloatArray, windows: WindowValues, settings: SpectraSettings
) -> Iterator[tuple[str, str, FloatArray, str]]:
    frequencies = windows.shared["frequencies"]
    for name, band in classic_bands(frequencies).items():
        powers = band_power(densities, frequencies, band).T
        for condition, indices in pieces(windows, settings).items():
            level = mean_power(powers[indices].mean(axis=1), settings)
            # The reference electrode has no power to compare.
            level[powers.max(axis=0) < 1e-12] = np.nan
            yield condition, f"{name}_power", level, power_unit(settings)
    # The thesis does not say how it normalises. Here, 1 is the subject's mean over all
    # electrodes and conditions.
    powers = band_power(densities, frequencies, VAN_ENGEN_ALPHA)
    means = {c: powers[:, own].mean(axis=1) for c, own in windows.by_condition().items()}
    for condition, mean in means.items():
        yield condition, "normalised_alpha", mean / np.mean(list(means.values())), "1"
