"""From the spectra of a set of windows to this method's features."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.methods.alpha_features import (
    alpha_features,
    band_power,
    blocks,
    mean_power,
    power_unit,
)
from stillwave.methods.spectra.aperiodic import fit_aperiodic
from stillwave.methods.spectra.declaration import USUAL_PEAK, SpectraSettings, power_name
from stillwave.results.features import Feature, WindowValues
from stillwave.signals.stft import decibels, in_band
from stillwave.signals.stop_bands import bridged

MIN_FLANK_BINS = 2
END_OF_BETA_PEAKS = 25  # In hertz. A fit that is cut off below this ends on a peak.


def features(windows: WindowValues, settings: SpectraSettings) -> list[Feature]:
    """A window has its `posterior` spectrum, `powers` by region and band, `totals` by region,
    and the alpha of the left and right `sides`.
    """
    measured = _alpha(windows, settings)
    low, high = settings.total_band
    edges = np.array([settings.edges(name, USUAL_PEAK) for name in settings.band_names])
    within_total = np.where((edges[:, 0] >= low) & (edges[:, 1] <= high), 1, np.nan)
    for condition, indices in blocks(windows, settings).items():
        posterior, powers, totals, sides = (
            windows.values[key][indices].mean(axis=1, dtype=float)
            for key in ("posterior", "powers", "totals", "sides")
        )
        measured += _aperiodic(condition, posterior, windows, settings)
        for kind, values, unit in (
            ("power", mean_power(powers, settings), power_unit(settings)),
            ("relative_power", within_total * (powers / totals[..., None]).mean(axis=0), "1"),
        ):
            pairs = product(settings.region_names, settings.band_names)
            measured += [
                Feature(condition, power_name(*pair, kind), value, unit)
                for pair, value in zip(pairs, values.ravel().tolist(), strict=True)
            ]
        asymmetry = np.log(sides[:, 1] / sides[:, 0]).mean()
        measured.append(Feature(condition, "frontal_alpha_asymmetry", float(asymmetry), "1"))
    return measured


def _alpha(windows: WindowValues, settings: SpectraSettings) -> list[Feature]:
    return list(alpha_features(windows, "posterior", settings))


SHORTCUTS = {("alpha_area", "alpha_peak"): _alpha}


def aperiodic_bins(
    frequencies: FloatArray, held: BoolArray, settings: SpectraSettings
) -> BoolArray:
    """The bins of the 1/f fit: none, if filters removed the range below alpha or above beta."""
    asked = in_band(frequencies, settings.aperiodic_band)
    below_alpha = asked & (frequencies < settings.alpha_band[0] - 1)
    lacks_low_end = (below_alpha & held).sum() < min(MIN_FLANK_BINS, below_alpha.sum())
    above_alpha = asked & (frequencies > settings.alpha_band[1])
    lacks_high_end = (above_alpha & ~held & (frequencies <= END_OF_BETA_PEAKS)).any()
    if lacks_low_end or lacks_high_end:
        return np.zeros_like(asked)
    return asked & held


def background(
    spectra: FloatArray, windows: WindowValues, settings: SpectraSettings
) -> tuple[FloatArray, FloatArray]:
    """Each spectrum's offset and exponent, or NaN if filters have left too little to fit."""
    frequencies = windows.shared["frequencies"]
    usable = aperiodic_bins(frequencies, windows.shared["held"] > 0, settings)
    if not usable.any():
        return np.full(len(spectra), np.nan), np.full(len(spectra), np.nan)
    # Real spectra bend, so omitting the bins of a notch would tilt the fit.
    without_notches = bridged(spectra, windows.shared["notched"] > 0)
    return fit_aperiodic(without_notches[:, usable], frequencies[usable])


def _aperiodic(
    condition: str, spectra: FloatArray, windows: WindowValues, settings: SpectraSettings
) -> Iterator[Feature]:
    frequencies = windows.shared["frequencies"]
    offset, exponent = background(spectra, windows, settings)
    line = 10 ** offset[:, None] / frequencies ** exponent[:, None]
    alpha, beneath = (band_power(s, frequencies, settings.alpha_band) for s in (spectra, line))
    above = decibels(alpha / beneath)
    yield Feature(condition, "alpha_above_aperiodic", float(np.mean(above)), "dB")
    yield Feature(condition, "aperiodic_exponent", float(exponent.mean()), "1")
    yield Feature(condition, "aperiodic_offset", float(10 * offset.mean()), "dB")
