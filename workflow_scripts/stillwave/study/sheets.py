"""Sheets as people save them: Excel, or text with any common delimiter and encoding."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from stillwave.errors import StudyError, nearest_spelling, some, suggestion
from stillwave.study.names import DIRECTION_MARKS, without_invisibles
from stillwave.study.quotes import TextRow, split_rows, swallowing_cell
from stillwave.study.text_files import CodePage, read_text

MAX_BYTES = 50_000_000
MAX_ROWS = 100_000
MAX_TITLE_ROWS = 50
DELIMITERS = "\t;,|"
WRITTEN_FOR_EMPTY = ("NA", "NaN", "nan")  # By R and pandas.
MISSPELT = 0.8  # How alike a column's name must be to a known one.
SYNONYMS = {"participant_id": "subject"}
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?", re.IGNORECASE | re.ASCII)
# Thousands are certain where their mark occurs twice, or the other mark follows: 1,250.5.
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?=[.,])((?P=mark)\d{3})*((?!(?P=mark))[.,]\d+)?",
    re.ASCII,
)


@dataclass(frozen=True)
class SheetRow:
    """`place` names the row in messages. A cell that is empty or `n/a` is absent."""

    place: str
    cells: dict[str, str]


def read_sheet(
    path: Path,
    required: Sequence[str],
    known: Sequence[str] = (),
    numeric: Sequence[str] = (),
    code_page: CodePage | None = None,
) -> list[SheetRow]:
    """The rows below the header, which is the first row that has the `required` columns.

    Other columns are kept. One that is filled in and looks like a misspelling of a `known` one is
    refused, unless it is `numeric`. In those, so is a mark that could separate either decimals or
    thousands.
    """
    grid, header_index, delimiter = _find_header(path, required, code_page)
    if len(grid) > MAX_ROWS + MAX_TITLE_ROWS:
        raise StudyError(f"{path}: it has more than the limit of {MAX_ROWS} rows. Split the study.")
    header = _column_names(grid[header_index])
    problems = list(_repeated_columns(path, grid[header_index]))
    rows = []
    for number, cells in enumerate(grid[header_index + 1 :], start=header_index + 2):
        place = f"{path}, row {number}"
        named = {k: v for k, v in zip(header, cells, strict=False) if v.lower() not in ("", "n/a")}
        if any(cells[len(header) :]):
            problems.append(
                f"{place}: it has more cells than the header. Put quotes around a cell that "
                "holds the delimiter, such as a number with a decimal comma."
            )
        elif named and _column_names(cells) != header:
            rows.append(SheetRow(place, named))
    filled = {name for row in rows for name in row.cells}
    absent = [name for name in known if name not in header]
    for name in sorted(filled - {*required, *known, *numeric}):
        if hint := suggestion(name, absent, similarity=MISSPELT):
            problems.append(
                f'{path}: the column "{name}" would be ignored.{hint} If not, rename it.'
            )
    problems += _ambiguous_numbers(rows, numeric, delimiter)
    if problems:
        raise StudyError(*problems)
    return rows


def taken_for_empty(path: Path, rows: Sequence[SheetRow], column: str) -> list[str]:
    """A warning if a column of names holds `NA`, which may be a name or stand for none."""
    unclear = [row for row in rows if row.cells.get(column) in WRITTEN_FOR_EMPTY]
    if not unclear:
        return []
    typed = unclear[0].cells[column]
    subjects = sorted({row.cells.get("subject", "") for row in unclear})
    return [
        f'{path}: the {column} "{typed}" of {some(subjects)} is read as an empty cell, as R and '
        f'pandas mean it. If it is a name, spell it otherwise, such as "{typed}_". If it is not, '
        "leave the cell empty."
    ]


def _ambiguous_numbers(
    rows: list[SheetRow], numeric: Sequence[str], delimiter: str
) -> Iterator[str]:
    cells = [(row.place, name, row.cells.get(name, "")) for row in rows for name in numeric]
    doubtful = set()
    if delimiter != ";":  # Semicolons go with decimal commas.
        doubtful.add(",")
    if delimiter and any(re.fullmatch(r"[\d.]+,\d+", text) for *_, text in cells):
        doubtful.add(".")  # Beside decimal commas, a point separates thousands.
    for place, name, text in cells:
        number = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", text)
        if number and number[1] in doubtful:
            yield (
                f'{place}: the "{number[1]}" in {name} "{text}" could separate decimals or '
                "thousands. Remove a thousands separator, or add a 0 after the decimals."
            )


def parse_number(text: str) -> float:
    """A finite number with a decimal point or comma, and perhaps thousands, or else NaN."""
    text = unicodedata.normalize("NFKC", without_invisibles(text)).replace("−", "-")
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped["mark"], "")
    number = float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.nan
    return number if math.isfinite(number) else math.nan


def parse_seconds(text: str) -> float:
    """Seconds from `90`, `1,5`, `90 s`, `1:30` or `0:01:30`, or else NaN."""
    text = without_invisibles(text)
    if re.fullmatch(r"\d{1,6}(:[0-5]?\d){1,2}([.,]\d+)?", text, re.ASCII):
        parts = reversed(text.split(":"))
        return sum(parse_number(part) * 60**power for power, part in enumerate(parts))
    return parse_number(re.sub(r"\s*(s|sec)$", "", text))


def _column_names(cells: Sequence[str]) -> list[str]:
    names = [cell.strip(DIRECTION_MARKS).casefold() for cell in cells]
    return [name if SYNONYMS.get(name) in names else SYNONYMS.get(name, name) for name in names]


def _find_header(
    path: Path, required: Sequence[str], code_page: CodePage | None
) -> tuple[list[list[str]], int, str]:
    nearest: set[str] = set()
    for delimiter, rows in _readings(path, code_page):
        grid = [[_tidy(cell) for cell in row.cells] for row in rows]
        for index, cells in enumerate(grid[:MAX_TITLE_ROWS]):
            names = set(_column_names(cells))
            if names >= set(required) and not _has_other_delimiter(cells, delimiter):
                min_cells = 1 + max(map(_column_names(cells).index, required))
                _refuse_stray_quotes(path, rows, index, delimiter, min_cells)
                return grid, index, delimiter
            if len(set(required)) > len(names & set(required)) > len(nearest & set(required)):
                nearest = names
            if delimiter and _holds_the_header(cells, delimiter, required):
                _refuse_stray_quotes(path, rows[: index + 1], index, delimiter, len(required))
    raise StudyError(
        *(
            f'{path}: there is no column "{name}". Add it to the header'
            + (f', or rename "{like}".' if (like := nearest_spelling(name, nearest)) else ".")
            for name in required
            if name not in nearest
        )
    )


def _holds_the_header(cells: Sequence[str], delimiter: str, required: Sequence[str]) -> bool:
    """Whether a quotation mark in the title or the header hides the columns' names."""
    words = [
        _tidy(word) for cell in cells for word in cell.replace("\n", delimiter).split(delimiter)
    ]
    return delimiter in "".join(cells) and set(_column_names(words)) >= set(required)


