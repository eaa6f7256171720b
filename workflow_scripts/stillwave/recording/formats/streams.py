"""Formats with time stamps, which MNE does not read: XDF, and Muse's and OpenBCI's text files."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd

from stillwave.arrays import BoolArray, FloatArray
from stillwave.errors import UnusableData
from stillwave.recording.formats.reader_errors import Say

MAX_BYTES = 8_000_000_000  # These formats are read whole.
MIN_GAP_SECONDS = 0.1  # Wireless packets arrive up to tens of milliseconds late.
MAX_RATE_ERROR = 0.01


def _check_size(file: str) -> None:
    if Path(file).stat().st_size > MAX_BYTES:
        raise UnusableData(
            f'"{file}" is larger than the limit of {MAX_BYTES // 10**9} GB for its format. '
            "Convert it to EDF, BDF or BrainVision."
        )


def _as_raw(
    labels: Sequence[str],
    microvolts: FloatArray,
    rate: float,
    gap_after: BoolArray,
    markers: Sequence[tuple[float, str]],
) -> mne.io.RawArray:
    """`microvolts` is (samples, channels), and each marker a sample and a name."""
    raw = mne.io.RawArray(
        microvolts.T * 1e-6, mne.create_info(list(labels), rate, "eeg"), verbose="error"
    )
    marks: list[tuple[float, str]] = [
        *markers,
        *((float(sample + 1), "EDGE boundary") for sample in np.flatnonzero(gap_after)),
    ]
    onsets, names = [sample / rate for sample, _ in marks], [name for _, name in marks]
    return raw.set_annotations(mne.Annotations(onsets, 0, names), emit_warning=False)


def _marker_column(values: pd.Series) -> list[tuple[float, str]]:
    codes = pd.to_numeric(values, errors="coerce").fillna(0).to_numpy()
    onsets = np.flatnonzero((codes != 0) & (np.diff(codes, prepend=0) != 0))
    return [(float(sample), f"{codes[sample]:g}") for sample in onsets]


def read_text_recording(file: str) -> mne.io.RawArray:
    _check_size(file)
    with Path(file).open(encoding="utf-8-sig", errors="replace") as stream:
        opening = stream.read(4000)
    if opening.startswith("%OpenBCI"):
        return _read_openbci(file, opening)
    if opening.lower().startswith("timestamp"):
        return _read_muse(file)
    raise UnusableData(
        f'"{file}" is neither a Muse file (whose first column is timestamps) nor an OpenBCI file '
        "(which starts with %OpenBCI). Use the file as the recording program saved it."
    )


def _read_muse(file: str) -> mne.io.RawArray:
    """muselsl's columns, or those that Mind Monitor calls RAW_."""
    table = pd.read_csv(file, skipinitialspace=True, low_memory=False)
    markers = [name for name in table if name.lower().startswith("marker")]
    labels = [name for name in table if name.startswith("RAW_")]
    labels = labels or [name for name in table.columns[1:] if name not in markers]
    table = table.dropna(subset=labels, how="all")
    clock = table.iloc[:, 0]
    if not pd.api.types.is_numeric_dtype(clock):
        clock = (pd.to_datetime(clock) - pd.to_datetime(clock.iloc[0])).dt.total_seconds()
    steps = np.diff(clock.to_numpy(float))
    gap_after = np.abs(steps) > MIN_GAP_SECONDS
    if gap_after.mean() > 0.5:
        raise UnusableData(f'"{file}" holds a few samples a second. Record at the constant rate.')
    rate = 1 / steps[~gap_after].mean()
    nominal = min((220, 256, 500), key=lambda known: abs(known - rate))
    rate = nominal if abs(rate / nominal - 1) < MAX_RATE_ERROR else round(rate)
    marks = [mark for name in markers for mark in _marker_column(table[name])]
    names = [label.removeprefix("RAW_") for label in labels]
    return _as_raw(names, table[labels].to_numpy(float), rate, gap_after, marks)


def _read_openbci(file: str, opening: str) -> mne.io.RawArray:
    stated = dict(re.findall(r"%(Number of channels|Sample Rate) = ([\d.]+)", opening))
    count, named = int(stated["Number of channels"]), "Sample Index" in opening
    table = pd.read_csv(file, comment="%", skipinitialspace=True, header=0 if named else None)
    # The sample index counts up and wraps to 0. A 16-channel board counts in twos.
    index = table.iloc[:, 0].to_numpy(float)
    steps = np.diff(index)
    usual = np.median(steps)
    gap_after = (steps != usual) & (index[1:] - index.min() + index.max() - index[:-1] > usual - 1)
    marks = _marker_column(table["Marker Channel"]) if "Marker Channel" in table else []
    labels = [f"EXG Channel {number}" for number in range(count)]
    values = table.iloc[:, 1 : count + 1].to_numpy(float)
    return _as_raw(labels, values, float(stated["Sample Rate"]), gap_after, marks)


def read_xdf(file: str, warn: Say) -> mne.io.RawArray:
    """The EEG stream, with the markers of every stream of text or of irregular numbers."""
    import pyxdf

    _check_size(file)
    streams = [stream for stream in pyxdf.load_xdf(file)[0] if len(stream["time_stamps"])]
    signals = [s for s in streams if not _holds_markers(s) and len(s["time_stamps"]) > 1]
    eeg = [s for s in signals if str(s["info"]["type"][0]).upper() == "EEG"]
    if len(eeg) != 1:
        names = ", ".join(f"{s['info']['name'][0]} ({s['info']['type'][0]})" for s in streams)
        raise UnusableData(
            f'"{file}" has {len(eeg)} streams of the type EEG, and must have one. Its streams '
            f"are: {names}. Export the one to analyse."
        )
    info, clock = eeg[0]["info"], eeg[0]["time_stamps"]
    rate, measured = float(info["nominal_srate"][0]), float(info["effective_srate"])
    if abs(measured / rate - 1) > MAX_RATE_ERROR:
        warn(f'"{file}" states {rate:g} Hz. Its time stamps say {measured:.1f} Hz, as used.')
        rate = round(measured, 1)
    gap_after = np.abs(np.diff(clock) - 1 / rate) > MIN_GAP_SECONDS
    markers = [
        (float(np.interp(time, clock, np.arange(len(clock)))), _marker_name(values[0]))
        for stream in filter(_holds_markers, streams)
        for time, values in zip(stream["time_stamps"], stream["time_series"], strict=True)
        if clock[0] <= time <= clock[-1]
    ]
    values = np.asarray(eeg[0]["time_series"], float)
    labels, factors = _xdf_channels(info, values.shape[1])
    return _as_raw(labels, values * factors, rate, gap_after, markers)


def _holds_markers(stream: Any) -> bool:
    info = stream["info"]
    return info["channel_format"][0] == "string" or float(info["nominal_srate"][0]) == 0


def _marker_name(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def _xdf_channels(info: Any, count: int) -> tuple[list[str], list[float]]:
    """Each channel's label, and its unit in microvolts."""
    try:
        described = info["desc"][0]["channels"][0]["channel"]
    except (TypeError, LookupError):
        described = []
    described = described if len(described) == count else [{}] * count
    labels = [(c.get("label") or [None])[0] or f"Channel {n}" for n, c in enumerate(described, 1)]
    factors = {"volts": 1e6, "v": 1e6, "millivolts": 1e3, "mv": 1e3}
    return labels, [factors.get(str((c.get("unit") or [""])[0]).lower(), 1) for c in described]
