"""From the spectra of a set of windows to this method's features."""

from collections.abc import Iterator

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.alpha_features import (
    alpha_features,
    band_power,
    in_band,
    mean_power,
    pieces,
    power_unit,
)
from stillwave.methods.spectra.aperiodic import fit_aperiodic
from stillwave.methods.spectra.declaration import CLASSIC_BANDS, SpectraSettings
from stillwave.results.features import Feature, WindowValues
from stillwave.signals.stft import decibels


def features(windows: WindowValues, settings: SpectraSettings) -> list[Feature]:
    found = list(alpha_features(windows, "posterior", settings))
    frequencies = windows.shared["frequencies"]
    for condition, indices in pieces(windows, settings).items():
        posterior = windows.values["posterior"][indices].mean(axis=1, dtype=float)
        found += _aperiodic(condition, posterior, frequencies, settings)
        whole_head = windows.values["whole_head"][indices].mean(axis=1, dtype=float)
        for name, band in classic_bands(frequencies).items():
            level = mean_power(band_power(whole_head, frequencies, band), settings)
            found.append(Feature(condition, f"{name}_power", float(level), power_unit(settings)))
    return found


def classic_bands(frequencies: FloatArray) -> dict[str, tuple[float, float]]:
    """The bands that `frequencies` cover. A bin on a border belongs to the higher band."""
    reach = 2 * frequencies[-1] - frequencies[-2]
    return {
        name: (low, high - 1e-6) for name, (low, high) in CLASSIC_BANDS.items() if high <= reach
    }


def _aperiodic(
    condition: str, spectra: FloatArray, frequencies: FloatArray, settings: SpectraSettings
) -> Iterator[Feature]:
    low, high = settings.alpha_band
    usable = in_band(frequencies, settings.aperiodic_band)
    usable &= ~in_band(frequencies, (low - 1, high + 1))
    offset, exponent = fit_aperiodic(spectra, frequencies, usable)
    background = 10 ** offset[:, None] / frequencies ** exponent[:, None]
    alpha, beneath = (
        band_power(s, frequencies, settings.alpha_band) for s in (spectra, background)
    )
    above = decibels(alpha / beneath)
    yield Feature(condition, "alpha_above_aperiodic", float(np.mean(above)), "dB")
    yield Feature(condition, "aperiodic_exponent", float(exponent.mean()), "1")
    yield Feature(condition, "aperiodic_offset", float(10 * offset.mean()), "dB")
