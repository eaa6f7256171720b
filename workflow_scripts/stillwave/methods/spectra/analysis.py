"""One subject's sensor spectra."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.methods.alpha_features import (
    band_power,
    in_band,
    mean_power,
    pieces,
    power_unit,
    require_band,
    tell_pieces,
    write_spectrum,
)
from stillwave.methods.spectra.declaration import CLASSIC_BANDS, SpectraSettings
from stillwave.methods.spectra.features import classic_powers, features
from stillwave.methods.spectra.stop_bands import notches, pass_band
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.features import Map, WindowValues, write_channel_features, write_features
from stillwave.results.step import Step
from stillwave.signals.head import posterior
from stillwave.signals.spectrum import pieces_of, welch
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
    shared = {"frequencies": frequencies} | _filtered(eeg, frequencies, settings, step)
    windows = WindowValues(conditions, starts / eeg.rate, means, shared)
    places = eeg.places(windows.times, length / eeg.rate)
    tell_pieces(windows, settings, step.warn)
    write_features(step.folder, windows, places, partial(features, settings=settings))
    write_spectrum(step.folder, windows, "posterior", settings)
    maps = partial(_maps, densities, windows, settings)
    write_channel_features(step.folder, maps, places, eeg.channels, eeg.positions)


def _filtered(
    eeg: CleanEEG, frequencies: FloatArray, settings: SpectraSettings, step: Step
) -> dict[str, BoolArray]:
    """The frequencies that are `held` in every condition's pass band, and `notched` in any."""
    edges, stops = {}, []
    for condition in eeg.conditions:
        own = [(s.start, s.stop) for s in eeg.stretches if s.condition == condition]
        if max(stop - start for start, stop in own) >= eeg.rate:
            spectrum = welch(pieces_of(eeg.data, own), eeg.rate, 4)
            edges[condition] = pass_band(spectrum)
            stops += notches(spectrum, edges[condition][1])
    low = max((edge[0] for edge in edges.values()), default=0)
    high = min((edge[1] for edge in edges.values()), default=np.inf)
    held = in_band(frequencies, (low, high))
    notched = np.any([np.zeros_like(held), *(in_band(frequencies, s) for s in stops)], axis=0)
    fitted = in_band(frequencies, settings.aperiodic_band)
    holds = f"Filters have left about {max(low, 1):.0f} to {high:.0f} Hz of the data"
    narrow = [c for c, edge in edges.items() if not in_band(frequencies, edge)[fitted].all()]
    if 0 < len(narrow) < len(edges):
        holds += f' in "{narrow[0]}", which limits every condition'
    if narrow:
        step.warn(
            f"{holds}, so the 1/f background was fitted only within that. Its exponent cannot be "
            "compared with one from a wider band."
        )
    if not held.all():
        step.note(f"{holds}. A band that lies mostly outside has no power, and one partly, less.")
    if notched.any():
        listed = ", ".join(
            dict.fromkeys(f"{(a + b) / 2:.0f}" for a, b in stops if a < frequencies[-1])
        )
        step.note(f"Notches at {listed} Hz were bridged by a line, for power and the 1/f fit.")
    return {"held": held, "notched": notched}


def _maps(
    densities: FloatArray,
    windows: WindowValues,
    settings: SpectraSettings,
    chosen: IntArray | slice,
) -> Iterator[Map]:
    densities, windows = densities[:, chosen], windows.take(chosen)
    frequencies = windows.shared["frequencies"]
    for name, by_channel in classic_powers(densities, windows):
        powers = by_channel.T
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
