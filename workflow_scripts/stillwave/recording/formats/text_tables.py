"""What the headsets' text files share: a table of numbers, time stamps and markers."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.recording.reader_messages import reading
from stillwave.recording.stamps import rough_rate
from stillwave.results.step import Messages

STAMP_UNITS = (1, 1e3, 1e6)  # In a second.


def read_numbers(file: str, messages: Messages, text: str | None = None, **options: Any) -> Any:
    """The file's table, or else that of `text`. A last line that was cut short is dropped."""
    with reading(file, messages):
        table = pd.read_csv(
            file if text is None else io.StringIO(text),
            skipinitialspace=True,
            low_memory=False,
            index_col=False,
            encoding="utf-8-sig",
            encoding_errors="replace",
            **options,
        )
        with Path(file).open("rb") as stream:
            stream.seek(-1, io.SEEK_END)
            ends_in_a_line = stream.read() not in b"\r\n"
    filled = table.tail(2).notna().sum(axis=1).to_list()
    return table[:-1] if ends_in_a_line and filled[-1:] < filled[:1] else table


def stamp_seconds(column: pd.Series, rate: float) -> FloatArray:
    """Seconds from dates or times of day, or from numbers whose unit gives about that `rate`."""
    if not pd.api.types.is_numeric_dtype(column):
        first = str(column.dropna().iloc[0])
        if re.fullmatch(r"\d\d?:\d\d:[\d.]+", first):
            return _clock_seconds(column, period=24 * 3600)
        if re.fullmatch(r"\d\d:\d\d\.\d+", first):  # Excel saves only the minutes and seconds.
            return _clock_seconds("0:" + column, period=3600)
        try:
            dates = pd.to_datetime(column, format="ISO8601", utc=True)
        except ValueError:
            # Of day first and month first, only the true order passes midnight without a leap.
            both = [
                pd.to_datetime(column, format="mixed", dayfirst=d, utc=True) for d in (False, True)
            ]
            dates = min(both, key=lambda reading: reading.max() - reading.min())
        return np.asarray((dates - dates.min()).dt.total_seconds())
    stamps = column.to_numpy(float)
    if np.isnan(stamps).all():
        return np.asarray(stamps)
    for per_second in STAMP_UNITS:
        if 1e9 < np.nanmedian(stamps) / per_second < 4e9:  # Since 1970.
            return np.asarray(stamps / per_second)
    per_second = min(STAMP_UNITS, key=lambda n: abs(np.log(rough_rate(stamps / n) / rate)))
    return np.asarray(stamps / per_second)


def _clock_seconds(times: pd.Series, period: int) -> FloatArray:
    """From hours, minutes and seconds, which start again after `period` seconds."""
    seconds = pd.to_timedelta(times, errors="coerce").dt.total_seconds().ffill().bfill()
    return np.asarray(np.unwrap(seconds, period=period))


def column_marks(column: pd.Series) -> list[tuple[int, str]]:
    """The rows at which a column of markers changes to anything but nothing or 0."""
    codes = pd.to_numeric(column, errors="coerce")
    names = np.where(codes.isna(), column.to_numpy(object), codes.to_numpy(object))
    names[(column.isna() | (codes == 0)).to_numpy()] = ""
    rows = np.flatnonzero((names != "") & (names != np.r_[[""], names[:-1]]))
    return [(int(r), names[r] if isinstance(names[r], str) else f"{names[r]:.12g}") for r in rows]
