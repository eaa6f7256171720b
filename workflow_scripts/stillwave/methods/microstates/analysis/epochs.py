"""From clean EEG to the alpha ratio and the alpha map of every epoch."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from stillwave.arrays import FloatArray, IntArray, TextArray
from stillwave.methods.microstates.declaration import MicrostatesSettings
from stillwave.methods.microstates.regions import local_reference
from stillwave.methods.microstates.wavelets import RATE, alpha_detail, alpha_ratio, mean_square
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.signals.filters import band_kernel, filter_stretch, resample, resampling_ratio

SAMPLES_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Epochs:
    """`ratios` and `maps` are (epochs, channels), and each map has length 1.

    `clean_segments` says in which of `eeg.stretches` each epoch lies.
    """

    starts: IntArray
    length: int
    conditions: TextArray
    clean_segments: IntArray
    ratios: FloatArray
    maps: FloatArray


def at_wavelet_rate(eeg: CleanEEG, band: tuple[float, float]) -> CleanEEG:
    """The clean segments, resampled and filtered, with the channels from front to back.

    Electrodes with the same neighbours tie for an extreme, and the first of them wins. A fixed
    order keeps that from depending on the file.
    """
    order = np.lexsort((np.array(eeg.channels), eeg.positions[:, 0], -eeg.positions[:, 1]))
    ratio = resampling_ratio(eeg.rate, RATE)
    kernel = band_kernel(RATE, *band)
    data = np.zeros((len(order), int(eeg.data.shape[1] * ratio)), np.float32)
    stretches = []
    for old in sorted(eeg.stretches, key=lambda stretch: stretch.start):
        new = replace(old, start=int(old.start * ratio), stop=int(old.stop * ratio))
        stretches.append(new)
        if new.stop - new.start < RATE:  # Shorter than any epoch.
            continue
        step = max(1, SAMPLES_AT_ONCE // (old.stop - old.start))
        for first in range(0, len(order), step):
            rows = slice(first, first + step)
            part = resample(eeg.data[order[rows], old.start : old.stop], ratio)
            data[rows, new.start : new.stop] = filter_stretch(
                part[:, : new.stop - new.start], kernel
            )
    channels = [eeg.channels[index] for index in order]
    return CleanEEG(data, RATE, channels, eeg.positions[order], eeg.rank, stretches, [], [])


def measure_epochs(eeg: CleanEEG, settings: MicrostatesSettings) -> Epochs:
    """`eeg` comes from `at_wavelet_rate`. Each epoch is transformed by itself."""
    length = round(settings.epoch_seconds * RATE)
    starts, conditions = eeg.windows(length, length)
    frames = sliding_window_view(eeg.data, length, axis=1).swapaxes(0, 1)
    reference = local_reference(eeg.positions).astype(np.float32)
    ratios, powers = np.empty((2, len(starts), len(eeg.channels)))
    step = max(1, SAMPLES_AT_ONCE // frames[0].size)
    for first in range(0, len(starts), step):
        batch = slice(first, first + step)
        data = frames[starts[batch]]
        alpha = alpha_detail(data)
        ratios[batch] = alpha_ratio(data, alpha)
        powers[batch] = mean_square(reference @ alpha if settings.local_reference else alpha)
    maps = powers / np.maximum(np.linalg.norm(powers, axis=1, keepdims=True), 1e-30)
    onsets = [segment.start for segment in eeg.stretches]
    clean_segments = np.searchsorted(onsets, starts, "right") - 1
    return Epochs(starts, length, conditions, clean_segments, ratios, maps)
