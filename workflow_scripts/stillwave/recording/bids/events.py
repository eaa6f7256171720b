"""`events.tsv`: every row with a time is an event, whichever of its columns names it."""

import math
from collections.abc import Sequence
from pathlib import Path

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
        recording.told.warn(f"{path}: {rows_have} no time (onset), and cannot be used.")
    events = []
    for row, name in zip(timed, _names(timed), strict=True):
        columns = sorted(row.keys() - NOT_NAMES, key=lambda column: (column != "value", column))
        duration = parse_number(row.get("duration", ""))
        cells = tuple(f"{column}={row[column]}" for column in columns)
        events.append(Event(_time(row, recording), name, duration if duration > 0 else 0, cells))
    return events


def _time(row: dict[str, str], recording: Recording) -> float:
    """Most converters count onsets without the pauses. The column `sample` shows that."""
    onset, sample = parse_number(row["onset"]), parse_number(row.get("sample", ""))
    rates = {signal.rate for signal in recording.signals}
    is_stored = any(abs(sample - onset * rate) < 2 for rate in rates)
    return recording.clock.time_of(onset) if is_stored else onset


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
