"""One participant's connectivity.

Both measures are taken across epochs, and depend on how many there are. So they are estimated in
blocks that all have the same number, and the blocks are averaged. A Hann window all but ignores
an epoch's ends, so the epochs are laid out several times, each shifted a little further.
"""

import logging
import math
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from mne_connectivity import spectral_connectivity_epochs

from stillwave.arrays import BoolArray, FloatArray, IntArray, TextArray
from stillwave.errors import NotApplicable
from stillwave.methods.connectivity.declaration import ConnectivitySettings
from stillwave.methods.connectivity.features import GRIDS, features
from stillwave.methods.held_frequencies import Held, bins_of
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.subject import Subject
from stillwave.results.features import (
    FEATURE_COLUMNS,
    Map,
    WindowValues,
    write_channel_features,
    write_features,
)
from stillwave.results.step import Step
from stillwave.results.tables import Column, write_table
from stillwave.signals.intervals import window_starts
from stillwave.signals.stft import in_band

PAIR_COLUMNS = {
    "condition": FEATURE_COLUMNS["condition"],
    "channel": Column("The first electrode of the pair"),
    "other": Column("The second electrode. Each pair has one row per condition"),
}
BAND_COLUMNS = {
    "band": Column("The band's name, with which its features' names begin"),
    "low": Column("Its lower edge", float, "Hz"),
    "high": Column("Its upper edge", float, "Hz"),
}


def analyse(subject: Subject, settings: ConnectivitySettings, step: Step) -> None:
    eeg = subject.eeg
    live = np.flatnonzero(eeg.live)
    length = round(settings.epoch_seconds * eeg.rate)
    if min(len(live), eeg.rank) < 2:
        raise NotApplicable("Connectivity needs two independent electrodes, and the data has one.")
    blocks, conditions = _blocks(eeg, length, settings.piece_epochs, step)
    bins = _bins(eeg, length, settings, step)
    names = list(settings.labels())
    pairs = np.triu_indices(len(live), 1)

    by_channel = np.full((len(blocks), len(names), len(eeg.channels)), np.nan)
    by_pair: dict[str, FloatArray] = defaultdict(lambda: np.zeros((len(names), len(pairs[0]))))
    for starts, condition, means in zip(blocks, conditions, by_channel, strict=True):
        epochs = np.array([eeg.data[live, start : start + length] for start in starts], float)
        coupling = _coupling(epochs, eeg.rate, pairs, bins)
        by_pair[str(condition)] += coupling / np.sum(conditions == condition)
        for mean, values in zip(means, coupling, strict=True):
            mean[live] = sum(np.bincount(end, values, len(live)) for end in pairs) / (len(live) - 1)

    overall = dict(zip(names, by_channel[..., live].mean(axis=2).T, strict=True))
    windows = WindowValues(conditions, blocks[:, 0] / eeg.rate, overall, {})
    first, last = (eeg.places(blocks[:, end] / eeg.rate, length / eeg.rate) for end in (0, -1))
    places = replace(first, stops=last.stops)
    write_features(step.folder, windows, places, partial(features, settings=settings))

    def maps(chosen: IntArray | slice) -> Iterator[Map]:
        for condition, indices in windows.take(chosen).by_condition().items():
            for name, mean in zip(names, by_channel[chosen][indices].mean(axis=0), strict=True):
                yield condition, name, mean, "1"

    write_channel_features(step.folder, maps, places, eeg.channels, eeg.positions)
    one, other = np.array(eeg.channels)[live][np.array(pairs)]
    matrices = pd.concat(
        pd.DataFrame(values.T.round(6), columns=names).assign(
            condition=condition, channel=one, other=other
        )
        for condition, values in sorted(by_pair.items())
    )
    columns = {name: Column(label, float, "1") for name, label in settings.labels().items()}
    write_table(step.folder / "matrix.tsv", matrices, PAIR_COLUMNS | columns)
    bands = [
        {"band": name, "low": low, "high": high} for name, (low, high) in settings.all_bands.items()
    ]
    write_table(step.folder / "bands.tsv", bands, BAND_COLUMNS)


