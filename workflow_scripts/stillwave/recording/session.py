"""One placement of the cap: its signals laid end to end, and what lies where."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

import mne
import numpy as np

from stillwave.arrays import FloatArray
from stillwave.recording.caps import HEAD_CENTRE, HEAD_RADIUS
from stillwave.recording.events import Event
from stillwave.signals.intervals import Interval, merge, without


@dataclass(frozen=True)
class Stretch:
    """Unbroken samples of one condition. `file_seconds` is `start` on the clock of `file`.

    `events` and `audio` are those of the sheet's row. `session` is set in a `CleanEEG`.
    """

    condition: str
    start: int
    stop: int
    file: str
    file_seconds: float
    events: str | None = None
    audio: str | None = None
    session: str = "1"


@dataclass(frozen=True)
class Timeline:
    """`segments` are the unbroken parts. Events are timed from the session's first sample."""

    segments: list[Interval]
    stretches: list[Stretch]
    events: list[Event]
    bad: list[Interval] = field(default_factory=list)

    def clean_segments(self) -> list[Interval]:
        return without(self.segments, self.bad)

    @property
    def conditions(self) -> list[str]:
        return sorted({stretch.condition for stretch in self.stretches})

    def intervals(self, condition: str | None = None, file: str | None = None) -> list[Interval]:
        """The unbroken parts of a condition, of a file, or of both, bad segments included."""
        chosen = (s for s in self.stretches if condition in (None, s.condition))
        return merge(((s.start, s.stop) for s in chosen if file in (None, s.file)), touching=False)

    def clean(self, condition: str | None = None, file: str | None = None) -> list[Interval]:
        return without(self.intervals(condition, file), self.bad)


@dataclass(frozen=True)
class Session:
    """`data` is (channels, samples) in µV: the EEG `channels`, then the `auxiliary` ones."""

    name: str
    rate: float
    channels: list[str]
    positions: FloatArray
    auxiliary: dict[str, str]
    data: FloatArray
    timeline: Timeline

    @property
    def eeg(self) -> FloatArray:
        return self.data[: len(self.channels)]


def save_timeline(session: Session, folder: Path) -> None:
    described = {"format_version": 1, "rate": session.rate, **asdict(session.timeline)}
    _timeline_path(folder, session.name).write_text(json.dumps(described), encoding="utf-8")


def _timeline_path(folder: Path, name: str) -> Path:
    return folder / f"ses-{name}_timeline.json"


def session_names(folder: Path) -> list[str]:
    paths = folder.glob("ses-*_timeline.json")
    return sorted(p.name.removeprefix("ses-").removesuffix("_timeline.json") for p in paths)


def load_session(folder: Path, name: str) -> Session:
    raw = mne.io.read_raw_fif(folder / f"ses-{name}_clean_raw.fif", verbose="warning")
    data = np.empty((len(raw.ch_names), raw.n_times), np.float32)
    for first in range(0, raw.n_times, 50_000):
        data[:, first : first + 50_000] = raw.get_data(start=first, stop=first + 50_000) * 1e6
    types = dict(zip(raw.ch_names, raw.get_channel_types(), strict=True))
    channels = [channel for channel, kind in types.items() if kind == "eeg"]
    places = np.array([channel["loc"][:3] for channel in raw.info["chs"][: len(channels)]])
    auxiliary = {channel: kind for channel, kind in types.items() if kind != "eeg"}
    positions = (places - HEAD_CENTRE) / HEAD_RADIUS
    rate, timeline = load_timeline(folder, name)
    return Session(name, rate, channels, positions, auxiliary, data, timeline)


def load_timeline(folder: Path, name: str) -> tuple[float, Timeline]:
    """The session's rate, and its timeline."""
    saved = json.loads(_timeline_path(folder, name).read_text(encoding="utf-8"))
    return saved["rate"], Timeline(
        [(start, stop) for start, stop in saved["segments"]],
        [Stretch(**stretch) for stretch in saved["stretches"]],
        [Event(**event | {"cells": tuple(event["cells"])}) for event in saved["events"]],
        [(start, stop) for start, stop in saved["bad"]],
    )
