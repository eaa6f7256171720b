"""Clean EEG in windows of one length, band and rate, for measures that depend on all three."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray, TextArray
from stillwave.errors import NotApplicable
from stillwave.methods.fixed_rate_settings import FixedRateSettings
from stillwave.methods.held_frequencies import Held
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.features import Places
from stillwave.results.step import Messages
from stillwave.signals.filters import band_kernel, filter_stretch, resample, resampling_ratio

MIN_HELD = 0.9


@dataclass(frozen=True)
class Windows:
    """`data` is (windows, channels, samples), and `times` are their starts in the clean EEG."""

    data: FloatArray
    conditions: TextArray
    times: FloatArray
    places: Places


def fixed_rate_windows(eeg: CleanEEG, settings: FixedRateSettings, messages: Messages) -> Windows:
    """Each clean segment is resampled and filtered separately, and cut without overlap."""
    eeg = eeg.long_enough(settings.window_seconds, messages.warn)
    length = round(settings.window_seconds * eeg.rate)
    starts, conditions = eeg.windows(length, length)
    if reason := Held.of(eeg).lack(settings.band, MIN_HELD):
        low, high = settings.band
        raise NotApplicable(
            f"{reason} This method needs {low:g} to {high:g} Hz. Narrow its `band` setting."
        )

    ratio = resampling_ratio(eeg.rate, settings.rate)
    kernel = band_kernel(settings.rate, *settings.band)
    samples = np.arange(round(settings.window_seconds * settings.rate))
    parts = []
    for segment in eeg.stretches:
        if count := (segment.stop - segment.start) // length:
            part = resample(eeg.data[:, segment.start : segment.stop], ratio)
            part = filter_stretch(part, kernel)
            firsts = np.round(np.arange(count) * length * float(ratio)).astype(int)
            firsts = np.minimum(firsts, part.shape[1] - samples.size)
            parts.append(part[:, firsts[:, None] + samples].swapaxes(0, 1))
    times = starts / eeg.rate
    return Windows(np.concatenate(parts), conditions, times, eeg.places(times, length / eeg.rate))
