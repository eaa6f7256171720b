"""From the components' power in a set of frames to this method's features."""

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.methods.complex_ica.declaration import RHYTHMS, ComplexIcaSettings
from stillwave.results.features import Feature, WindowValues
from stillwave.signals.stft import band_frequencies, decibels


def features(windows: WindowValues, settings: ComplexIcaSettings) -> list[Feature]:
    """The components' delay shares, weighted by their power in each condition and rhythm.

    `values` has `delay` and `surrogate`, as (frames, bands, 2). A rhythm in which the settings
    put no band is left out, and one that the recording does not hold is NaN.
    """

    def pooled(powers: FloatArray, rhythm: str) -> float:
        bands = in_rhythm(windows.shared["frequencies"], rhythm)
        return float(delay_shares(powers[bands])) if bands.any() else np.nan

    asked = band_frequencies(settings.band, settings.window_seconds)
    rhythms = [name for name in RHYTHMS if name == "alpha" or in_rhythm(asked, name).any()]
    found = []
    for condition, own in windows.by_condition().items():
        delay, surrogate = (
            windows.values[kind][own].sum(axis=0, dtype=float) for kind in ("delay", "surrogate")
        )
        shares = {f"{name}_delay_share": pooled(delay, name) for name in rhythms}
        shares["alpha_surrogate_share"] = pooled(surrogate, "alpha")
        shares["alpha_excess_share"] = shares["alpha_delay_share"] - shares["alpha_surrogate_share"]
        found += [Feature(condition, name, share, "1") for name, share in shares.items()]
        alpha = in_rhythm(windows.shared["frequencies"], "alpha")
        delayed, by_chance = (
            float(decibels(powers[alpha, 0].mean() / len(own))) if alpha.any() else np.nan
            for powers in (delay, surrogate)
        )
        found.append(Feature(condition, "alpha_delayed_power", delayed, "dB"))
        found.append(Feature(condition, "alpha_delayed_excess", delayed - by_chance, "dB"))
    return found


def delay_shares(powers: FloatArray) -> FloatArray:
    """Pool the first axis. The last holds the components' delayed power, then all their power."""
    sums = powers.sum(axis=0, dtype=float)
    return np.asarray(sums[..., 0] / sums[..., 1])


def in_rhythm(frequencies: FloatArray, rhythm: str) -> BoolArray:
    low, high = RHYTHMS[rhythm]
    return (frequencies >= low) & (frequencies < high)
