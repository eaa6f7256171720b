"""One of the user's files, opened: its channels, its events and the segments asked of it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.errors import UnusableData
from stillwave.recording.bids import with_sidecars
from stillwave.recording.caps import Cap
from stillwave.recording.channels import Channel, identify_channels, unsaved_reference
from stillwave.recording.events import Event, named, split_gaps
from stillwave.recording.formats import open_recording
from stillwave.recording.formats.contents import Recording, Signal, volts_in
from stillwave.recording.labels import same_electrode
from stillwave.recording.spans import Span, events_within, row_spans
from stillwave.recording.triggers import trigger_events, with_interpolated
from stillwave.results.step import Messages
from stillwave.study.recordings import Row
from stillwave.study.settings.reading import ReadingSettings


@dataclass(frozen=True)
class SourceFile:
    """`channels` go with the recording's signals, and `rate` is the EEG's.

    `events`, `gaps` and `spans` are on the recording's clock.
    """

    recording: Recording
    channels: list[Channel]
    cap: Cap
    rate: float
    events: list[Event]
    gaps: list[Event]
    spans: list[tuple[Row, Span]]

    @property
    def file(self) -> str:
        return self.recording.file

    @property
    def electrodes(self) -> list[str]:
        return [channel.name for channel in self.channels if channel.type == "eeg"]

    @property
    def restored(self) -> str | None:
        """The reference electrode, if the file lacks it and it was added."""
        return self.channels[-1].name if self.recording.signals[-1].raw is None else None

    def channels_called(self, name: str) -> list[Channel]:
        """By the file's label or the canonical name, or else by any spelling of the electrode."""
        exact = [channel for channel in self.channels if name in (channel.label, channel.name)]
        return exact or [channel for channel in self.channels if same_electrode(name, channel.name)]

    def microvolts(self, names: Sequence[str], start: int, stop: int) -> FloatArray:
        """(channels, samples), counted in the stored samples."""
        by_name = dict(zip((c.name for c in self.channels), self.recording.signals, strict=True))
        signals = [by_name[name] for name in names]
        data = self.recording.read(signals, start, stop, self.rate)
        data *= np.array([[1e6 * (signal.unit / signal.gain)] for signal in signals])
        return data


def by_session(
    opened: Sequence[tuple[str, SourceFile]], messages: Messages
) -> dict[str, list[SourceFile]]:
    sessions: dict[str, list[SourceFile]] = {}
    for name, source in opened:
        if not _repeats_a_part(source, [other for _, other in opened], messages):
            sessions.setdefault(name, []).append(source)
    # A session without the conditions' events has been warned of, and costs the others nothing.
    return {
        name: sources for name, sources in sessions.items() if any(s.spans for s in sources)
    } or sessions


def open_source(
    rows: Sequence[Row], settings: ReadingSettings, messages: Messages, *, thorough: bool = True
) -> SourceFile:
    """Open the file that `rows` share. Unless `thorough`, triggers are read only where needed."""
    recording = _open_as_given(rows, settings, messages)
    if rows[0].bids:
        recording = with_sidecars(recording)
    channels, cap = identify_channels(recording, settings)
    rate = _eeg_rate(recording, channels)
    if reference := unsaved_reference(recording, channels, cap, settings):
        signals = [*recording.signals, Signal(reference.label, "eeg", rate)]
        recording = replace(recording, signals=signals)
        channels = [*channels, reference]

    chosen = {name for row in rows for name in row.event_names}
    electrode = recording.signals[[channel.type for channel in channels].index("eeg")]
    recording = with_interpolated(recording, electrode)
    all_events = list(recording.events)
    if thorough or chosen:
        triggers = [s for s, c in zip(recording.signals, channels, strict=True) if c.type == "stim"]
        all_events += trigger_events(recording, triggers)
    events, gaps = split_gaps(sorted(set(all_events)), chosen)
    spans = [(row, span) for row in rows for span in row_spans(row, events, recording)]
    events = events_within(events, recording)
    for name in sorted({row.events for row in rows if row.events}):
        if not named(events, name):
            messages.warn(f'"{recording.file}" has no event "{name}", so nothing is locked to it.')
    for first, second in _overlapping(spans):
        messages.warn(
            f'"{first}" and "{second}" share time in "{recording.file}". '
            "Check their start and stop."
        )
    _tell_gaps(recording, gaps)
    return SourceFile(recording, channels, cap, rate, events, gaps, spans)


