"""XDF, as LabRecorder writes it: one stream of EEG, and any number of marker streams."""

import re
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from stillwave.errors import UnusableData
from stillwave.recording.formats import muse
from stillwave.recording.formats.contents import volts_in
from stillwave.recording.formats.rates import MAX_RATE_ERROR
from stillwave.recording.formats.stream import Stream
from stillwave.recording.reader_messages import Malformed, reading
from stillwave.results.step import Messages

SURELY_FITTING_BYTES = 50_000_000  # Memory runs out on a smaller file only if it is damaged.
MIN_TRIGGER_RATE = 10  # A slower stream goes at the pace of the trials, with a code for each.
_MARKER_TYPES = re.compile("marker|trigger|event|stim|ttl", re.IGNORECASE)


def read_xdf(file: str, messages: Messages) -> Stream:
    # pyxdf's own smoothing would spread a loss of under a second over the whole recording.
    streams = _load(file, messages, dejitter_timestamps=False)
    eeg = _eeg_stream(file, streams)
    others = [stream for stream in streams if stream is not eeg]
    numbers = np.asarray(eeg["time_series"], float)
    labels = _labels(eeg)
    stated = _stated_rate(eeg)
    counters = [index for index, label in enumerate(labels) if label.lower() == "counter"]
    name = _first(eeg["info"], "name")
    is_muse = name.startswith("Muse") and stated in muse.RATES
    may_be_from_muselsl = is_muse and name == "Muse"
    return Stream(
        labels,
        numbers,
        [stated] if is_muse else (),
        np.asarray(eeg["time_stamps"], float),
        stated_rate=stated or None,
        counter=numbers[:, counters[0]] if counters else None,
        packet=muse.PACKET if may_be_from_muselsl else 1,
        units=[volts_in(_first(channel, "unit")) or 1e-6 for channel in _described(eeg)],
        markers=[marker for stream in others for marker in _markers(stream)],
        may_be_from_muselsl=may_be_from_muselsl,
        former_rate=cache(partial(_former_rate, file)) if stated else None,
    )


def _load(file: str, messages: Messages, **options: bool) -> list[Any]:
    import pyxdf

    with reading(file, messages):
        try:
            streams = pyxdf.load_xdf(file, **options)[0]
        except MemoryError:
            if Path(file).stat().st_size > SURELY_FITTING_BYTES:
                raise
            raise Malformed("it misstates the length of a chunk") from None
    return [stream for stream in streams if len(stream["time_stamps"])]


def _eeg_stream(file: str, streams: list[Any]) -> Any:
    if not streams:
        raise UnusableData(f'"{file}" holds no samples. Check that it is whole.')
    signals = [s for s in streams if not _holds_text(s) and len(s["time_stamps"]) > 1]
    eeg = [s for s in signals if _first(s["info"], "type").upper() == "EEG"]
    # Beside another, a single channel without a rate is one of markers, whatever its type.
    eeg = [s for s in eeg if _stated_rate(s) or len(_labels(s)) > 1] or eeg
    if len(eeg) != 1:
        names = ", ".join(f"{s['info']['name'][0]} ({s['info']['type'][0]})" for s in streams)
        raise UnusableData(
            f'"{file}" has {len(eeg)} streams of the type EEG, and must have one. Its streams '
            f"are: {names}. Export the one to analyse."
        )
    return eeg[0]


def _former_rate(file: str) -> float:
    info = _eeg_stream(file, _load(file, Messages()))["info"]
    stated = float(info["nominal_srate"][0])
    smoothed = float(info["effective_srate"])
    return stated if abs(smoothed / stated - 1) <= MAX_RATE_ERROR else round(smoothed, 1)


def _markers(stream: Any) -> Iterator[tuple[float, str]]:
    """The first channel's values are events as they are, and the others' as `label=value`."""
    is_of_markers = _holds_text(stream) or _MARKER_TYPES.search(_first(stream["info"], "type"))
    if not is_of_markers and _stated_rate(stream):
        return
    # Of other irregular streams, such as an eye tracker's, further channels hold measurements.
    labels = _labels(stream) if is_of_markers else _labels(stream)[:1]
    for channel, label in enumerate(labels):
        for row, name in _channel_marks(stream, channel):
            yield float(stream["time_stamps"][row]), f"{label}={name}" if channel else name


def _channel_marks(stream: Any, channel: int) -> list[tuple[int, str]]:
    if _holds_text(stream):
        values = np.array([row[channel] for row in stream["time_series"]], object)
        is_mark = np.array([bool(text.strip()) for text in values])
    else:
        values = np.asarray(stream["time_series"], float)[:, channel]
        is_mark = np.isfinite(values)
        if channel or _stated_rate(stream):
            is_mark &= values != 0
    if _is_sampled(stream):  # A value is held for as long as its trigger lasts.
        is_mark[1:] &= values[1:] != values[:-1]
    return [(int(row), _event_name(values[row])) for row in np.flatnonzero(is_mark)]


def _event_name(value: str | float) -> str:
    if isinstance(value, str):
        return value
    return str(int(value)) if value.is_integer() else f"{value:g}"


def _is_sampled(stream: Any) -> bool:
    """Many a stream states a rate, and yet sends a value only when something happens."""
    steps = np.diff(stream["time_stamps"])
    rate = _stated_rate(stream)
    return rate >= MIN_TRIGGER_RATE and bool((steps < 2 / rate).sum() > len(steps) / 2)


def _holds_text(stream: Any) -> bool:
    return _first(stream["info"], "channel_format") == "string"


def _stated_rate(stream: Any) -> float:
    return float(stream["info"]["nominal_srate"][0])


def _labels(stream: Any) -> list[str]:
    described = enumerate(_described(stream), 1)
    return [_first(channel, "label") or f"Channel {number}" for number, channel in described]


def _described(stream: Any) -> list[Any]:
    count = int(stream["info"]["channel_count"][0])
    try:
        described = stream["info"]["desc"][0]["channels"][0]["channel"]
    except (TypeError, LookupError):
        described = []
    return list(described) if len(described) == count else [{}] * count


def _first(channel: Any, key: str) -> str:
    return str(((channel or {}).get(key) or [""])[0] or "")
