"""Absolute limits, which hold however few the channels are and however many of them are bad."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.cleaning.neighbours import MIN_CHANNELS
from stillwave.recording.faults import Faults
from stillwave.recording.session import Session
from stillwave.signals.intervals import Interval, covering_starts, merge, touched
from stillwave.signals.spectrum import second_spectra
from stillwave.signals.stft import power
from stillwave.study.settings.cleaning import BadChannelSettings

TOP_HERTZ = 45
ALPHA_BINS = slice(6, 14)  # 7 to 14 Hz.
ALPHA_FLANKS = [3, 4, 5, 14, 15, 16]
NEARLY_ALL = 0.75
# As multiples of `max_microvolts`: the limit for local activity, and one that no blink reaches.
LOCAL_LIMIT, ANY_LIMIT = 2, 6
SILENT_MICROVOLTS = 1.0


@dataclass(frozen=True)
class Seconds:
    """Every second of a session. Except `starts` and `unusable`, arrays are (channels, seconds).

    `amplitude` is the standard deviation at 1 to 45 Hz, and `beside_alpha` is that without
    alpha. In an `unusable` second nearly every electrode fails, so it counts against none of them.
    """

    starts: IntArray
    length: int
    amplitude: FloatArray
    beside_alpha: FloatArray
    stuck: BoolArray
    clipped: BoolArray
    unusable: BoolArray

    def touching(self, intervals: Sequence[Interval]) -> BoolArray:
        return touched(self.starts, self.length, intervals)

    def centred_in(self, intervals: Sequence[Interval]) -> BoolArray:
        return touched(self.starts + self.length // 2, 1, intervals)

    def intervals(self, chosen: BoolArray) -> list[Interval]:
        return merge((int(start), int(start) + self.length) for start in self.starts[chosen])


def measure_seconds(
    session: Session, faults: Sequence[Faults], live: BoolArray, limit: float
) -> Seconds:
    """On a full cap, the amplitude is the smaller of that as recorded and median-referenced.

    Its alpha peak does not count there either: closed eyes can pass the limit at the back of the
    head, and the neighbours tell that from a fault.
    """
    length = round(session.rate)
    starts = covering_starts(session.timeline.segments, length)
    spectra = second_spectra(session.eeg, starts, session.rate, TOP_HERTZ)
    views = [power(spectra)]
    if live.sum() >= MIN_CHANNELS:
        parts = spectra.view(spectra.real.dtype)
        parts -= np.median(parts[live], axis=0)
        views.append(power(spectra))
        for view in views:
            flanks = view[..., ALPHA_FLANKS].mean(axis=2, keepdims=True)
            excess = view[..., ALPHA_BINS].mean(axis=2, keepdims=True) / np.maximum(flanks, 1e-20)
            view[..., ALPHA_BINS] /= np.maximum(excess / 2, 1)
    amplitude = np.sqrt(np.min([view.sum(axis=2) for view in views], axis=0))
    others = [np.delete(view, ALPHA_BINS, axis=2).sum(axis=2) for view in views]
    beside_alpha = np.sqrt(np.min(others, axis=0))
    stuck = np.array([touched(starts, length, channel.stuck) for channel in faults])
    clipped = np.array([touched(starts, length, channel.clipped) for channel in faults])
    failing = (stuck | clipped | (beside_alpha > limit))[live]
    unusable = failing.sum(axis=0) > NEARLY_ALL * live.sum()
    return Seconds(starts, length, amplitude, beside_alpha, stuck, clipped, unusable)


def broken_channels(
    seconds: Seconds, chosen: BoolArray, settings: BadChannelSettings
) -> dict[int, str]:
    """Those that clip or drop out in too many of the chosen seconds."""
    reasons = {}
    for kind, failing in {"drops out": seconds.stuck, "clips": seconds.clipped}.items():
        proportions = failing[:, chosen].mean(axis=1)
        for index in np.flatnonzero(proportions > settings.time_share):
            reasons[int(index)] = f"{kind} in {proportions[index]:.0%} of the seconds"
    return reasons


def high_amplitude_channels(
    seconds: Seconds, chosen: BoolArray, settings: BadChannelSettings
) -> dict[int, str]:
    amplitude, limit = seconds.amplitude[:, chosen], settings.max_microvolts
    proportions = (amplitude > LOCAL_LIMIT * limit).mean(axis=1)
    typical = np.median(amplitude, axis=1)
    reasons = {
        int(index): f"over {LOCAL_LIMIT * limit:g} µV for {proportions[index]:.0%} of the time"
        for index in np.flatnonzero(proportions > settings.time_share)
    }
    return reasons | {
        int(index): f"high amplitude: {typical[index]:.0f} µV in a typical second"
        for index in np.flatnonzero(typical > limit)
    }


def silent_channels(seconds: Seconds, chosen: BoolArray) -> dict[int, str]:
    """For a cap too sparse to predict them, on which none lies that near the reference."""
    typical = np.median(seconds.amplitude[:, chosen], axis=1)
    silent = typical < min(SILENT_MICROVOLTS, typical.max() / 5)
    return {int(index): "flat: almost no signal" for index in np.flatnonzero(silent)}
