"""From the components' power in a set of frames to this method's features."""

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.methods.complex_ica.declaration import RHYTHMS, ComplexIcaSettings
from stillwave.results.features import Feature, WindowValues
from stillwave.signals.stft import band_frequencies, decibels


def features(windows: WindowValues, settings: ComplexIcaSettings) -> list[Feature]:
    """The components' delay fractions, weighted by their power in each condition and rhythm.

    `values` has `delay` and `surrogate`, as (frames, bands, 2). A rhythm in which the settings
    put no band is omitted, and one that the recording does not contain is NaN.
    """

    def pooled(powers: FloatArray, rhythm: str) -> float:
        bands = in_rhythm(windows.shared["frequencies"], rhythm)
        return float(delay_shares(powers[bands])) if bands.any() else np.nan

    def delayed_alpha(powers: FloatArray, frames: int) -> float:
        alpha = in_rhythm(windows.shared["frequencies"], "alpha")
        return float(decibels(powers[alpha, 0].mean() / frames)) if alpha.any() else np.nan

    asked = band_frequencies(settings.band, settings.window_seconds)
    rhythms = [name for name in RHYTHMS if name == "alpha" or in_rhythm(asked, name).any()]
    rows = []
    for condition, frames in windows.by_condition().items():
        delay = windows.values["delay"][frames].sum(axis=0, dtype=float)
        surrogate = windows.values["surrogate"][frames].sum(axis=0, dtype=float)
        fractions = {f"{name}_delay_share": pooled(delay, name) for name in rhythms}
        surrogate_fraction = pooled(surrogate, "alpha")
        fractions["alpha_surrogate_share"] = surrogate_fraction
        fractions["alpha_excess_share"] = fractions["alpha_delay_share"] - surrogate_fraction
        rows += [Feature(condition, name, value, "1") for name, value in fractions.items()]
        delayed = delayed_alpha(delay, len(frames))
        by_chance = delayed_alpha(surrogate, len(frames))
        rows.append(Feature(condition, "alpha_delayed_power", delayed, "dB"))
        rows.append(Feature(condition, "alpha_delayed_excess", delayed - by_chance, "dB"))
    return rows


def delay_shares(powers: FloatArray) -> FloatArray:
    """Pool the first axis. The last holds the components' delayed power, then all their power."""
    sums = powers.sum(axis=0, dtype=float)
    return np.asarray(sums[..., 0] / sums[..., 1])


def in_rhythm(frequencies: FloatArray, rhythm: str) -> BoolArray:
    low, high = RHYTHMS[rhythm]
    return (frequencies >= low) & (frequencies < high)
