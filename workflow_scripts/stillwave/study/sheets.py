"""Sheets as people save them: Excel, or text with any common delimiter and encoding."""

import csv
import io
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from stillwave.errors import StudyError, nearest_spelling, suggestion
from stillwave.study.text_files import CodePage, read_text

MAX_BYTES = 50_000_000
MAX_ROWS = 100_000
MAX_TITLE_ROWS = 50
DELIMITERS = "\t;,|"
WRITTEN_FOR_EMPTY = ("NA", "NaN", "nan")  # By R and pandas.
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

    Other columns are kept, unless one looks like a misspelling of a `known` one. In `numeric`
    columns, a mark that could separate either decimals or thousands is refused.
    """
    grid, header_index, delimiter = _find_header(path, required, code_page)
    if len(grid) > MAX_ROWS + MAX_TITLE_ROWS:
        raise StudyError(f"{path}: it has more than the limit of {MAX_ROWS} rows. Split the study.")
    header = _column_names(grid[header_index])
    problems = list(_header_problems(path, grid[header_index], [*required, *known]))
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
    problems += _ambiguous_numbers(rows, numeric, delimiter)
    if problems:
        raise StudyError(*problems)
    return rows


def _ambiguous_numbers(
    rows: list[SheetRow], numeric: Sequence[str], delimiter: str
) -> Iterator[str]:
    cells = [(row.place, name, row.cells.get(name, "")) for row in rows for name in numeric]
    # Semicolons go with decimal commas, and beside those a point separates thousands.
    commas = any(re.fullmatch(r"[\d.]+,\d+", text) for *_, text in cells)
    doubtful = "," if delimiter != ";" else "." if commas else ""
    for place, name, text in cells:
        if doubtful and re.fullmatch(rf"[1-9]\d{{0,2}}[{doubtful}]\d{{3}}", text):
            yield (
                f'{place}: the "{doubtful}" in {name} "{text}" could separate decimals or '
                "thousands. Leave out a thousands separator, or add a 0 after the decimals."
            )


def parse_number(text: str) -> float:
    """A finite number with a decimal point or comma, and perhaps thousands, or else NaN."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped["mark"], "")
    number = float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.nan
    return number if math.isfinite(number) else math.nan


def parse_seconds(text: str) -> float:
    """Seconds from `90`, `1,5`, `90 s`, `1:30` or `0:01:30`, or else NaN."""
    if re.fullmatch(r"\d{1,6}(:[0-5]?\d){1,2}([.,]\d+)?", text, re.ASCII):
        parts = reversed(text.split(":"))
        return sum(parse_number(part) * 60**power for power, part in enumerate(parts))
    return parse_number(re.sub(r"\s*(s|sec)$", "", text))


def _column_names(cells: Sequence[str]) -> list[str]:
    names = [cell.casefold() for cell in cells]
    return [name if SYNONYMS.get(name) in names else SYNONYMS.get(name, name) for name in names]


def _find_header(
    path: Path, required: Sequence[str], code_page: CodePage | None
) -> tuple[list[list[str]], int, str]:
    nearest: set[str] = set()
    for delimiter, rows in _readings(path, code_page):
        grid = [[_tidy(cell) for cell in row] for row in rows]
        for index, cells in enumerate(grid[:MAX_TITLE_ROWS]):
            names = set(_column_names(cells))
            if names >= set(required) and not _has_other_delimiter(cells, delimiter):
                return grid, index, delimiter
            if len(set(required)) > len(names & set(required)) > len(nearest & set(required)):
                nearest = names
    raise StudyError(
        *(
            f'{path}: there is no column "{name}". Add it to the header'
            + (f', or rename "{like}".' if (like := nearest_spelling(name, nearest)) else ".")
            for name in required
            if name not in nearest
        )
    )


def _has_other_delimiter(cells: Sequence[str], delimiter: str) -> bool:
    return delimiter not in ("", "\t") and any("\t" in cell for cell in cells)


def _tidy(cell: str) -> str:
    cell = re.sub("[\u200b\ufeff]", "", cell).replace("\u00a0", " ").strip()
    # Exports protect leading zeros from Excel as ="007".
    return cell[2:-1] if re.fullmatch('=".*"', cell) else cell


def _readings(path: Path, code_page: CodePage | None) -> Iterator[tuple[str, list[list[str]]]]:
    """The file's cells under each delimiter in turn, or those of each worksheet."""
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods"):
        # Every job of a cluster reads the sheets again, so only Excel's users pay for the import.
        from stillwave.study.excel import read_workbook

        grids = read_workbook(path, 4 * MAX_BYTES, MAX_ROWS + MAX_TITLE_ROWS + 1)
        yield from (("", grid) for grid in grids)
        return
    text = read_text(path, MAX_BYTES, code_page)
    failure = None
    for delimiter in DELIMITERS:
        lines = io.StringIO(text, newline=None)
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        try:
            rows = list(islice(reader, MAX_ROWS + MAX_TITLE_ROWS + 1))
        except csv.Error as error:
            failure = f"{path}, row {reader.line_num}: {error}. Look for an unclosed quote."
        else:
            yield delimiter, rows
    if failure:
        raise StudyError(failure)


def _header_problems(path: Path, typed: list[str], known: list[str]) -> Iterator[str]:
    header = _column_names(typed)
    absent = [column for column in known if column not in header]
    for name, count in Counter(filter(None, header)).items():
        if count > 1:
            spellings = dict.fromkeys(t for t, h in zip(typed, header, strict=True) if h == name)
            spelt = '" or "'.join(spellings)
            yield f'{path}: the column "{spelt}" occurs twice. Remove or rename one.'
        if name not in known and (hint := suggestion(name, absent, likeness=0.8)):
            yield f'{path}: the column "{name}" would be ignored.{hint} If not, rename it.'
