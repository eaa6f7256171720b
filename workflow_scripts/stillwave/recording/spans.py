"""The segments of a file that a row means, in seconds on the recording's clock."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from stillwave.errors import UnusableData, suggestion
from stillwave.recording.events import Event, named
from stillwave.recording.formats.contents import Recording
from stillwave.study.recordings import Row
from stillwave.study.settings.reading import BidsCondition

MARK_SECONDS = 0.1  # An event no longer than this is a mark, not a state with a length.
NEAR_SECONDS = 0.05  # Jitter may put a marker this far outside the samples.
Span = tuple[float, float]


def events_within(events: Sequence[Event], recording: Recording) -> list[Event]:
    """Without those outside the recording's time, which are reported."""
    if outside := _outside(events, recording):
        recording.messages.warn(f'"{recording.file}": {outside} They are unused.')
    return [event for event in events if _is_within(event, recording)]


def row_spans(row: Row, events: Sequence[Event], recording: Recording) -> list[Span]:
    """From an occurrence of the row's start to the next occurrence of its stop."""
    seconds = recording.seconds
    warn = recording.messages.warn
    within = [event for event in events if _is_within(event, recording)]
    if row.selection and row.selection.event:
        return _event_spans(row, row.selection, within, recording)

    def times(edge: float | str | None, default: float) -> list[float]:
        if not isinstance(edge, str):
            return [default if edge is None else edge]
        if occurrences := named(within, edge):
            return sorted({max(event.time, 0) for event in occurrences})
        raise UnusableData(_no_such_event(edge, events, recording))

    starts = times(row.start, 0)
    stops = times(row.stop, seconds)
    by_stop: dict[float, list[float]] = {}
    for start in starts:
        if start < min(stops[-1], seconds):
            by_stop.setdefault(stops[bisect_right(stops, start)], []).append(start)
    what = f'"{row.condition}" in "{row.file}"'
    if not by_stop:
        raise UnusableData(
            f"{what} would run from {starts[0]:g} s to {stops[-1]:g} s, in a file of "
            f"{seconds:g} s. Correct start and stop in the sheet; an event's code is `event:12`."
        )
    if unused := len(starts) - sum(map(len, by_stop.values())):
        warn(f"{unused} starts of {what} have no stop after them, and are unused.")
    if stops[-1] > seconds + 1:
        warn(f"{what} should stop at {stops[-1]:g} s, but the file ends at {seconds:g} s.")
    spans = []
    for stop, onsets in by_stop.items():
        # Where a stop's marker was lost, only the last start is known to last until this stop.
        start = onsets[-1] if isinstance(row.stop, str) else onsets[0]
        if len(onsets) > 1:
            warn(
                f"{len(onsets)} starts of {what}, from {onsets[0]:g} to {onsets[-1]:g} s, share "
                f"the stop at {stop:g} s. It is analysed from {start:g} s. If that is wrong, give "
                "the seconds."
            )
        spans.append((start, min(stop, seconds)))
    clock = recording.clock
    if all(clock.stored_at(stop) <= clock.stored_at(start) for start, stop in spans):
        raise UnusableData(
            f"{what} lies wholly within a pause, from {spans[0][0]:g} to {spans[0][1]:g} s. "
            "Give times on the recording's own clock, which counts its pauses."
        )
    return spans


def _is_within(event: Event, recording: Recording) -> bool:
    return -NEAR_SECONDS - event.duration <= event.time <= recording.seconds + NEAR_SECONDS


def _outside(events: Sequence[Event], recording: Recording) -> str:
    outside = [event for event in events if not _is_within(event, recording)]
    if not outside:
        return ""
    count = "1 marker lies" if len(outside) == 1 else f"{len(outside)} markers lie"
    return (
        f"{count} outside the EEG's time, 0 to {recording.seconds:g} s, such as "
        f'"{outside[0].label}" at {outside[0].time:.6g} s.'
    )


def _no_such_event(name: str, events: Sequence[Event], recording: Recording) -> str:
    lacks = f'"{recording.file}" has no event "{name}"'
    if named(events, name):
        return (
            f"{lacks} during its EEG. {_outside(events, recording)} If they were stamped by "
            "another computer's clock, give start and stop in seconds."
        )
    names = sorted({event.label for event in events})
    has = f" It has: {', '.join(names[:12])}." if names else " It has no events at all."
    return f"{lacks}.{suggestion(name, names) or has} Correct the sheet."


def _event_spans(
    row: Row, selection: BidsCondition, events: Sequence[Event], recording: Recording
) -> list[Span]:
    """Around each event, or for its duration, or else until the next event."""
    seconds = recording.seconds
    chosen = sorted({event for name in selection.event for event in named(events, name)})
    if not chosen:
        names = ", ".join(sorted({event.label.partition("/")[0] for event in events})[:12])
        recording.messages.warn(
            f'"{row.file}" has no event for "{row.condition}". It has: {names or "none"}. '
            "A value in another column is chosen as `column=value`."
        )
    # A row without a trial_type does not end a state that has one.
    all_named = all(event.name for event in chosen)
    times = np.unique([event.time for event in events if event.name or not all_named])
    if len(chosen) > 1 and not ((times > chosen[-2].time) & (times < chosen[-1].time)).any():
        # A state that is marked over and over ends with its marks, not with the file.
        seconds_after_last = float(np.median(np.diff([event.time for event in chosen])))
    else:
        seconds_after_last = seconds
    spans = []
    for event in chosen:
        later = times[times > event.time]
        stop = later[0] if len(later) else event.time + seconds_after_last
        if selection.span:
            spans.append((event.time + selection.span[0], event.time + selection.span[1]))
        elif event.duration > MARK_SECONDS:
            spans.append((event.time, event.time + event.duration))
        else:
            spans.append((event.time, float(stop)))
    joined: list[Span] = []
    for start, stop in spans:
        if joined and start <= joined[-1][1] + 1e-6:
            start, earlier_stop = joined.pop()
            stop = max(stop, earlier_stop)
        joined.append((start, stop))
    return [(max(a, 0), min(b, seconds)) for a, b in joined if b > 0 and a < seconds]
