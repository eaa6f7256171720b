"""What a recording's other channels say: trigger codes, and which samples are made up."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stillwave.arrays import IntArray
from stillwave.recording.events import JOIN, Event
from stillwave.recording.formats.contents import Recording, Signal
from stillwave.recording.formats.stamped import MAX_INTERPOLATED_SECONDS, tell_losses
from stillwave.signals.intervals import runs

INTERPOLATED = "BAD_interpolated"


def trigger_events(recording: Recording, triggers: Sequence[Signal]) -> list[Event]:
    marks = []
    for signal in triggers:
        status = _whole_numbers(recording, signal)
        # BioSemi keeps the amplifier's state above the low 16 bits, and unplugged inputs high.
        codes = status & (0xFF if (status & 0xFF00 == 0xFF00).all() else 0xFFFF)
        if recording.file.lower().endswith(".bdf"):
            marks += [(sample / signal.rate, JOIN) for sample in _resumptions(status, signal.rate)]
        idle = np.bincount(codes).argmax() if codes.all() and len(np.unique(codes)) == 2 else 0
        onsets = np.flatnonzero((np.diff(codes, prepend=codes[0]) != 0) & (codes != idle))
        one_of_many = len(triggers) > 1 and codes.max() == 1
        marks += [
            (onset / signal.rate, signal.label if one_of_many else str(codes[onset]))
            for onset in onsets
        ]
    return [Event(recording.clock.time_of(float(stored)), name) for stored, name in marks]


def with_interpolated(recording: Recording, electrode: Signal) -> Recording:
    """Emotiv's programs fill in every loss, however long, and flag it in a channel.

    Short losses count as interpolated, and longer ones become gaps.
    """
    flags = [s for s in recording.signals if re.fullmatch("interpolated?", s.label.lower())]
    if not flags:
        return recording
    made_up = _whole_numbers(recording, flags[0]) > 0
    rate = flags[0].rate
    if not made_up.any():
        return recording
    samples = recording.read([electrode], 0, len(made_up), rate)[0]
    bends = np.abs(np.diff(samples, 2, prepend=samples[0], append=samples[-1]))
    if not made_up.all() and np.median(bends[made_up]) > np.median(bends[~made_up]) / 2:
        recording.messages.note(
            f'{flags[0].label} in "{recording.file}" flags samples that are not smooth, as '
            "interpolated ones would be. They are used."
        )
        return recording
    lengths = np.array([stop - start for start, stop in runs(made_up)])
    tell_losses(recording.file, lengths, len(made_up), rate, recording.messages)
    losses = [(start / rate, stop / rate) for start, stop in runs(made_up)]
    gaps = [
        Event(recording.clock.time_of(start), INTERPOLATED, stop - start)
        for start, stop in losses
        if stop - start > MAX_INTERPOLATED_SECONDS
    ]
    return replace(
        recording,
        events=[*recording.events, *gaps],
        lost=recording.lost + float(made_up.mean()),
        bridged=[
            *recording.bridged,
            *(s for s in losses if s[1] - s[0] <= MAX_INTERPOLATED_SECONDS),
        ],
    )


def _whole_numbers(recording: Recording, signal: Signal) -> IntArray:
    numbers = recording.read([signal], 0, recording.length(signal.rate), signal.rate)[0]
    return np.nan_to_num(numbers / signal.gain).round().astype(np.int64)


def _resumptions(status: IntArray, rate: float) -> IntArray:
    """BioSemi raises bit 16 where a paused recording goes on. Nobody pauses every few seconds."""
    rises = np.flatnonzero(np.diff(status >> 16 & 1) == 1) + 1
    return rises if len(rises) <= len(status) / rate / 20 else rises[:0]
