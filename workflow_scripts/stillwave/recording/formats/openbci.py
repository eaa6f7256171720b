"""The text files of the OpenBCI GUI: `%` lines, then an index, the channels, and much else."""

import re
from pathlib import Path

import pandas as pd

from stillwave.errors import UnusableData
from stillwave.recording.formats.brainflow import sample_counter
from stillwave.recording.formats.stream import Stream
from stillwave.recording.formats.text_tables import column_marks, read_numbers, stamp_seconds
from stillwave.recording.reader_messages import Malformed, reading
from stillwave.results.step import Messages
from stillwave.study.boards import BOARDS

BOARD_SIZES = (16, 8, 4)


def read_openbci(file: str, messages: Messages) -> Stream:
    with reading(file, messages):
        text = Path(file).read_text(encoding="utf-8-sig", errors="replace")
    opening = text[:4000]
    stated = dict(re.findall(r"%(Number of channels|Sample Rate) = ([\d.]+)", opening))
    if "Sample Rate" not in stated:
        raise UnusableData(f'"{file}" lacks the line "%Sample Rate". Use it as the GUI saved it.')
    if re.search(r", -?\d+,\d+, ", opening) and not re.search(r", -?\d+\.\d+, ", opening):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)  # Older versions follow the computer's locale.
    named = "Sample Index" in opening
    table = read_numbers(file, messages, text, comment="%", header=0 if named else None)
    del text
    if table.empty:
        raise UnusableData(f'"{file}" holds no samples. Check that the recording was started.')
    with reading(file, messages):
        rate = float(stated["Sample Rate"])
        clock = _stamp_column(table)
        if not rate:
            raise Malformed("it states a rate of 0 Hz")
        count = int(stated.get("Number of channels") or _channel_count(table))
        # Since its fifth version, the GUI saves BrainFlow's packet numbers as the index.
        board = BOARDS["ganglion" if count == len(BOARDS["ganglion"].eeg) else "cyton"]
        counter, cycle = sample_counter(table.iloc[:, 0].to_numpy(float), board)
        return Stream(
            labels=[f"EXG Channel {number}" for number in range(count)],
            numbers=table.iloc[:, range(1, count + 1)].to_numpy(float),
            rates=[rate],
            stated_rate=rate,
            stamps=None if clock is None else stamp_seconds(clock, rate),
            counter=counter,
            cycle=cycle,
            marks=column_marks(table["Marker Channel"]) if "Marker Channel" in table else [],
        )


def _is_stamp(column: pd.Series) -> bool:
    if pd.api.types.is_numeric_dtype(column):
        return bool(column.median() > 1e9)
    return bool(re.search(r"\d:\d\d:\d\d", str(column.iloc[0])))


def _stamp_column(table: pd.DataFrame) -> pd.Series | None:
    """Numbers if there are any, or else the time of day."""
    if "Timestamp" in table:
        return table["Timestamp"]
    candidates = [table[name] for name in table.columns[-3:] if _is_stamp(table[name])]
    return max(candidates, key=pd.api.types.is_numeric_dtype, default=None)


def _channel_count(table: pd.DataFrame) -> int:
    """The older header does not say. At most three other columns follow the channels."""
    values = sum(not _is_stamp(table[name]) for name in table.columns[1:])
    if size := next((size for size in BOARD_SIZES if size <= values <= size + 3), None):
        return size
    raise Malformed(f'it has {values} columns of values, and no line "%Number of channels = 8"')
