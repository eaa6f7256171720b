"""Emotiv's CSV: a line of `key:value` pairs, then the columns' names, unless that line has them."""

import re
from pathlib import Path

import pandas as pd

from stillwave.recording.formats.stream import Stream
from stillwave.recording.formats.text_tables import column_marks, read_numbers, stamp_seconds
from stillwave.recording.labels import kind_of
from stillwave.recording.reader_messages import reading
from stillwave.results.step import Messages

RATES = (128, 256)
MARKERS = ("marker", "markervalueint", "markerhardware", "marker_hardware")


def read_emotiv(file: str, messages: Messages) -> Stream:
    with reading(file, messages), Path(file).open(encoding="utf-8-sig", errors="replace") as lines:
        first = lines.readline()
    if listed := re.search(r"labels:([^,\n]*)", first):  # TestBench, and EmotivPRO's first version.
        names = listed[1].split()
        table = read_numbers(file, messages, skiprows=1, names=names, usecols=range(len(names)))
    else:
        table = read_numbers(file, messages, skiprows=int(first.lower().startswith("title")))
    # Rows of the other streams, such as motion, leave the EEG's columns empty.
    eeg_columns = [name for name in table if name.startswith("EEG.")] or list(table)
    table = table.dropna(subset=eeg_columns, how="all")
    table = table.rename(columns=lambda name: name.removeprefix("EEG."))
    columns = {name.lower(): table[name] for name in table}
    labels = [name.removeprefix("EEG.") for name in eeg_columns]
    labels = [n for n in labels if kind_of(n) == "eeg" or n.lower() == "interpolated"]
    with reading(file, messages):
        stamps = stamp_seconds(columns["timestamp"], 128) if "timestamp" in columns else None
        header = re.search(r"sampling(?: rate)?: *(?:[^,]*eeg_)?([1-9]\d*)", first)
        stated = float(header[1]) if header else None
        return Stream(
            labels,
            table[labels].apply(pd.to_numeric).to_numpy(float),
            [stated] if stated else RATES,
            stamps,
            stated_rate=stated,
            counter=columns["counter"].to_numpy(float) if "counter" in columns else None,
            marks=[
                mark for name in MARKERS if name in columns for mark in column_marks(columns[name])
            ],
        )
