"""Step 1: read the unbroken parts of a session's files, and lay them end to end."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.errors import UnusableData
from stillwave.recording.events import Event
from stillwave.recording.faults import Faults
from stillwave.recording.samples import read_span
from stillwave.recording.session import Stretch, Timeline
from stillwave.recording.source import SourceFile
from stillwave.results.step import Step
from stillwave.signals.filters import RESAMPLING_REACH
from stillwave.signals.intervals import Interval, merge, overlap, subtract, total_length, without

MIN_SEGMENT_SECONDS = 1.0
NOT_RECORDED = re.compile("interpolated|acq_skip|boundary", re.IGNORECASE)


@dataclass(frozen=True)
class Segment:
    """Unbroken samples from `first` on. Those outside `wanted` are a margin for the filter.

    `faults` and `steps` are as in `Samples`.
    """

    source: SourceFile
    first: int
    wanted: Interval
    data: FloatArray
    faults: list[Faults]
    steps: FloatArray

    @property
    def within(self) -> slice:
        return slice(self.wanted[0] - self.first, self.wanted[1] - self.first)

    @property
    def core(self) -> FloatArray:
        return self.data[:, self.within]

    def placed(self, intervals: Iterable[Interval], offset: int) -> list[Interval]:
        """From the file's samples to those of a session in which the core begins at `offset`."""
        shift = offset - self.wanted[0]
        return [(a + shift, b + shift) for a, b in overlap([self.wanted], intervals)]


def read_segments(
    source: SourceFile, eeg: list[str], auxiliary: list[str], rate: float, margin: int, step: Step
) -> Iterator[Segment]:
    length, marked = source.recording.length(rate), _marked_gaps(source, rate)
    # Resampling smears a gap's edges.
    guard = RESAMPLING_REACH if rate < source.rate else 0
    spans = merge(in_samples(span, source, rate) for _, span in source.spans)
    kept = 0
    for start, stop in spans:
        wide = (max(start - margin, 0), min(stop + margin, length))
        read = read_span(source, [*eeg, *auxiliary], len(eeg), wide, rate)
        holes = [(a - guard, b + guard) for a, b in [*read.gaps, *marked]]
        for first, last in subtract(wide, holes):
            wanted = (max(first, start), min(last, stop))
            if wanted[1] - wanted[0] >= MIN_SEGMENT_SECONDS * rate:
                kept += wanted[1] - wanted[0]
                data = read.data[:, first - wide[0] : last - wide[0]]
                for samples, faults in zip(data, read.faults, strict=False):
                    stuck = [(a - guard - first, b + guard - first) for a, b in faults.stuck]
                    _interpolate_dropouts(samples, overlap([(0, last - first)], stuck))
                yield Segment(source, first, wanted, data, read.faults, read.steps)
    asked = sum(stop - start for start, stop in spans)
    if spans and not kept:
        raise UnusableData(
            f'"{source.file}" is too short or flat: of the {asked / rate:.3g} s to analyse, no '
            f"{MIN_SEGMENT_SECONDS:g} s in a row hold signal. Check the file, and `start` and "
            "`stop` in the sheet."
        )
    if kept < asked:
        step.note(
            f'{(asked - kept) / rate:.1f} s of "{source.file}" were excluded: flat, missing, '
            f"marked as bad, or in segments shorter than {MIN_SEGMENT_SECONDS:g} s."
        )


def unbroken_seconds(source: SourceFile) -> dict[str, float]:
    """How much of each condition lies between the marked gaps, in segments long enough to use."""
    gaps, rate = _marked_gaps(source, source.rate), source.rate
    seconds = {}
    for condition in dict.fromkeys(row.condition for row, _ in source.spans):
        condition_spans = merge(
            in_samples(s, source, rate) for r, s in source.spans if r.condition == condition
        )
        lengths = [
            (stop - start) / rate
            for span in condition_spans
            for start, stop in subtract(span, gaps)
        ]
        seconds[condition] = sum(length for length in lengths if length >= MIN_SEGMENT_SECONDS)
    return seconds


def condition_seconds(
    sources: Sequence[SourceFile], timeline: Timeline, rate: float
) -> tuple[dict[str, float], dict[str, float]]:
    """By condition: its time on the recordings' clocks, and how much of that no file held.

    What a file marks as bad was not lost, and counts only in the first.
    """
    whole: dict[str, float] = defaultdict(float)
    missing: dict[str, float] = defaultdict(float)
    for source in sources:
        marked = [
            (round(gap.time * rate), round((gap.time + gap.duration) * rate))
            for gap in source.gaps
            if not NOT_RECORDED.search(gap.label)
        ]
        for condition in {row.condition for row, _ in source.spans}:
            spans = [span for row, span in source.spans if row.condition == condition]
            asked = [(round(start * rate), round(stop * rate)) for start, stop in spans]
            asked = overlap(asked, [(0, round(source.recording.seconds * rate))])
            held = total_length(timeline.intervals(condition, source.file))
            whole[condition] += total_length(asked) / rate
            missing[condition] += max(0, total_length(without(asked, marked)) - held) / rate
    return dict(whole), dict(missing)


def _marked_gaps(source: SourceFile, rate: float) -> list[Interval]:
    marked = [in_samples((gap.time, gap.time + gap.duration), source, rate) for gap in source.gaps]
    marked += [(round(join * rate), round(join * rate)) for join in source.recording.clock.joins]
    return [gap for gap in marked if gap[1] > 1]


def in_samples(span: tuple[float, float], source: SourceFile, rate: float) -> Interval:
    """From times on the recording's clock to its stored samples."""
    clock, length = source.recording.clock, source.recording.length(rate)
    start, stop = (min(max(round(clock.stored_at(time) * rate), 0), length) for time in span)
    return start, stop


def timeline_of(segments: Sequence[Segment], rate: float) -> Timeline:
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
            condition_spans = [
                (row, in_samples(span, source, rate))
                for row, span in source.spans
                if row.condition == condition
            ]
            for start, stop in merge((span for _, span in condition_spans), touching=False):
                start, stop = max(start, first), min(stop, last)
                if start < stop:
                    row = next(row for row, span in condition_spans if span[0] <= start < span[1])
                    place = (start + shift, stop + shift, row.file, float(start / rate + paused))
                    stretches.append(Stretch(condition, *place, row.events, row.audio))
        events += [
            replace(event, time=event.time - paused + shift / rate)
            for event in source.events
            if first <= (event.time - paused) * rate + 0.5 < last
        ]
        offset = last + shift
    return Timeline(placed, sorted(stretches, key=lambda s: (s.start, s.condition)), events)


def _interpolate_dropouts(samples: FloatArray, holes: Iterable[Interval]) -> None:
    """Interpolate linearly, since the jumps would ring through the filter for seconds."""
    for start, stop in holes:
        if ends := [samples[at] for at in (start - 1, stop) if 0 <= at < len(samples)]:
            samples[start:stop] = np.linspace(ends[0], ends[-1], stop - start + 2)[1:-1]