def _blocks(eeg: CleanEEG, length: int, size: int, step: Step) -> tuple[IntArray, TextArray]:
    """The first samples as (blocks, epochs), and each block's condition.

    A grid's blocks overlap by at least half. Epochs of one block never overlap, since the debiased
    wPLI takes them for independent.
    """
    grids = [_runs(eeg, length, size, grid * length // GRIDS) for grid in range(GRIDS)]
    in_order = sorted(
        (starts[first : first + size], condition)
        for runs in grids
        for condition, starts in runs
        for first in _first_epochs(len(starts), size)
    )
    needs = f"{size} clean epochs of {length / eeg.rate:.3g} s in one file"
    if not in_order:
        raise NotApplicable(
            f"No condition has {needs}. Lower connectivity.piece_epochs or "
            "connectivity.epoch_seconds."
        )
    blocks, conditions = map(np.array, zip(*in_order, strict=True))
    for name in sorted(set(eeg.conditions) - set(conditions)):
        step.warn(f'"{name}" was excluded, because it does not have {needs}.')
    if unused := sum(len(starts) for _, starts in grids[0] if len(starts) < size):
        step.note(
            f"Short segments had too few epochs for a block of {size}. Epochs unused: {unused}."
        )
    return blocks, conditions


def _runs(eeg: CleanEEG, length: int, size: int, shift: int) -> list[tuple[str, list[int]]]:
    """Each segment's condition and its epochs' first samples, from `shift` samples in.

    The segments of a file that are too short for a block pool their epochs.
    """
    runs: dict[tuple[str, str, str, int | None], list[int]] = defaultdict(list)
    for segment in eeg.stretches:
        starts = window_starts([(segment.start + shift, segment.stop)], length, length)
        alone = segment.start if len(starts) >= size else None
        runs[segment.condition, segment.session, segment.file, alone] += starts.tolist()
    return [(key[0], starts) for key, starts in runs.items()]


def _first_epochs(epochs: int, size: int) -> list[int]:
    """Where the blocks of a run begin."""
    spare = epochs - size
    if spare < 0:
        return []
    count = math.ceil(2 * spare / size) + 1
    return [round(first) for first in np.linspace(0, spare, count)]


def _bins(eeg: CleanEEG, length: int, settings: ConnectivitySettings, step: Step) -> BoolArray:
    """(bands, an epoch's frequencies). Line noise left in a notch has a steady lag."""
    held = Held.of(eeg)
    frequencies = np.arange(length // 2 + 1) / settings.epoch_seconds
    usable = in_band(frequencies, held.band) & ~held.notched(frequencies)
    bins = np.array(
        [
            bins_of(frequencies, band) & usable & held.measurable(name, band, step)
            for name, band in settings.all_bands.items()
        ]
    )
    if not bins.any():
        raise NotApplicable(f"{held.words}, so no band can be measured.")
    return bins


def _coupling(
    epochs: FloatArray, rate: float, pairs: tuple[IntArray, ...], bins: BoolArray
) -> FloatArray:
    """(features, pairs): each band's debiased wPLI, then its absolute imaginary coherence."""
    lowest, highest = np.flatnonzero(bins.any(axis=0))[[0, -1]]
    fmin, fmax = np.array([lowest - 0.5, highest + 0.5]) * rate / epochs.shape[-1]
    with _allowing_few_cycles():
        estimates = spectral_connectivity_epochs(
            epochs,
            method=["wpli2_debiased", "imcoh"],
            indices=pairs,
            sfreq=rate,
            mode="fourier",
            fmin=fmin,
            fmax=fmax,
            verbose="warning",
        )
    counts = bins.sum(axis=1, keepdims=True)
    weights = bins[:, lowest : highest + 1] / np.where(counts, counts, np.nan)
    wpli, coherency = (weights @ estimate.get_data().T for estimate in estimates)
    return np.vstack([wpli, np.abs(coherency)])


@contextmanager
def _allowing_few_cycles() -> Iterator[None]:
    """The report says once that delta is imprecise. MNE would warn for every block."""

    def is_news(record: logging.LogRecord) -> bool:
        return not record.getMessage().startswith("fmin=")

    logging.getLogger("mne").addFilter(is_news)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "fmin=.*cycles")
        yield
    logging.getLogger("mne").removeFilter(is_news)
