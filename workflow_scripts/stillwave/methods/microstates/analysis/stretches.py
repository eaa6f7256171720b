"""The stretches that stay in one class, and their microstates."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.methods.microstates.analysis.epochs import Epochs
from stillwave.methods.microstates.declaration import CLASSES, MicrostatesSettings
from stillwave.methods.microstates.regions import local_average, mean_distance_from_cz, within
from stillwave.methods.microstates.segmentation import (
    Peaks,
    Segments,
    extremes_of,
    find_extremes,
    global_field_power,
    local_maxima,
    segment,
)
from stillwave.methods.microstates.wavelets import RATE, alpha_detail, alpha_power_in_windows
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.signals.intervals import runs, window_starts
from stillwave.signals.surrogates import phase_randomised

SURROGATES = 5
RADII = (0.5, 0.7, 1.0, 1.5, 2.0)
LENGTH_SHARES = (0.5, 0.625, 0.75, 0.875)


@dataclass(frozen=True)
class SteadyStretch:
    """It begins at the sample `start`, in the epoch `epoch`, in which no other begins."""

    start: int
    epoch: int
    condition: str
    alpha_class: str


@dataclass(frozen=True)
class Variant:
    """A way to segment: of the `recorded` or the `surrogate` signal, its first `seconds`."""

    signal: str
    sites: str
    radius: float
    seconds: float


def variants(settings: MicrostatesSettings) -> list[Variant]:
    """The settings' own, its surrogate, and then those that differ from the first in one way."""
    sites, radius, seconds = settings.sites, settings.radius, settings.stretch_seconds
    listed = [Variant(signal, sites, radius, seconds) for signal in ("recorded", "surrogate")]
    listed += [Variant("recorded", other, radius, seconds) for other in ("both", "maximum")]
    listed += [Variant("recorded", sites, other, seconds) for other in RADII]
    listed += [Variant("recorded", sites, radius, share * seconds) for share in LENGTH_SHARES]
    return list(dict.fromkeys(listed))


def steady_stretches(
    epochs: Epochs, classes: IntArray, certainty: FloatArray, settings: MicrostatesSettings
) -> list[SteadyStretch]:
    """Cut each unbroken run of epochs of one class into stretches, and list them by time."""
    length = round(settings.stretch_seconds * RATE)
    found: dict[tuple[str, str], list[tuple[float, SteadyStretch]]] = {}
    for home in np.unique(epochs.homes):
        own = np.flatnonzero(epochs.homes == home)
        condition, origin = str(epochs.conditions[own[0]]), int(epochs.starts[own[0]])
        for index, name in enumerate(CLASSES):
            spans = [(a * epochs.length, b * epochs.length) for a, b in runs(classes[own] == index)]
            for start in window_starts(spans, length, length).tolist():
                covered = own[start // epochs.length : (start + length - 1) // epochs.length + 1]
                stretch = SteadyStretch(origin + start, int(covered[0]), condition, name)
                found.setdefault((condition, name), []).append((certainty[covered].mean(), stretch))
    kept = [
        stretch
        for rated in found.values()
        for _, stretch in sorted(rated, key=lambda pair: -pair[0])[: settings.max_stretches]
    ]
    return sorted(kept, key=lambda stretch: stretch.start)


def segment_stretches(
    eeg: CleanEEG, stretches: list[SteadyStretch], settings: MicrostatesSettings, seed: int
) -> dict[Variant, list[Segments]]:
    """The segments of each stretch, in each of the `variants`."""
    rng = np.random.default_rng(seed)
    dn = mean_distance_from_cz(eeg.positions)
    neighbours = local_average(eeg.positions, settings.smoothing_degrees)
    peaks: dict[str, list[Peaks]] = {"recorded": [], "surrogate": []}
    for stretch in stretches:
        data = _samples(eeg, stretch, settings)
        # The wavelet's aliasing adds peaks of its own, so the surrogate must pass through it too.
        for name, signal in {"recorded": data, "surrogate": phase_randomised(data, rng)}.items():
            peaks[name].append(_peaks(signal, neighbours, settings))
    segments = {}
    for variant in variants(settings):
        near = within(eeg.positions, variant.radius * dn)
        segments[variant] = [
            segment(own.until(variant.seconds), near, maximum_only=variant.sites == "maximum")
            for own in peaks[variant.signal]
        ]
    return segments


def chance_counts(
    eeg: CleanEEG, stretches: list[SteadyStretch], settings: MicrostatesSettings, seed: int
) -> FloatArray:
    """Each stretch's mean number of microstates in several surrogates."""
    rng = np.random.default_rng([seed, SURROGATES])
    neighbours = local_average(eeg.positions, settings.smoothing_degrees)
    near = within(eeg.positions, settings.radius * mean_distance_from_cz(eeg.positions))

    def count(data: FloatArray) -> int:
        peaks = _peaks(phase_randomised(data, rng), neighbours, settings)
        return len(segment(peaks, near, maximum_only=settings.sites == "maximum").starts)

    samples = (_samples(eeg, stretch, settings) for stretch in stretches)
    return np.array([np.mean([count(data) for _ in range(SURROGATES)]) for data in samples])


def _samples(eeg: CleanEEG, stretch: SteadyStretch, settings: MicrostatesSettings) -> FloatArray:
    return eeg.data[:, stretch.start : stretch.start + round(settings.stretch_seconds * RATE)]


def _peaks(data: FloatArray, neighbours: FloatArray, settings: MicrostatesSettings) -> Peaks:
    alpha = alpha_detail(data)
    if not settings.transform_each_map:
        return find_extremes(alpha, RATE, neighbours, window_seconds=settings.map_seconds)
    times = local_maxima(global_field_power(alpha)) / RATE
    maps = alpha_power_in_windows(data, times, settings.map_seconds)
    return extremes_of(maps, times, data.shape[1] / RATE, neighbours)
