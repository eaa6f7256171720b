"""Steps 1 and 2: read a session's stretches from its files, filter them, and join them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.cleaning.hum import detect_mains, hum_harmonics
from stillwave.cleaning.overview import save_recorded_spectrum
from stillwave.errors import UnusableData
from stillwave.recording.events import Event
from stillwave.recording.samples import read_span
from stillwave.recording.session import Session, Stretch, Timeline
from stillwave.recording.source import SourceFile
from stillwave.results.step import Messages, Step
from stillwave.signals.filters import RESAMPLING_REACH, band_kernel, filter_stretch
from stillwave.signals.intervals import Interval, merge, runs, subtract
from stillwave.study.settings import PrepareSettings

MIN_SEGMENT_SECONDS = 1.0
MIN_FLAT_SECONDS = 0.5


class Assembled(NamedTuple):
    """`flat` is where each EEG channel was flat before the filter hid it."""

    session: Session
    flat: list[list[Interval]]
    hum: float | None


@dataclass(frozen=True)
class _Segment:
    """Unbroken samples from `first` on. Those outside `wanted` are a margin for the filter."""

    source: SourceFile
    first: int
    wanted: Interval
    data: FloatArray

    @property
    def core(self) -> FloatArray:
        return self.data[:, self.wanted[0] - self.first : self.wanted[1] - self.first]


def assemble_session(
    name: str,
    sources: Sequence[SourceFile],
    rate: float,
    settings: PrepareSettings,
    line_frequency: float | str | None,
    step: Step,
) -> Assembled:
    channels = shared_channels(sources, ("eeg",), step)
    auxiliary = shared_channels(sources, ("eog", "ecg"), step)
    margin = band_kernel(rate, settings.highpass, settings.lowpass, [rate / 4]).size // 2
    segments = [
        segment
        for source in sources
        for segment in _read_segments(source, list(channels), list(auxiliary), rate, margin, step)
    ]
    if not segments:
        raise UnusableData(
            f'"{sources[0].file}" has none of the events that make the conditions. '
            "Check `conditions` in the config."
        )
    timeline = _timeline(segments, rate)
    flat = [_flat_intervals(segments, timeline, index, rate) for index in range(len(channels))]
    unfiltered = [segment.core[: len(channels)] for segment in segments]
    save_recorded_spectrum(step.folder, name, unfiltered, rate)
    notches = _notches(unfiltered, rate, line_frequency, sources, step)
    step.note(f"Hum at {notches[0]:g} Hz was removed." if notches else "No hum was removed.")
    kernel = band_kernel(rate, settings.highpass, settings.lowpass, notches)
    for segment in segments:
        filter_stretch(segment.data, kernel, in_place=True)
    data = np.hstack([segment.core for segment in segments])
    positions = np.array([sources[0].cap.places[channel] for channel in channels])
    session = Session(name, rate, list(channels), positions, auxiliary, data, timeline)
    return Assembled(session, flat, notches[0] if notches else None)


def shared_channels(
    sources: Sequence[SourceFile], types: tuple[str, ...], step: Messages
) -> dict[str, str]:
    each = [{c.name: c.type for c in source.channels if c.type in types} for source in sources]
    shared = {name: kind for name, kind in each[0].items() if all(name in e for e in each)}
    files = ", ".join(f'"{source.file}"' for source in sources)
    if "eeg" in types and len(shared) <= max(map(len, each)) / 2:
        raise UnusableData(
            f"{files} share only {len(shared)} electrodes. Give each cap its own `session`."
        )
    if lost := sorted({name for names in each for name in names} - set(shared)):
        step.warn(f"Left out, as not in all of {files}: {', '.join(lost)}.")
    return shared


def _notches(
    segments: Sequence[FloatArray],
    rate: float,
    setting: float | str | None,
    sources: Sequence[SourceFile],
    step: Step,
) -> list[float]:
    """The config outranks a sidecar's PowerLineFrequency, and that outranks the search."""
    stated = next(filter(None, (source.recording.line_frequency for source in sources)), None)
    if stated is None or setting != "auto":
        return hum_harmonics(segments, rate, setting)
    notches, found = hum_harmonics(segments, rate, stated), detect_mains(segments, rate)
    if found and abs(found - stated) > 1:
        step.warn(
            f'PowerLineFrequency is {stated:g} Hz for "{sources[0].file}", but it hums at '
            f"{found:g} Hz. Both were removed. Correct the sidecar, or set line_frequency."
        )
        notches = sorted({*notches, *hum_harmonics(segments, rate, found)})
    return notches


