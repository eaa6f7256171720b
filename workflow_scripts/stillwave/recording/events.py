"""A file's events and pauses."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import mne
import numpy as np

from stillwave.arrays import IntArray
from stillwave.recording.formats.reader_errors import reading

GAP_NAMES = re.compile(r"(bad|edge|boundary|new segment)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True, order=True)
class Event:
    """Times are in seconds."""

    time: float
    name: str
    duration: float = 0.0


def read_events(raw: mne.io.BaseRaw, file: str, triggers: Sequence[str]) -> list[Event]:
    """Annotations and trigger codes, timed from the file's first sample."""
    events = [
        Event(float(note["onset"] - raw.first_time), str(note["description"]), note["duration"])
        for note in raw.annotations
    ]
    # The duration of EEGLAB's boundary is that of the data already cut out.
    events = [replace(e, duration=0) if e.name.startswith("boundary") else e for e in events]
    for label in triggers:
        with reading(file):
            codes = raw.get_data([raw.ch_names.index(label)], verbose="error")[0]
        status = np.nan_to_num(codes).round().astype(np.int64)
        # BioSemi keeps the amplifier's state above the low 16 bits, and unplugged inputs high.
        codes = status & (0xFF if (status & 0xFF00 == 0xFF00).all() else 0xFFFF)
        if file.lower().endswith(".bdf"):
            events += _resumptions(status, raw.info["sfreq"])
        idle = np.bincount(codes).argmax() if codes.all() and len(np.unique(codes)) == 2 else 0
        onsets = np.flatnonzero((np.diff(codes, prepend=codes[0]) != 0) & (codes != idle))
        one_of_many = len(triggers) > 1 and codes.max() == 1
        events += [
            Event(float(onset / raw.info["sfreq"]), label if one_of_many else str(codes[onset]))
            for onset in onsets
        ]
    return sorted(set(events))


def _resumptions(status: IntArray, rate: float) -> list[Event]:
    """BioSemi raises bit 16 where a paused recording goes on. Nobody pauses every few seconds."""
    rises = np.flatnonzero(np.diff(status >> 16 & 1) == 1) + 1
    plausible = len(rises) <= len(status) / rate / 20
    return [Event(float(rise / rate), "EDGE boundary") for rise in rises if plausible]


def is_gap(event: Event) -> bool:
    """Whether the event marks a pause, a join or a stretch that the user rejected."""
    return bool(GAP_NAMES.match(event.name))


def named(events: Sequence[Event], name: str) -> list[Event]:
    """The events called `name`. Failing that, `S 12` or `12` will do for `Stimulus/S 12`."""
    exact = [event for event in events if event.name == name]
    return exact or [event for event in events if _plain(name) in _short_names(event.name)]


def _plain(name: str) -> str:
    return "".join(name.casefold().split())


def _short_names(name: str) -> set[str]:
    parts = _plain(name).split("/")
    return {_plain(name), *parts, re.sub(r"^s0*(\d+)$", r"\1", parts[-1])}
