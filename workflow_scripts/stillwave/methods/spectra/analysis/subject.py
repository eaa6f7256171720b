"""One participant's sensor spectra."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.methods.alpha_features import (
    band_power,
    blocks,
    mean_power,
    power_unit,
    report_missed_peaks,
    require_band,
    warn_of_short_conditions,
    write_spectrum,
)
from stillwave.methods.held_frequencies import Held
from stillwave.methods.spectra.analysis.bands import band_weights
from stillwave.methods.spectra.analysis.regions import region_electrodes, two_sides
from stillwave.methods.spectra.declaration import SpectraSettings
from stillwave.methods.spectra.features import aperiodic_bins, background, features
from stillwave.recording.subject import Subject
from stillwave.results.features import Map, WindowValues, write_channel_features, write_features
from stillwave.results.step import Step
from stillwave.signals.head import posterior
from stillwave.signals.stft import band_frequencies, band_stft, in_band, power, taper

VAN_ENGEN_ALPHA = (8.0, 12.0)


def analyse(subject: Subject, settings: SpectraSettings, step: Step) -> None:
    eeg = subject.eeg.long_enough(settings.window_seconds, step.warn)
    held = Held.of(eeg)
    live = eeg.live
    frequencies = _frequencies(eeg.rate, held, settings)
    length = round(settings.window_seconds * eeg.rate)
    starts, conditions = eeg.windows(length, length // 2)
    densities = power(band_stft(eeg.data, starts, taper("hann", length), frequencies, eeg.rate))

    spectra = {"posterior": densities[posterior(eeg.positions)].mean(axis=0)}
    shared = {"frequencies": frequencies} | _filtered(held, frequencies, settings, step)
    windows = WindowValues(conditions, starts / eeg.rate, spectra, shared)
    powers = densities @ band_weights(windows, held, settings, step).astype(densities.dtype)
    by_region = _means(powers, region_electrodes(eeg, live, settings, step))
    sides = _means(powers, two_sides(eeg, live, settings.asymmetry, step))
    alpha = sides[..., settings.band_names.index("alpha")]
    by_band = {"powers": by_region[..., :-1], "totals": by_region[..., -1], "sides": alpha}
    windows = replace(windows, values=spectra | by_band)

    places = eeg.places(windows.times, length / eeg.rate)
    warn_of_short_conditions(windows, settings, step.warn)
    report_missed_peaks(windows, "posterior", places, settings, step)
    write_features(step.folder, windows, places, partial(features, settings=settings))
    write_spectrum(step.folder, windows, "posterior", settings)

    def maps(indices: IntArray | slice) -> Iterator[Map]:
        chosen = windows.take(indices)
        channel_maps = _maps(densities[:, indices], powers[:, indices], chosen, settings)
        for condition, feature, values, unit in channel_maps:
            yield condition, feature, np.where(live, values, np.nan), unit
        yield from _normalised_alpha(densities[:, indices], chosen)

    write_channel_features(step.folder, maps, places, eeg.channels, eeg.positions)


def _frequencies(rate: float, held: Held, settings: SpectraSettings) -> FloatArray:
    """All that any feature may read, wherever the alpha peak turns out to be."""
    needed = (*settings.band, *settings.aperiodic_band)
    require_band(rate, (min(needed), max(needed)))
    peaks = settings.peak_band[0] - 1, settings.peak_band[1] + 1
    wanted = [settings.edges(name, peak) for name in settings.band_names for peak in peaks]
    edges = np.clip([*wanted, settings.total_band], 1e-3, held.top)
    band = min(edges.min(), *needed), max(edges.max(), *needed)
    return band_frequencies(band, settings.window_seconds)


def _means(powers: FloatArray, regions: Sequence[IntArray]) -> FloatArray:
    """From (channels, windows, bands) to (windows, regions, bands). NaN without electrodes."""
    means = [
        powers[region].mean(axis=0) if region.size else powers[0] * np.nan for region in regions
    ]
    return np.stack(means, axis=1)


def _filtered(
    held: Held, frequencies: FloatArray, settings: SpectraSettings, step: Step
) -> dict[str, BoolArray]:
    """The frequencies that are `held` in every condition's pass band, and `notched` in any."""
    passed = in_band(frequencies, held.band)
    notched = held.notched(frequencies)
    fitted = frequencies[in_band(frequencies, settings.aperiodic_band)]
    passband = held.words
    narrow = [c for c, edges in held.edges.items() if not in_band(fitted, edges).all()]
    if 0 < len(narrow) < len(held.edges):
        passband += f' in "{narrow[0]}", and the same limits were applied to every condition'
    if not aperiodic_bins(frequencies, passed, settings).any():
        step.warn(
            f"{passband}. This covers too little of aperiodic_band, so the 1/f features are n/a. "
            "To fit the remaining range, narrow spectra.aperiodic_band."
        )
    elif narrow:
        step.warn(
            f"{passband}. The 1/f background was fitted only within that range, so its exponent "
            "cannot be compared with one that was fitted over a wider range."
        )
    if not passed.all():
        step.note(
            f"{passband}. Power is underestimated in any band that extends beyond this range."
        )
    if notched.any():
        centres = (f"{(a + b) / 2:.0f}" for a, b in held.notches if a < frequencies[-1])
        listed = ", ".join(dict.fromkeys(centres))
        step.note(
            f"The PSD was interpolated across the notch filter at {listed} Hz before band power "
            "and the 1/f fit were computed."
        )
    return {"held": passed, "notched": notched}


def _maps(
    densities: FloatArray, powers: FloatArray, windows: WindowValues, settings: SpectraSettings
) -> Iterator[Map]:
    for condition, indices in blocks(windows, settings).items():
        by_block = np.array([powers[:, block].mean(axis=1, dtype=float) for block in indices])
        levels = mean_power(by_block, settings).T
        for name, level in zip(settings.band_names, levels[:-1], strict=True):
            yield condition, f"{name}_power", level, power_unit(settings)
        fits = [
            background(densities[:, block].mean(axis=1), windows, settings) for block in indices
        ]
        offset, exponent = np.mean(fits, axis=0)
        yield condition, "aperiodic_exponent", exponent, "1"
        yield condition, "aperiodic_offset", 10 * offset, "dB"


def _normalised_alpha(densities: FloatArray, windows: WindowValues) -> Iterator[Map]:
    """The thesis does not say how. Here, 1 is the mean over all electrodes and conditions."""
    powers = band_power(densities, windows.shared["frequencies"], VAN_ENGEN_ALPHA)
    means = {
        condition: powers[:, indices].mean(axis=1)
        for condition, indices in windows.by_condition().items()
    }
    for condition, mean in means.items():
        yield condition, "normalised_alpha", mean / np.mean(list(means.values())), "1"
