"""Muse headbands: the text files of muselsl and Mind Monitor, and the labels of Muse's own EDF."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.errors import UnusableData
from stillwave.recording.formats.contents import Recording
from stillwave.recording.formats.rates import MAX_RATE_ERROR
from stillwave.recording.formats.stream import Stream
from stillwave.recording.formats.text_tables import column_marks, read_numbers, stamp_seconds
from stillwave.recording.labels import kind_of
from stillwave.recording.reader_messages import reading
from stillwave.recording.stamps import rough_rate
from stillwave.results.step import Messages

SITES = ("TP9", "AF7", "AF8", "TP10")
RATES = (256, 220, 500)  # The last two are those of the model of 2014.
PACKET = 12
MIN_RATE = 30
MAX_INPUTS = 8


def read_muse(file: str, messages: Messages) -> Stream:
    """muselsl's columns, or those that Mind Monitor calls RAW_."""
    table = read_numbers(file, messages)
    if len(table.columns) == 1:
        raise UnusableData(
            f'"{file}" has no commas between its columns, as after a spreadsheet saved it. Use it '
            "as the headset's program saved it."
        )
    with reading(file, messages):
        clock = next(name for name in table if name.lower().startswith("timestamp"))
    markers = [name for name in table if name.lower().startswith(("marker", "elements"))]
    mind_monitors = [name for name in table if name.startswith("RAW_")]
    labels = mind_monitors or [
        name for name in table if name not in (clock, *markers) and not name.startswith("Unnamed")
    ]
    is_sample = table[labels].notna().any(axis=1).to_numpy()
    if is_sample.sum() < 2:
        raise UnusableData(f'"{file}" holds no raw EEG. Record it with the raw values included.')
    # Mind Monitor gives a marker a row of its own, which stands for the next sample.
    next_sample = np.minimum(np.cumsum(is_sample) - is_sample, is_sample.sum() - 1)
    marks = [(next_sample[row], name) for m in markers for row, name in column_marks(table[m])]
    with reading(file, messages):
        numbers = table.loc[is_sample, labels].to_numpy(float)
        stamps = stamp_seconds(table.loc[is_sample, clock], rate=256)
    if rough_rate(stamps) < MIN_RATE:
        raise UnusableData(f'"{file}" holds a few samples a second. Record at the constant rate.')
    names = [label.removeprefix("RAW_") for label in labels]
    # Other devices' programs write muselsl's layout too.
    is_muse = bool(mind_monitors) or has_muse_labels(names)
    return Stream(
        names,
        numbers,
        RATES if is_muse else (),
        stamps,
        packet=PACKET if is_muse else 1,
        marks=marks,
        may_be_from_muselsl=is_muse and not mind_monitors,
        former_rate=partial(_former_rate, stamps),
    )


def has_muse_labels(labels: Sequence[str]) -> bool:
    """Whether all the electrodes are a Muse's. The model of 2014 called the middle two Fp."""
    electrodes = {label.upper() for label in labels if kind_of(label) == "eeg"}
    return bool(electrodes & set(SITES)) and electrodes <= {*SITES, "FP1", "FP2"}


def _former_rate(stamps: FloatArray) -> float:
    steps = np.diff(stamps)
    rate = 1 / steps[np.abs(steps) <= 0.1].mean()
    nominal = min(RATES, key=lambda known: abs(known - rate))
    return nominal if abs(rate / nominal - 1) < MAX_RATE_ERROR else round(rate)


def with_muse_sites(recording: Recording) -> Recording:
    """Of `eeg-ch1` or `eeg_1` and onwards, four are the electrodes and the others spare inputs."""
    numbered = {}
    for signal in recording.signals:
        if match := re.fullmatch(r"eeg(?:-ch|_)(\d+)", signal.label):
            numbered[signal.label] = int(match[1])
    if not {1, 2, 3, 4} <= set(numbered.values()) <= set(range(1, MAX_INPUTS + 1)):
        return recording
    sites = [*SITES, *(f"AUX{number}" for number in range(1, MAX_INPUTS))]
    signals = [
        replace(signal, site=sites[numbered[signal.label] - 1])
        if signal.label in numbered
        else signal
        for signal in recording.signals
    ]
    return replace(recording, signals=signals)
