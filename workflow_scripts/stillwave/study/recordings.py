"""The sheet of recordings: a row for each segment of a file."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from stillwave.errors import StudyError
from stillwave.study.files import SUFFIXES
from stillwave.study.names import id_problem, name_problem
from stillwave.study.schema import Block
from stillwave.study.settings.reading import (
    MAX_RECORDED_RATE,
    MIN_RECORDED_RATE,
    UNITS,
    BidsCondition,
)
from stillwave.study.sheets import (
    WRITTEN_FOR_EMPTY,
    SheetRow,
    parse_number,
    parse_seconds,
    read_sheet,
)
from stillwave.study.text_files import CodePage, file_name, missing_file

REQUIRED = ("subject", "condition", "file")
# `rate` is read too. It is not listed, so that a column such as `rater` passes for no misspelling.
OPTIONAL = ("session", "start", "stop", "events", "audio", "bads", "unit")
_TIME_WORDS = re.compile(
    r"(?<![a-z])(start|stop|end|onset|offset|begin|duration|tmin|tmax)(time)?(?![a-z])"
)


class Row(Block):
    """`start` and `stop` are seconds or an event's name; None is the file's start or end.

    `unit` is a unit's name, or microvolts. A sheet may also keep notes in its column `rate`:
    then no row has a `rate`, and `rate_note` is a cell that shows why.
    """

    subject: str
    condition: str
    file: str
    session: str = "1"
    start: float | str | None = None
    stop: float | str | None = None
    events: str | None = None
    audio: str | None = None
    bads: tuple[str, ...] = ()
    unit: float | str | None = None
    rate: float | None = None
    rate_note: str | None = None
    bids: bool = False
    selection: BidsCondition | None = None

    @property
    def event_names(self) -> list[str]:
        chosen = [
            self.start,
            self.stop,
            self.events,
            *(self.selection.event if self.selection else ()),
        ]
        return [name for name in chosen if isinstance(name, str)]


def read_recordings(path: Path, code_page: CodePage | None = None) -> list[Row]:
    """The checked rows, in an order that does not depend on the sheet's."""
    rows: list[Row] = []
    problems: list[str] = []
    spellings: dict[tuple[str, ...], str] = {}
    lines = read_sheet(path, REQUIRED, OPTIONAL, ("start", "stop", "unit"), code_page)
    columns = sorted({column for line in lines for column in line.cells})
    if not {"start", "stop"} <= set(columns):
        problems += [
            f'{path}: the column "{column}" looks like a time, but would be ignored. Times belong '
            'in the columns "start" and "stop". If it is only a note, give it another name.'
            for column in columns
            if column not in OPTIONAL and _TIME_WORDS.search(column)
        ]
    rate_note = _rate_note(lines)
    for line in lines:
        row_problems = [
            f'the column "{c}" is empty. Fill it in.' for c in REQUIRED if c not in line.cells
        ]
        if not row_problems:
            rows.append(_row(line, rate_note))
            row_problems = [p for p in (*_problems(rows[-1]), *_clashes(rows[-1], spellings)) if p]
        problems += [f"{line.place}: {problem}" for problem in row_problems]
    if not rows and not problems:
        problems.append(f"{path}: it lists no recordings. Add a row for each file.")
    if problems:
        raise StudyError(*problems)
    return in_order(rows)


def in_order(rows: list[Row]) -> list[Row]:
    return sorted(set(rows), key=lambda r: (r.subject, r.session, r.file, r.model_dump_json()))


def _rate_note(lines: list[SheetRow]) -> str | None:
    """The first cell of the column `rate` that is neither a sampling rate nor left open."""
    for line in lines:
        text = line.cells.get("rate", "auto")
        if text.casefold() != "auto" and text not in WRITTEN_FOR_EMPTY and not _parse_rate(text):
            return text
    return None


def _parse_rate(text: str) -> float | None:
    hertz = parse_number(re.sub(r"\s*hz$", "", text.casefold()))
    return hertz if MIN_RECORDED_RATE <= hertz <= MAX_RECORDED_RATE else None


def _parse_unit(text: str) -> float | str:
    microvolts = parse_number(text)
    return microvolts if microvolts > 0 else UNITS.get(text.casefold(), text)


def _row(line: SheetRow, rate_note: str | None) -> Row:
    # A participant or a condition may really be called NA.
    cells = {k: v for k, v in line.cells.items() if k in REQUIRED or v not in WRITTEN_FOR_EMPTY}
    return Row(
        subject=cells["subject"],
        condition=cells["condition"],
        file=file_name(cells["file"]),
        session=cells.get("session", "1"),
        start=parse_time(cells.get("start")),
        stop=parse_time(cells.get("stop")),
        events=cells.get("events"),
        audio=cells["audio"].replace("\\", "/") if "audio" in cells else None,
        unit=_parse_unit(cells["unit"]) if "unit" in cells else None,
        rate=None if rate_note else _parse_rate(cells.get("rate", "")),
        rate_note=rate_note,
        bads=tuple(sorted(filter(None, map(str.strip, re.split("[,;]", cells.get("bads", "")))))),
    )


def parse_time(text: str | None) -> float | str | None:
    """Seconds from `90`, `1,5` or `1:30`. Other text names an event, as does `event:12`."""
    if text is None:
        return None
    seconds = parse_seconds(text)
    return text.removeprefix("event:").strip() if math.isnan(seconds) else seconds


def _problems(row: Row) -> Iterator[str | None]:
    yield id_problem("subject", row.subject)
    yield id_problem("session", row.session)
    yield name_problem("condition", row.condition)
    yield missing_file(row.file)
    if not row.file.lower().endswith(SUFFIXES):
        suffixes = ", ".join(SUFFIXES)
        yield f'"{row.file}" is not in a known format. Name a file that ends in {suffixes}.'
    if row.audio and row.audio.lower().endswith((".wav", ".flac")):
        yield missing_file(row.audio)
    if isinstance(row.unit, str) and row.unit not in UNITS.values():
        yield f'the unit "{row.unit}" is unknown. Write V, mV, uV or nV, or a number of microvolts.'
    for time in (row.start, row.stop):
        if isinstance(time, str) and re.fullmatch(r"\d+([ '.,:\u202f]\d+)+|inf|#.*[!?]", time):
            yield f'the time "{time}" is unclear. Write it as 1234.5 or as 20:34.5.'
    if any(isinstance(time, float) and time < 0 for time in (row.start, row.stop)):
        yield "a time is negative. Give seconds from the start of the file."
    if isinstance(row.start, float) and isinstance(row.stop, float) and row.start >= row.stop:
        yield f"stop ({row.stop:g} s) is not after start ({row.start:g} s). Correct one of them."


def _clashes(row: Row, spellings: dict[tuple[str, ...], str]) -> Iterator[str]:
    """Names that differ only in case are typing errors, and one folder on some systems."""
    for column, scope, name in (
        ("subject", "", row.subject),
        ("condition", "", row.condition),
        ("session", row.subject, row.session),
    ):
        first = spellings.setdefault((column, scope, name.casefold()), name)
        if first != name:
            yield f'the {column} "{name}" differs from "{first}" only in case. Spell them alike.'
