"""Muse headbands: the text files of muselsl and Mind Monitor, and the labels of Muse's own EDF."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.errors import UnusableData
from stillwave.recording.formats.contents import Recording
from stillwave.recording.formats.reader_messages import reading
from stillwave.recording.formats.stamped import MAX_RATE_ERROR, Stream, from_stream
from stillwave.recording.formats.text_tables import column_marks, read_numbers, stamp_seconds
from stillwave.recording.stamps import rough_rate
from stillwave.results.step import Messages

SITES = ("TP9", "AF7", "AF8", "TP10")
RATES = (220, 256, 500)
PACKET = 12
MIN_RATE = 30
MAX_INPUTS = 8


def read_muse(file: str, told: Messages) -> Recording:
    """muselsl's columns, or those that Mind Monitor calls RAW_."""
    table = read_numbers(file, told)
    clock = next(name for name in table if name.lower().startswith("timestamp"))
    markers = [name for name in table if name.lower().startswith(("marker", "elements"))]
    labels = [name for name in table if name.startswith("RAW_")] or [
        name for name in table if name not in (clock, *markers) and not name.startswith("Unnamed")
    ]
    is_sample = table[labels].notna().any(axis=1).to_numpy()
    if is_sample.sum() < 2:
        raise UnusableData(f'"{file}" holds no raw EEG. Record it with the raw values included.')
    # Mind Monitor gives a marker a row of its own, which stands for the next sample.
    next_sample = np.minimum(np.cumsum(is_sample) - is_sample, is_sample.sum() - 1)
    marks = [(next_sample[row], name) for m in markers for row, name in column_marks(table[m])]
    with reading(file, told):
        numbers = table.loc[is_sample, labels].to_numpy(float)
        stamps = stamp_seconds(table.loc[is_sample, clock], rate=256)
        rough = rough_rate(stamps)
    if not MIN_RATE < rough < np.inf:
        raise UnusableData(
            f'"{file}" holds a few samples a second, or its time stamps stand still. '
            "Record at the constant rate."
        )
    # Losses can only lower the rate that the stamps show.
    rate = next((known for known in RATES if 0.8 * known < rough < 1.04 * known), None)
    names = [label.removeprefix("RAW_") for label in labels]
    stream = Stream(names, numbers, rate or _overall_rate(stamps, rough), stamps, packet=PACKET)
    former_rate = partial(_former_rate, stamps)
    return from_stream(file, replace(stream, marks=marks, former_rate=former_rate), told)


def _overall_rate(stamps: FloatArray, rough: float) -> float:
    """Of a file in this layout from another device."""
    steps = np.diff(stamps)
    return round(1 / np.nanmean(steps[np.abs(steps) < max(0.1, 2 * np.median(steps))])) or rough


def _former_rate(stamps: FloatArray) -> float:
    steps = np.diff(stamps)
    rate = 1 / steps[np.abs(steps) <= 0.1].mean()
    nominal = min(RATES, key=lambda known: abs(known - rate))
    return nominal if abs(rate / nominal - 1) < MAX_RATE_ERROR else round(rate)


def with_muse_sites(recording: Recording) -> Recording:
    """Of `eeg-ch1` or `eeg_1` and onwards, four are the electrodes and the others spare inputs."""
    numbered = {}
    for signal in recording.signals:
        if found := re.fullmatch(r"eeg(?:-ch|_)(\d+)", signal.label):
            numbered[signal.label] = int(found[1])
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
