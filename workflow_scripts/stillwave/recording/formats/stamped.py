"""Samples that came with time stamps or a counter, put on the device's clock."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import mne
import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.errors import UnusableData
from stillwave.recording.clock import Clock
from stillwave.recording.events import Event
from stillwave.recording.formats.contents import Recording, raw_signals
from stillwave.recording.formats.rates import MUSELSL_EXCESS, overcounted_losses, rate_and_timing
from stillwave.recording.formats.stream import Stream
from stillwave.recording.labels import kind_of
from stillwave.recording.stamps import Timing, numbered, without_outliers
from stillwave.results.step import Messages

MAX_INTERPOLATED_SECONDS = 0.11  # Two of a Muse's packets, at its lowest rate.
MUCH_LOST = 0.01
MUCH_LATE_SECONDS = 0.5


def from_stream(
    file: str, stream: Stream, given_rate: float | None, messages: Messages
) -> Recording:
    """Short losses are linearly interpolated, and longer ones become pauses."""
    if len(stream.numbers) < 2:
        raise UnusableData(f'"{file}" holds no samples. Check that the recording was started.')
    if not stream.labels:
        raise UnusableData(f'"{file}" has no column of EEG. Use it as its program saved it.')
    rate, timing = rate_and_timing(file, stream, given_rate, messages)
    lost = timing.lost
    slots = timing.slots
    tell_losses(file, lost[lost > 0], slots[-1] + 1, rate, messages)
    _tell_overcounting(file, overcounted_losses(stream, timing), rate, messages)
    if len(timing.resets):
        messages.warn(
            f'The time stamps of "{file}" jump back at {slots[timing.resets[0]] / rate:.1f} s. '
            "That is taken for a gap of no length, so later times and markers may be off."
        )
    is_gap = lost > MAX_INTERPOLATED_SECONDS * rate
    places = numbered(np.where(is_gap, 0, lost))
    joins = np.union1d(np.flatnonzero(is_gap), timing.resets).astype(int)
    clock = Clock.resuming(zip(places[joins] / rate, slots[joins] / rate, strict=True))

    info = mne.create_info([str(index) for index in range(len(stream.labels))], rate, "eeg")
    raw = mne.io.RawArray(_interpolated(stream, places), info, verbose="warning")
    units = stream.units or [1e-6] * len(stream.labels)
    sites: Sequence[str | None] = stream.sites or [None] * len(stream.labels)
    described = zip(raw_signals(raw, 1), stream.labels, units, sites, strict=True)
    signals = [
        replace(signal, label=label, unit=unit, site=site)
        for signal, label, unit, site in described
    ]
    events = [Event(float(slots[row] / rate), name) for row, name in stream.marks]
    if stream.markers and stream.stamps is not None:
        stamps, names = zip(*stream.markers, strict=True)
        times = _slots_of(np.array(stamps), stream.stamps, timing, joins) / rate
        events += map(Event, times.tolist(), names)

    def former_time(seconds: float) -> float:
        received = seconds * (stream.former_rate() if stream.former_rate else rate)
        last = len(places) - 1
        return (
            float(np.interp(received, np.arange(last + 1), places) + max(0, received - last)) / rate
        )

    recording = Recording(file, signals, raw.n_times / rate, events, messages, clock)
    short = np.flatnonzero((lost > 0) & ~is_gap)
    bridged = [(float((places[i] - lost[i]) / rate), float(places[i] / rate)) for i in short]
    proportion = float(lost.sum() / (slots[-1] + 1))
    return replace(recording, former_time=former_time, lost=proportion, bridged=bridged)


def tell_losses(file: str, lengths: IntArray, total: int, rate: float, messages: Messages) -> None:
    if not len(lengths):
        return
    proportion = lengths.sum() / total
    gaps = int((lengths > MAX_INTERPOLATED_SECONDS * rate).sum())
    tell = messages.warn if proportion >= MUCH_LOST else messages.note
    tell(
        f'{float(f"{100 * proportion:.2g}"):g}% of the samples of "{file}" were lost '
        f"({lengths.sum() / rate:.2f} s). Short losses, which were interpolated: "
        f"{len(lengths) - gaps}. Longer ones, which are gaps: {gaps}."
    )


def _tell_overcounting(file: str, losses: int, rate: float, messages: Messages) -> None:
    if not losses:
        return
    late = losses * MUSELSL_EXCESS / rate
    tell = messages.warn if late >= MUCH_LATE_SECONDS else messages.note
    tell(
        f'If muselsl 2.1 or later streamed "{file}", it counted two packets too many at each loss '
        f"({losses} in all). Less was then lost, and the recording's clock is up to {late:.2f} s "
        "ahead of true time by the end. The file's markers stay with their samples, so prefer "
        "them to times from a watch."
    )


def _interpolated(stream: Stream, places: IntArray) -> FloatArray:
    if places[-1] == len(places) - 1:
        return stream.numbers.T
    every = np.arange(places[-1] + 1)
    latest = np.searchsorted(places, every, side="right") - 1
    return np.array(
        [
            values[latest] if kind_of(label) == "stim" else np.interp(every, places, values)
            for label, values in zip(stream.labels, stream.numbers.T, strict=True)
        ]
    )


def _slots_of(times: FloatArray, stamps: FloatArray, timing: Timing, joins: IntArray) -> FloatArray:
    """Where `times` lie among the samples, once each run's stamps are smoothed to a line."""
    stamps = without_outliers(stamps)
    slots = timing.slots
    times = times - stamps[0]
    stamps = stamps - stamps[0]
    knots = []
    smoothed = []
    for first, stop in pairwise([0, *joins, len(slots)]):
        run_slots = slots[first:stop]
        late = stamps[first:stop] - timing.period * run_slots
        degree = 1 if len(run_slots) * timing.period > 10 else 0
        # Samples that arrive in one burst are catching up, and say nothing of the clock.
        on_time = np.diff(stamps[first:stop], append=np.inf) > timing.period / 2
        line = np.polyfit(run_slots[on_time], late[on_time], min(degree, on_time.sum() - 1))
        knots += [run_slots[0], run_slots[-1]]
        smoothed += [np.polyval(line, end) + timing.period * end for end in run_slots[[0, -1]]]
    rising = np.maximum.accumulate(smoothed)
    beyond = times - np.clip(times, rising[0], rising[-1])
    return np.asarray(np.interp(times, rising, knots) + beyond / timing.period)
