"""The sheet of ratings: a row for each time that someone was asked during a recording."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from stillwave.errors import StudyError, nearest_spelling, some, suggestion
from stillwave.study.names import folded, name_problem
from stillwave.study.recordings import Row
from stillwave.study.schema import Block
from stillwave.study.sheets import (
    MISSPELT,
    WRITTEN_FOR_EMPTY,
    SheetRow,
    parse_number,
    parse_seconds,
    read_sheet,
)
from stillwave.study.text_files import CodePage, file_name

REQUIRED = ("subject", "time")
OPTIONAL = ("session", "file", "condition")
MIN_RATINGS = 4  # For a slope, beside the level and the drift.
# The other columns of segments.tsv, beside which the ratings stand.
TAKEN = "group kind segment date day start stop elapsed clean_seconds method feature value unit"


class Rating(Block):
    """`time` is on the clock of `file`. A question that was not answered is not in `values`."""

    subject: str
    session: str
    file: str
    time: float
    values: dict[str, float]


def read_ratings(
    path: Path,
    recordings: Mapping[str, Sequence[Row]],
    code_page: CodePage,
    warn: Callable[[str], None],
) -> list[Rating]:
    """In an order that does not depend on the sheet's."""
    lines = read_sheet(path, REQUIRED, code_page=code_page)
    names = _rating_columns(path, lines, warn)
    for name in names:
        if meant := _misspelt_column(name, lines, recordings):
            warn(f'{path}: "{name}" is tested as a rating. Did you mean the column "{meant}"?')
    ratings: dict[tuple[str, str, str, float], Rating] = {}
    problems = []
    strangers = set()
    for line in read_sheet(path, REQUIRED, OPTIONAL, ["time", *names], code_page):
        typed = line.cells.get("subject", "")
        subject = typed if typed in recordings else typed.removeprefix("sub-")
        if typed and subject not in recordings:
            strangers.add(typed)
            continue
        try:
            rating = _rating(subject, line.cells, names, recordings)
        except StudyError as error:
            problems.append(f"{line.place}: {error}")
            continue
        key = (rating.subject, rating.session, rating.file, rating.time)
        earlier = ratings.get(key, rating).values
        if any(rating.values.get(name, value) != value for name, value in earlier.items()):
            problems.append(f"{line.place}: an earlier row rates this time differently. Keep one.")
        ratings[key] = rating.model_copy(update={"values": earlier | rating.values})
    unknown = (
        f"{path}: no recording matches {some(sorted(strangers))}, whose ratings are not used. IDs "
        "must be spelt alike, zeros too."
    )
    if problems or not ratings:
        raise StudyError(*problems or [unknown])
    if strangers:
        warn(unknown)
    ordered = [ratings[key] for key in sorted(ratings)]
    for name in (name for name in names if _only_counts(name, ordered)):
        warn(f'{path}: "{name}" only counts upward, but is tested as a rating. Is it one?')
    if unrated := sorted(set(recordings) - {key[0] for key in ratings}):
        warn(f"{path}: it has no ratings for {some(unrated)}.")
    return ordered


def _misspelt_column(
    name: str, lines: Sequence[SheetRow], recordings: Mapping[str, Sequence[Row]]
) -> str | None:
    """`sesion` is one, if its numbers are those of sessions. A rating `obsession` is not."""
    absent = [column for column in OPTIONAL if all(column not in line.cells for line in lines)]
    meant = nearest_spelling(name, absent, MISSPELT)
    if meant is None:
        return None
    rows = [row for subject_rows in recordings.values() for row in subject_rows]
    texts = {line.cells[name] for line in lines if name in line.cells}
    return meant if all(any(_names(text, row, meant) for row in rows) for text in texts) else None


def _only_counts(name: str, ratings: Sequence[Rating]) -> bool:
    steps = [
        later.values[name] - earlier.values[name]
        for earlier, later in pairwise(rating for rating in ratings if name in rating.values)
        if (earlier.subject, earlier.file) == (later.subject, later.file)
    ]
    return len(steps) >= MIN_RATINGS and min(steps) > 0


def _rating_columns(path: Path, lines: list[SheetRow], warn: Callable[[str], None]) -> list[str]:
    others = {column for line in lines for column in line.cells} - {*REQUIRED, *OPTIONAL, ""}
    names = sorted(
        column
        for column in others
        if any(not math.isnan(parse_number(line.cells.get(column, ""))) for line in lines)
    )
    problems = [
        f'{path}: a rating cannot be called "{name}", as segments.tsv has such a column. Rename it.'
        for name in names
        if name in TAKEN.split()
    ]
    problems += [f"{path}: {problem}" for n in names if (problem := name_problem("rating", n))]
    if not names:
        problems.append(f"{path}: it holds no rating. Add a column of numbers, such as depth.")
    if problems:
        raise StudyError(*problems)
    if words := sorted(others - set(names)):
        warn(f"{path}: columns without numbers are not ratings, and are ignored: {some(words)}.")
    return names


def _rating(
    subject: str,
    cells: Mapping[str, str],
    names: Sequence[str],
    recordings: Mapping[str, Sequence[Row]],
) -> Rating:
    if not subject:
        raise StudyError('the column "subject" is empty. Fill it in.')
    if not (time := parse_seconds(cells.get("time", ""))) >= 0:
        raise StudyError(
            f'the time is "{cells.get("time", "")}". Give it from the start of the file, as '
            "1234.5 or 20:34.5."
        )
    given = {key: text for key, text in cells.items() if text not in WRITTEN_FOR_EMPTY}
    values = {name: parse_number(given[name]) for name in names if name in given}
    for name in (name for name, value in values.items() if math.isnan(value)):
        raise StudyError(f'the {name} is "{given[name]}". Write a number, or leave the cell empty.')
    session, file = _recording(cells, recordings[subject], time)
    return Rating(subject=subject, session=session, file=file, time=time, values=values)


def _recording(cells: Mapping[str, str], rows: Sequence[Row], time: float) -> tuple[str, str]:
    """The one session and file that the cells leave."""
    for column in filter(cells.__contains__, OPTIONAL):
        known = sorted({getattr(row, column) for row in rows})
        if cells[column] in WRITTEN_FOR_EMPTY and cells[column] not in known:
            continue
        if not (rows := [row for row in rows if _names(cells[column], row, column)]):
            hint = suggestion(cells[column], known) or f" Choose from: {some(known)}."
            raise StudyError(f'this participant has no {column} "{cells[column]}" here.{hint}')
    places = sorted({(row.session, row.file) for row in rows})
    if len(places) > 1:
        column = "session" if len({session for session, _ in places}) > 1 else "file"
        options = sorted({getattr(row, column) for row in rows})
        raise StudyError(f'say in the column "{column}" where {time:g} s lies: {some(options, 3)}.')
    return places[0]


def _names(text: str, row: Row, column: str) -> bool:
    if column == "file":
        return f"/{row.file}".endswith("/" + file_name(text).removeprefix("/"))
    recorded = folded(getattr(row, column))
    typed = {folded(text), folded(text).removeprefix("ses-")}
    return recorded in typed or (
        recorded.isdigit() and recorded.lstrip("0") in {t.lstrip("0") for t in typed}
    )