def _open_as_given(rows: Sequence[Row], settings: ReadingSettings, messages: Messages) -> Recording:
    """With the sheet's rate and unit, or else the config's."""
    file = rows[0].file
    rates = {row.rate for row in rows if row.rate}
    units = {row.unit for row in rows if row.unit}
    for column, values in (("rate", rates), ("unit", units)):
        if len(values) > 1:
            raise UnusableData(
                f'The rows of "{file}" differ in the column `{column}`, but a file has only one. '
                "Make them agree. If the column holds something else, rename it."
            )
    if rows[0].rate_note:
        messages.warn(
            f'The sheet\'s column `rate` is not used, since "{rows[0].rate_note}" is no sampling '
            "rate. Write each as a plain number of hertz, or rename the column if it is a note."
        )
    rate = rates.pop() if rates else settings.rate
    unit = units.pop() if units else settings.channels.unit
    volts = volts_in(unit) if isinstance(unit, str) else 1e-6 * unit
    return open_recording(file, messages, settings.board, None if rate == "auto" else rate, volts)


def _eeg_rate(recording: Recording, channels: Sequence[Channel]) -> float:
    eeg = [s for s, c in zip(recording.signals, channels, strict=True) if c.type == "eeg"]
    rate = Counter(signal.rate for signal in eeg).most_common(1)[0][0]
    if others := [f"{s.label} ({s.rate:g} Hz)" for s in eeg if s.rate != rate]:
        recording.messages.warn(
            f'Resampled to the {rate:g} Hz of the other electrodes in "{recording.file}": '
            f"{', '.join(others)}. A channel with a lower rate lacks the higher frequencies."
        )
    return rate


def _tell_gaps(recording: Recording, gaps: Sequence[Event]) -> None:
    clock = recording.clock
    messages = recording.messages
    if clock.paused > 0:
        messages.note(
            f'"{recording.file}" has pauses or dropouts of {clock.paused:.4g} s in all, the first '
            f"at {clock.joins[0]:.4g} s. Every time that you give or read after that is on the "
            "recording's own clock, which counts them."
        )
    if names := sorted({gap.label for gap in gaps if gap.duration > 0.1}):
        messages.note(
            f'Segments that "{recording.file}" marks as bad were rejected: {", ".join(names[:12])}.'
        )


def _repeats_a_part(source: SourceFile, every: Sequence[SourceFile], messages: Messages) -> bool:
    """Whether the file is a later part of a split recording whose rows already cover it."""
    for whole in every:
        if (start := whole.recording.parts.get(source.file)) is None:
            continue
        covered = all(
            any(a < start + first + 1 and start + last < b + 1 for _, (a, b) in whole.spans)
            for _, (first, last) in source.spans
        )
        if covered:
            messages.warn(
                f'"{source.file}" is the later part of "{whole.file}", and was read once, with '
                "it. Delete its rows from the sheet."
            )
            return True
    return False


def _overlapping(spans: Sequence[tuple[Row, Span]]) -> list[tuple[str, str]]:
    """The pairs of conditions that share more than a second."""
    reached: dict[str, float] = {}
    pairs = set()
    for row, (start, stop) in sorted(spans, key=lambda pair: pair[1]):
        others = (name for name, end in reached.items() if min(end, stop) > start + 1)
        pairs |= {(name, row.condition) for name in others if name != row.condition}
        reached[row.condition] = max(stop, reached.get(row.condition, 0))
    return sorted(pairs)
