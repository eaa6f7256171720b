"""One participant's clean EEG, all sessions end to end."""

import json
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray, TextArray
from stillwave.errors import NotApplicable
from stillwave.recording.events import Event
from stillwave.recording.session import Session, Stretch, load_session, session_names
from stillwave.results.features import Places
from stillwave.results.tables import read_table
from stillwave.signals.intervals import subtract, window_starts

FLAT_MICROVOLTS = 1e-4


@dataclass(frozen=True)
class CleanEEG:
    """`data` is (channels, samples) in µV, and `positions` are unit vectors.

    Only the samples in `stretches` are clean, and nothing may span two of them. `recorded` are
    the segments before the bad parts were cut out. Events are timed from the first sample.
    The `interpolated` channels were bad in some session.
    """

    data: FloatArray
    rate: float
    channels: list[str]
    positions: FloatArray
    rank: int
    stretches: list[Stretch]
    recorded: list[Stretch]
    events: list[Event]
    interpolated: Collection[str] = ()

    @property
    def conditions(self) -> list[str]:
        return sorted({stretch.condition for stretch in self.stretches})

    @property
    def live(self) -> BoolArray:
        """False for an electrode that is itself the reference, and so has no signal."""
        return np.asarray(np.ptp(self.data, axis=1) > FLAT_MICROVOLTS)

    def long_enough(self, seconds: float, warn: Callable[[str], None]) -> "CleanEEG":
        """Without the conditions in which no window of this length fits, unless that is all."""
        length = round(seconds * self.rate)
        fitting = {s.condition for s in self.stretches if s.stop - s.start >= length}
        if not fitting:
            return self
        for name in sorted(set(self.conditions) - fitting):
            warn(f'"{name}" is excluded: none of its clean segments lasts {seconds:g} s.')
        stretches, recorded = (
            [s for s in every if s.condition in fitting]
            for every in (self.stretches, self.recorded)
        )
        return replace(self, stretches=stretches, recorded=recorded)

    def windows(self, length: int, hop: int) -> tuple[IntArray, TextArray]:
        """The first sample and the condition of every window that fits in a clean segment."""
        starts = [window_starts([(s.start, s.stop)], length, hop) for s in self.stretches]
        conditions = np.repeat([s.condition for s in self.stretches], [len(s) for s in starts])
        if lacking := [name for name in self.conditions if name not in conditions]:
            raise NotApplicable(
                f'No clean segment of "{lacking[0]}" holds a window of {length / self.rate:.3g} s. '
                "Use shorter windows, or longer segments."
            )
        return np.concatenate(starts), conditions

    def on_the_clock(self, seconds: FloatArray) -> tuple[list[str], FloatArray]:
        """For times in `data`: the file that each lies in, and the time on that file's clock."""
        places = self.places(seconds, 0)
        return places.files.tolist(), places.starts

    def places(self, starts: FloatArray, lengths: FloatArray | float) -> Places:
        """Of the windows that start at these seconds of `data`."""
        ordered = sorted([*self.recorded, *self.stretches], key=lambda stretch: stretch.start)
        firsts = np.array([stretch.start for stretch in ordered]) / self.rate
        inside = starts + np.maximum(lengths, 1 / self.rate) / 2
        homes = np.maximum(np.searchsorted(firsts, inside, side="right") - 1, 0)
        shifts = np.array([stretch.file_seconds for stretch in ordered]) - firsts
        sessions, files = np.array([(s.session, s.file) for s in ordered])[homes].T
        starts = starts + shifts[homes]
        return Places(sessions, files, starts.round(4), (starts + lengths).round(4))


def load_clean_eeg(folder: Path, *, restore: Collection[str] = ()) -> CleanEEG:
    """Read a `clean` folder. Removed components of the `restore` classes are put back."""
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    sessions = [load_session(folder, name) for name in session_names(folder)]
    ranks = [
        summary["ranks"][session.name] + _restore(session, folder, restore) for session in sessions
    ]
    first = sessions[0]
    channels = [name for name in first.channels if all(name in s.channels for s in sessions)]
    stretches = []
    recorded = []
    events = []
    offset = 0
    for session in sessions:
        for stretch in session.timeline.stretches:
            if stretch.condition in summary["conditions"][session.name]:
                in_session = replace(stretch, session=session.name)
                whole = (stretch.start, stretch.stop)
                recorded.append(_part(in_session, *whole, offset, first.rate))
                parts = subtract(whole, session.timeline.bad)
                stretches += [_part(in_session, *part, offset, first.rate) for part in parts]
        events += [replace(e, time=e.time + offset / first.rate) for e in session.timeline.events]
        offset += session.data.shape[1]
    data = first.eeg
    if len(sessions) > 1:
        data = np.hstack([s.eeg[[s.channels.index(name) for name in channels]] for s in sessions])
    positions = first.positions[[first.channels.index(name) for name in channels]]
    rank = min(*ranks, len(channels))
    table = read_table(folder / "channels.tsv")
    used = table["session"].isin([stretch.session for stretch in stretches])
    bad = set(table["name"][used & (table["status"] == "bad")])
    return CleanEEG(data, first.rate, channels, positions, rank, stretches, recorded, events, bad)


def _part(stretch: Stretch, start: int, stop: int, offset: int, rate: float) -> Stretch:
    in_file = stretch.file_seconds + (start - stretch.start) / rate
    return replace(stretch, start=start + offset, stop=stop + offset, file_seconds=in_file)


def _restore(session: Session, folder: Path, classes: Collection[str]) -> int:
    """Add removed components back in place, and count them."""
    if not classes:
        return 0
    with np.load(folder / f"ses-{session.name}_removed.npz") as removed:
        wanted = np.isin(removed["labels"], list(classes))
        maps = removed["maps"][:, wanted]
        time_courses = removed["courses"][wanted]
    for channel, weights in zip(session.eeg, maps, strict=True):
        channel += weights @ time_courses
    return int(wanted.sum())
