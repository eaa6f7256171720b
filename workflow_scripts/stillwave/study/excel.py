"""Excel workbooks as the text that their cells show."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl

from stillwave.errors import StudyError

MAX_COLUMNS = 2000


def read_workbook(path: Path, max_bytes: int, max_rows: int) -> Iterator[list[list[str]]]:
    """The cells of each worksheet. Of a formula, the value that was last calculated."""
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > max_bytes:
            raise StudyError(
                f"{path}: it unpacks to more than the limit of {max_bytes // 10**6} MB. "
                "Check that this is the right file."
            )
        with warnings.catch_warnings(), path.open("rb") as file:
            # These concern looks and add-ons, which would be lost only if we saved the workbook.
            warnings.filterwarnings("ignore", ".*(default style|extension is not supported)")
            sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
            for sheet in sheets:
                sheet.reset_dimensions()
            grids = [
                [
                    [_shown(cell) for cell in row[:MAX_COLUMNS]]
                    for _, row in zip(range(max_rows), sheet.iter_rows(), strict=False)
                ]
                for sheet in sheets
            ]
    except StudyError:
        raise
    except Exception as error:
        # What the libraries say of a damaged workbook is about their own code.
        if cause := getattr(error, "strerror", None):
            problem = f"it cannot be read ({cause}). Check its name and permissions."
        else:
            problem = (
                "it cannot be read as an Excel workbook: it is damaged, has a password, or is of "
                "another format. Save it as .xlsx or as CSV."
            )
        raise StudyError(f"{path}: {problem}") from error
    yield from grids


def _shown(cell: Any) -> str:
    value = cell.value
    style = cell.number_format or ""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        # Excel stores a typed 1:30 as an hour and a half, but goes on showing 1:30.
        return f"{value.total_seconds() / (1 if 's' in style.lower() else 60):.10g}"
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        return str(int(value)).zfill(len(style) if re.fullmatch("0+", style) else 0)
    return "" if value is None else str(value)