def _read_segments(
    source: SourceFile, eeg: list[str], auxiliary: list[str], rate: float, margin: int, step: Step
) -> Iterator[_Segment]:
    length, marked = source.recording.length(rate), _marked_gaps(source, rate)
    # Resampling smears a gap's edges.
    guard = RESAMPLING_REACH if rate < source.rate else 0
    spans = merge(_in_samples(span, source, rate) for _, span in source.spans)
    kept = 0
    for start, stop in spans:
        wide = (max(start - margin, 0), min(stop + margin, length))
        data, gaps = read_span(source, [*eeg, *auxiliary], len(eeg), wide, rate)
        for first, last in subtract(wide, [(a - guard, b + guard) for a, b in [*gaps, *marked]]):
            wanted = (max(first, start), min(last, stop))
            if wanted[1] - wanted[0] >= MIN_SEGMENT_SECONDS * rate:
                kept += wanted[1] - wanted[0]
                yield _Segment(source, first, wanted, data[:, first - wide[0] : last - wide[0]])
    asked = sum(stop - start for start, stop in spans)
    if spans and not kept:
        raise UnusableData(
            f'"{source.file}" is too short or flat: of the {asked / rate:.3g} s to analyse, no '
            f"{MIN_SEGMENT_SECONDS:g} s in a row hold signal. Check the file, start and stop."
        )
    if kept < asked:
        step.note(
            f'{(asked - kept) / rate:.1f} s of "{source.file}" were left out: flat, missing, '
            f"marked as bad, or in pieces shorter than {MIN_SEGMENT_SECONDS:g} s."
        )


def unbroken_seconds(source: SourceFile) -> dict[str, float]:
    """How much of each condition lies between the marked gaps, in pieces long enough to use."""
    gaps, rate = _marked_gaps(source, source.rate), source.rate
    seconds = {}
    for condition in dict.fromkeys(row.condition for row, _ in source.spans):
        own = merge(
            _in_samples(s, source, rate) for r, s in source.spans if r.condition == condition
        )
        lengths = [(stop - start) / rate for span in own for start, stop in subtract(span, gaps)]
        seconds[condition] = sum(length for length in lengths if length >= MIN_SEGMENT_SECONDS)
    return seconds


def _marked_gaps(source: SourceFile, rate: float) -> list[Interval]:
    marked = [_in_samples((gap.time, gap.time + gap.duration), source, rate) for gap in source.gaps]
    marked += [(round(join * rate), round(join * rate)) for join in source.recording.clock.joins]
    return [gap for gap in marked if gap[1] > 1]


def _in_samples(span: tuple[float, float], source: SourceFile, rate: float) -> Interval:
    """From times on the recording's clock to its stored samples."""
    clock, length = source.recording.clock, source.recording.length(rate)
    start, stop = (min(max(round(clock.stored_at(time) * rate), 0), length) for time in span)
    return start, stop


def _timeline(segments: Sequence[_Segment], rate: float) -> Timeline:
    placed, stretches, offset = [], [], 0
    events: list[Event] = []
    for segment in segments:
        first, last = segment.wanted
        shift = offset - first
        placed.append((offset, last + shift))
        source = segment.source
        # A segment lies within one run, so the pauses before its middle are those before all of it.
        middle = (first + last) / 2 / rate
        paused = source.recording.clock.time_of(middle) - middle
        for condition in sorted({row.condition for row, _ in source.spans}):
            own = [
                (row, _in_samples(span, source, rate))
                for row, span in source.spans
                if row.condition == condition
            ]
            for start, stop in merge((span for _, span in own), touching=False):
                start, stop = max(start, first), min(stop, last)
                if start < stop:
                    row = next(row for row, span in own if span[0] <= start < span[1])
                    place = (start + shift, stop + shift, row.file, float(start / rate + paused))
                    stretches.append(Stretch(condition, *place, row.events, row.audio))
        events += [
            replace(event, time=event.time - paused + shift / rate)
            for event in source.events
            if first <= (event.time - paused) * rate + 0.5 < last
        ]
        offset = last + shift
    return Timeline(placed, sorted(stretches, key=lambda s: (s.start, s.condition)), events)


def _flat_intervals(
    segments: Sequence[_Segment], timeline: Timeline, channel: int, rate: float
) -> list[Interval]:
    return [
        (offset + start, offset + stop + 1)
        for segment, (offset, _) in zip(segments, timeline.segments, strict=True)
        for start, stop in runs(
            np.abs(np.diff(segment.core[channel])) < 1e-9, round(MIN_FLAT_SECONDS * rate)
        )
    ]
