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
from stillwave.methods.spectra.stop_bands import bridged
from stillwave.results.features import Feature, WindowValues
from stillwave.signals.stft import decibels

MIN_FLANK_BINS = 2


def features(windows: WindowValues, settings: SpectraSettings) -> list[Feature]:
    found = list(alpha_features(windows, "posterior", settings))
    for condition, indices in pieces(windows, settings).items():
        posterior = windows.values["posterior"][indices].mean(axis=1, dtype=float)
        found += _aperiodic(condition, posterior, windows, settings)
        whole_head = windows.values["whole_head"][indices].mean(axis=1, dtype=float)
        for name, powers in classic_powers(whole_head, windows):
            level = mean_power(powers, settings)
            found.append(Feature(condition, f"{name}_power", float(level), power_unit(settings)))
    return found


def classic_powers(spectra: FloatArray, windows: WindowValues) -> Iterator[tuple[str, FloatArray]]:
    """In each band that the frequencies cover, and NaN in one that was mostly filtered away.

    A bin on a border belongs to the higher band.
    """
    frequencies, held = windows.shared["frequencies"], windows.shared["held"]
    spectra = bridged(spectra, windows.shared["notched"] > 0)
    for name, (low, high) in CLASSIC_BANDS.items():
        if high <= 2 * frequencies[-1] - frequencies[-2]:
            band = (low, high - 1e-6)
            gone = 2 * held[in_band(frequencies, band)].sum() < in_band(frequencies, band).sum()
            yield name, band_power(spectra, frequencies, band) * (np.nan if gone else 1)


def _aperiodic(
    condition: str, spectra: FloatArray, windows: WindowValues, settings: SpectraSettings
) -> Iterator[Feature]:
    frequencies, (low, high) = windows.shared["frequencies"], settings.alpha_band
    asked = in_band(frequencies, settings.aperiodic_band)
    asked &= ~in_band(frequencies, (low - 1, high + 1))
    usable = asked & (windows.shared["held"] > 0)
    # Real spectra bend, so a mere gap at a notch would tilt the line.
    spectra = bridged(spectra, windows.shared["notched"] > 0)
    offset, exponent = np.full((2, len(spectra)), np.nan)
    flanks = (frequencies < low, frequencies > high)
    if all(usable[side].sum() >= min(MIN_FLANK_BINS, asked[side].sum()) for side in flanks):
        offset, exponent = fit_aperiodic(spectra, frequencies, usable)
    background = 10 ** offset[:, None] / frequencies ** exponent[:, None]
    alpha, beneath = (
        band_power(s, frequencies, settings.alpha_band) for s in (spectra, background)
    )
    above = decibels(alpha / beneath)
    yield Feature(condition, "alpha_above_aperiodic", float(np.mean(above)), "dB")
    yield Feature(condition, "aperiodic_exponent", float(exponent.mean()), "1")
    yield Feature(condition, "aperiodic_offset", float(10 * offset.mean()), "dB")
