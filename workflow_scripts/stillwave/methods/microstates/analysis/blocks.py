"""The blocks (`stretch` in settings and tables) that stay in one class, and their microstates."""

from dataclasses import dataclass, replace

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
LENGTH_FRACTIONS = (0.5, 0.625, 0.75, 0.875)


@dataclass(frozen=True)
class SteadyBlock:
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
    """That of the settings, its surrogate, and then those that differ from it in one way."""
    main = Variant("recorded", settings.sites, settings.radius, settings.stretch_seconds)
    listed = [main, replace(main, signal="surrogate")]
    listed += [replace(main, sites=sites) for sites in ("both", "maximum")]
    listed += [replace(main, radius=radius) for radius in RADII]
    listed += [replace(main, seconds=fraction * main.seconds) for fraction in LENGTH_FRACTIONS]
    return list(dict.fromkeys(listed))


def steady_blocks(
    epochs: Epochs, classes: IntArray, certainty: FloatArray, settings: MicrostatesSettings
) -> list[SteadyBlock]:
    """Cut each unbroken run of epochs of one class into blocks, and list them by time."""
    length = round(settings.stretch_seconds * RATE)
    candidates: dict[tuple[str, str], list[tuple[float, SteadyBlock]]] = {}
    for clean_segment in np.unique(epochs.clean_segments):
        inside = np.flatnonzero(epochs.clean_segments == clean_segment)
        condition = str(epochs.conditions[inside[0]])
        origin = int(epochs.starts[inside[0]])
        for index, name in enumerate(CLASSES):
            epoch_runs = runs(classes[inside] == index)
            spans = [(first * epochs.length, stop * epochs.length) for first, stop in epoch_runs]
            for start in window_starts(spans, length, length).tolist():
                covered = inside[start // epochs.length : (start + length - 1) // epochs.length + 1]
                block = SteadyBlock(origin + start, int(covered[0]), condition, name)
                membership = certainty[covered].mean()
                candidates.setdefault((condition, name), []).append((membership, block))
    kept = [
        block
        for rated in candidates.values()
        for _, block in sorted(rated, key=lambda pair: -pair[0])[: settings.max_stretches]
    ]
    return sorted(kept, key=lambda block: block.start)


def segment_blocks(
    eeg: CleanEEG, blocks: list[SteadyBlock], settings: MicrostatesSettings, seed: int
) -> dict[Variant, list[Segments]]:
    """The microstates of each block, in each of the `variants`."""
    rng = np.random.default_rng(seed)
    dn = mean_distance_from_cz(eeg.positions)
    neighbours = local_average(eeg.positions, settings.smoothing_degrees)
    peaks: dict[str, list[Peaks]] = {"recorded": [], "surrogate": []}
    for block in blocks:
        data = _samples(eeg, block, settings)
        # The wavelet's aliasing adds peaks of its own, so the surrogate must pass through it too.
        for name, signal in {"recorded": data, "surrogate": phase_randomised(data, rng)}.items():
            peaks[name].append(_peaks(signal, neighbours, settings))
    segments = {}
    for variant in variants(settings):
        near = within(eeg.positions, variant.radius * dn)
        maximum_only = variant.sites == "maximum"
        segments[variant] = [
            segment(block_peaks.until(variant.seconds), near, maximum_only=maximum_only)
            for block_peaks in peaks[variant.signal]
        ]
    return segments


def chance_counts(
    eeg: CleanEEG, blocks: list[SteadyBlock], settings: MicrostatesSettings, seed: int
) -> FloatArray:
    """Each block's mean number of microstates in several surrogates."""
    rng = np.random.default_rng([seed, SURROGATES])
    neighbours = local_average(eeg.positions, settings.smoothing_degrees)
    near = within(eeg.positions, settings.radius * mean_distance_from_cz(eeg.positions))

    def count(data: FloatArray) -> int:
        peaks = _peaks(phase_randomised(data, rng), neighbours, settings)
        return len(segment(peaks, near, maximum_only=settings.sites == "maximum").starts)

    samples = (_samples(eeg, block, settings) for block in blocks)
    return np.array([np.mean([count(data) for _ in range(SURROGATES)]) for data in samples])


def _samples(eeg: CleanEEG, block: SteadyBlock, settings: MicrostatesSettings) -> FloatArray:
    return eeg.data[:, block.start : block.start + round(settings.stretch_seconds * RATE)]


def _peaks(data: FloatArray, neighbours: FloatArray, settings: MicrostatesSettings) -> Peaks:
    alpha = alpha_detail(data)
    if not settings.transform_each_map:
        return find_extremes(alpha, RATE, neighbours, window_seconds=settings.map_seconds)
    times = local_maxima(global_field_power(alpha)) / RATE
    maps = alpha_power_in_windows(data, times, settings.map_seconds)
    return extremes_of(maps, times, data.shape[1] / RATE, neighbours)
