"""One of the user's files, opened: its channels, its events and the stretches asked of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import mne

from stillwave.recording.caps import Cap
from stillwave.recording.channels import Channel, identify_channels
from stillwave.recording.events import Event, named, read_events
from stillwave.recording.formats import VOLTS, open_recording, stated_volts
from stillwave.recording.formats.reader_errors import Say
from stillwave.recording.labels import same_electrode
from stillwave.recording.spans import row_spans
from stillwave.study.recordings import Row
from stillwave.study.settings import ReadingSettings


@dataclass(frozen=True)
class SourceFile:
    """`microvolts` turns the reader's values into µV."""

    file: str
    raw: mne.io.BaseRaw
    channels: list[Channel]
    cap: Cap
    microvolts: float
    events: list[Event]
    spans: list[tuple[Row, tuple[float, float]]]

    @property
    def rate(self) -> float:
        return float(self.raw.info["sfreq"])

    @property
    def seconds(self) -> float:
        return float(self.raw.n_times / self.rate)

    def channels_called(self, name: str) -> list[Channel]:
        """By the file's label or the canonical name, or else by any spelling of the electrode."""
        exact = [channel for channel in self.channels if name in (channel.label, channel.name)]
        return exact or [channel for channel in self.channels if same_electrode(name, channel.name)]

    def index_of(self, name: str) -> int:
        return [channel.name for channel in self.channels].index(name)


def open_source(
    rows: Sequence[Row], settings: ReadingSettings, warn: Say, *, triggers: bool = True
) -> SourceFile:
    """Open the file that `rows` share. Reading its `triggers` takes a pass over all of it."""
    file = rows[0].file
    raw = open_recording(file, warn)
    first_labels = list(raw.ch_names)
    if rows[0].bids:
        from stillwave.recording.bids_sidecars import apply_sidecars

        apply_sidecars(raw, file)
    channels, cap = identify_channels(raw, file, settings)
    microvolts = 1e6
    if (unit := rows[0].unit or settings.channels.unit) != "auto":
        label = first_labels[[channel.type for channel in channels].index("eeg")]
        microvolts *= VOLTS[unit.lower()] / stated_volts(raw, file, label)
    events = read_events(raw, file, [c.label for c in channels if c.type == "stim" and triggers])
    for name in sorted({row.events for row in rows if row.events}):
        if not named(events, name):
            warn(f'"{file}" has no event "{name}", so nothing is locked to it.')
    seconds = raw.n_times / raw.info["sfreq"]
    spans = [(row, span) for row in rows for span in row_spans(row, events, seconds, warn)]
    for first, second in _overlapping(spans):
        warn(f'"{first}" and "{second}" share time in "{file}". Check their start and stop.')
    return SourceFile(file, raw, channels, cap, microvolts, events, spans)


def _overlapping(spans: Sequence[tuple[Row, tuple[float, float]]]) -> list[tuple[str, str]]:
    """The pairs of conditions that share more than a second."""
    reached: dict[str, float] = {}
    pairs = set()
    for row, (start, stop) in sorted(spans, key=lambda pair: pair[1]):
        others = (name for name, end in reached.items() if min(end, stop) > start + 1)
        pairs |= {(name, row.condition) for name in others if name != row.condition}
        reached[row.condition] = max(stop, reached.get(row.condition, 0))
    return sorted(pairs)
