"""`events.tsv`: every row with a time is an event, whichever of its columns names it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from stillwave.recording.events import Event
from stillwave.recording.formats.contents import Recording
from stillwave.study.sheets import parse_number, read_sheet

NOT_NAMES = ("onset", "duration", "sample", "response_time", "hed", "")


def listed_events(path: Path, recording: Recording) -> list[Event]:
    rows = [row.cells for row in read_sheet(path, ["onset"])]
    timed = [row for row in rows if math.isfinite(parse_number(row.get("onset", "")))]
    if len(timed) < len(rows):
        count = len(rows) - len(timed)
        rows_have = "1 row has" if count == 1 else f"{count} rows have"
        recording.messages.warn(f"{path}: {rows_have} no time (onset), and cannot be used.")
    events = []
    for row, name in zip(timed, _names(timed), strict=True):
        columns = sorted(row.keys() - NOT_NAMES, key=lambda column: (column != "value", column))
        duration = parse_number(row.get("duration", ""))
        cells = tuple(f"{column}={row[column]}" for column in columns)
        events.append(
            Event(parse_number(row["onset"]), name, duration if duration > 0 else 0, cells)
        )
    if not _skips_pauses(events, timed, recording, path):
        return events
    moved = []
    for event in events:
        start = recording.clock.time_of(event.time)
        stop = recording.clock.time_of(event.time + event.duration, ending=True)
        moved.append(replace(event, time=start, duration=max(0, stop - start)))
    return moved


def _skips_pauses(
    events: Sequence[Event], rows: Sequence[dict[str, str]], recording: Recording, path: Path
) -> bool:
    """Converters built on MNE count onsets without the pauses. The file's own markers show that."""
    clock = recording.clock
    late = [
        (e.time, row) for e, row in zip(events, rows, strict=True) if clock.time_of(e.time) > e.time
    ]
    marker_times = np.array([event.time for event in recording.events])
    matched = [np.any(np.abs(marker_times - clock.time_of(time)) < 0.01) for time, _ in late]
    if late and np.mean(matched) > 0.5:
        recording.messages.note(
            f"The onsets in {path} do not count the recording's pauses. The pauses were added."
        )
        return True
    rate = recording.signals[0].rate
    if any(abs(parse_number(row.get("sample", "")) - time * rate) < 2 for time, row in late):
        recording.messages.warn(
            f"{path}: its onsets were assumed to count the recording's pauses, but its column "
            "`sample` suggests that they do not. If so, add the pauses to the onsets."
        )
    return False


def _names(rows: Sequence[dict[str, str]]) -> list[str]:
    """As in MNE-BIDS: the trial_type, with the value after it if that type has several."""
    filled = {column for row in rows for column in row}
    column = next((name for name in ("trial_type", "stim_type") if name in filled), "value")
    values: dict[str, set[str]] = {}
    for row in rows:
        values.setdefault(row.get(column, ""), set()).add(row.get("value", "na"))
    names = []
    for row in rows:
        name = row.get(column, "")
        names.append(f"{name}/{row.get('value', 'na')}" if name and len(values[name]) > 1 else name)
    return names
