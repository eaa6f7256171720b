"""The few numbers from which a participant's page draws the cleaning."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.ica.decomposition import Decomposition
from stillwave.recording.session import Session
from stillwave.signals.intervals import spread, window_starts
from stillwave.signals.stft import decibels, mean_density
from stillwave.study.settings.cleaning import MIN_TO_AVERAGE

EXCERPT_SECONDS = 10
SHOWN_CHANNELS = 16
MAX_STEPS = 900


def _frequencies(rate: float) -> FloatArray:
    return np.arange(2.0, min(100, rate / 2 - 1) + 1)


def save_recorded_spectrum(
    folder: Path, session: str, segments: Sequence[FloatArray], rate: float
) -> None:
    """Keep the spectrum from before the filter, which is about to overwrite the data."""
    density = decibels(mean_density(segments, _frequencies(rate), rate))
    np.save(folder / f"ses-{session}_recorded_spectrum.npy", density)


def save_overview(
    prepared: Path,
    folder: Path,
    before: Session,
    after: Session,
    good: BoolArray,
    ica: Decomposition,
) -> None:
    """Excerpts and spectra before and after, both against the mean of the good channels.

    A single channel is shown as recorded.
    """
    kept = [before.channels.index(name) for name in after.channels]

    def views(samples: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        old, new = before.eeg[:, samples], after.eeg[:, samples]
        sources = ica.unmixing.astype(np.float32) @ old
        if len(good) == 1:
            return old, new, sources
        return old[kept] - old[good].mean(axis=0), new - new[good[kept]].mean(axis=0), sources

    length = round(before.rate)
    starts = window_starts(before.timeline.clean_segments(), length, length)
    starts = starts[spread(len(starts), 200)] if len(starts) else np.zeros(1, int)
    frequencies = _frequencies(before.rate)
    sample = views((starts[:, None] + np.arange(length)).ravel())
    spectra = [decibels(mean_density([view], frequencies, before.rate)) for view in sample]
    recorded = np.load(prepared / f"ses-{before.name}_recorded_spectrum.npy")[kept]

    # Show a place where the cleaning did much.
    change = (sample[0] - sample[1])[good[kept]].reshape(-1, len(starts), length).var(axis=(0, 2))
    busiest = starts[change.argmax()]
    begin, end = next(s for s in before.timeline.segments if s[0] <= busiest < s[1])
    first = max(begin, min(busiest - 4 * length, end - EXCERPT_SECONDS * length))
    excerpt = np.arange(first, min(first + EXCERPT_SECONDS * length, end), max(1, length // 128))
    front_to_back = np.argsort(-after.positions[:, 1], kind="stable")
    shown = front_to_back[spread(len(front_to_back), SHOWN_CHANNELS)]
    old, new, sources = views(excerpt)
    np.savez(
        folder / f"ses-{before.name}_overview.npz",
        channels=before.channels,
        positions=before.positions,
        good=good,
        shown=np.array(after.channels)[shown],
        times=(excerpt - first) / before.rate,
        traces=[old[shown], new[shown]],
        frequencies=frequencies,
        spectra=[recorded, *spectra[:2]],
        component_maps=ica.mixing - ica.mixing[good].mean(axis=0),
        component_spectra=spectra[2],
        component_courses=sources,
        amplitudes=_amplitudes(before, after, good, kept),
    )


def _amplitudes(before: Session, after: Session, good: BoolArray, kept: list[int]) -> FloatArray:
    """(before and after, channels, steps) in µV, over the segments laid end to end."""
    samples = np.concatenate([np.arange(s.start, s.stop) for s in before.timeline.stretches])
    steps = np.array_split(samples, min(MAX_STEPS, 1 + int(len(samples) / before.rate)))
    amplitudes = np.full((2, len(good), len(steps)), np.nan, np.float32)
    for index, step in enumerate(steps):
        old, new = before.eeg[:, step], after.eeg[:, step]
        if good.sum() >= MIN_TO_AVERAGE:
            old, new = old - old[good].mean(axis=0), new - new[good[kept]].mean(axis=0)
        amplitudes[0, :, index], amplitudes[1, kept, index] = old.std(axis=1), new.std(axis=1)
    return amplitudes