def _refuse_stray_quotes(
    path: Path, rows: Sequence[TextRow], first: int, delimiter: str, min_cells: int
) -> None:
    if not delimiter:  # A workbook has no quoting.
        return
    for number, row in enumerate(rows[first:], start=first + 1):
        if (cell := swallowing_cell(row, delimiter, min_cells)) is not None:
            beginning = cell.replace(delimiter, "\n").partition("\n")[0][:30]
            raise StudyError(
                f'{path}, row {number}: the quotation mark in `"{beginning}` is not closed in its '
                "cell, so what follows would be lost. Close it or delete it. If the cell is a note "
                "of several lines, put it on one line, or save the sheet as .xlsx."
            )


def _has_other_delimiter(cells: Sequence[str], delimiter: str) -> bool:
    return delimiter not in ("", "\t") and any("\t" in cell for cell in cells)


def _tidy(cell: str) -> str:
    cell = re.sub("[\u200b\ufeff]", "", cell).replace("\u00a0", " ").strip()
    # Exports protect leading zeros from Excel as ="007".
    return cell[2:-1] if re.fullmatch('=".*"', cell) else cell


def _readings(path: Path, code_page: CodePage | None) -> Iterator[tuple[str, list[TextRow]]]:
    """The file's cells under each delimiter in turn, or those of each worksheet."""
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods"):
        # Every job of a cluster reads the sheets again, so only Excel's users pay for the import.
        from stillwave.study.excel import read_workbook

        grids = read_workbook(path, 4 * MAX_BYTES, MAX_ROWS + MAX_TITLE_ROWS + 1)
        yield from (("", [TextRow(cells, ()) for cells in grid]) for grid in grids)
        return
    text = read_text(path, MAX_BYTES, code_page)
    failure = None
    for delimiter in DELIMITERS:
        try:
            rows = split_rows(text, delimiter, MAX_ROWS + MAX_TITLE_ROWS + 1)
        except ValueError as error:
            failure = failure or f"{path}, {error}"
        else:
            yield delimiter, rows
    if failure:
        raise StudyError(failure)


def _repeated_columns(path: Path, typed: list[str]) -> Iterator[str]:
    header = _column_names(typed)
    for name, count in Counter(filter(None, header)).items():
        if count > 1:
            spellings = dict.fromkeys(t for t, h in zip(typed, header, strict=True) if h == name)
            spelt = '" or "'.join(spellings)
            yield f'{path}: the column "{spelt}" occurs twice. Remove or rename one.'
