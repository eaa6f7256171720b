"""The stretches of a file that a row means, in seconds."""

from collections.abc import Sequence

import numpy as np

from stillwave.errors import UnusableData, suggestion
from stillwave.recording.events import Event, is_gap, named
from stillwave.recording.formats.reader_errors import Say
from stillwave.study.recordings import Row
from stillwave.study.settings import BidsCondition

MARK_SECONDS = 0.1  # An event no longer than this is a mark, not a state with a length.


def _require(events: Sequence[Event], name: str, file: str) -> list[Event]:
    if found := named(events, name):
        return found
    names = sorted({event.name for event in events})
    has = f" It has: {', '.join(names[:12])}." if names else " It has no events at all."
    raise UnusableData(
        f'"{file}" has no event "{name}".{suggestion(name, names) or has} Correct the sheet.'
    )


def row_spans(
    row: Row, events: Sequence[Event], seconds: float, warn: Say
) -> list[tuple[float, float]]:
    """From each occurrence of the row's start to the next occurrence of its stop."""
    if row.selection and row.selection.event:
        return _event_spans(row, row.selection, events, seconds, warn)

    def times(edge: float | str | None, default: float) -> list[float]:
        if isinstance(edge, str):
            return [event.time for event in _require(events, edge, row.file)]
        return [default if edge is None else edge]

    starts, stops = times(row.start, 0), times(row.stop, seconds)
    spans = [
        (start, min(next(stop for stop in stops if stop > start), seconds))
        for start in starts
        if start < min(stops[-1], seconds)
    ]
    what = f'"{row.condition}" in "{row.file}"'
    if not spans:
        raise UnusableData(
            f"{what} would run from {starts[0]:g} s to {stops[-1]:g} s, in a file of "
            f"{seconds:g} s. Correct start and stop in the sheet; an event's code is `event:12`."
        )
    if len(spans) < len(starts):
        warn(
            f"{len(starts) - len(spans)} starts of {what} have no stop after them, and are unused."
        )
    if stops[-1] > seconds + 1:
        warn(f"{what} should stop at {stops[-1]:g} s, but the file ends at {seconds:g} s.")
    return spans


def _event_spans(
    row: Row, selection: BidsCondition, events: Sequence[Event], seconds: float, warn: Say
) -> list[tuple[float, float]]:
    """Around each event, or for its duration, or else until the next event of any name."""
    chosen = sorted({event for name in selection.event for event in named(events, name)})
    if not chosen:
        names = ", ".join(sorted({event.name.partition("/")[0] for event in events})[:12])
        warn(f'"{row.file}" has no event for "{row.condition}". It has: {names or "none"}.')
    times = np.unique([event.time for event in events if not is_gap(event)])
    if len(chosen) > 1:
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
    joined: list[tuple[float, float]] = []
    for start, stop in spans:
        if joined and start <= joined[-1][1] + 1e-6:
            start, earlier_stop = joined.pop()
            stop = max(stop, earlier_stop)
        joined.append((start, stop))
    return [(max(a, 0), min(b, seconds)) for a, b in joined if b > 0 and a < seconds]
