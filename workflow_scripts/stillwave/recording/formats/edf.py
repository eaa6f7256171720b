"""EDF and BDF. MNE reads the samples, but not the pauses, mixed rates or unusual units."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import mne
import numpy as np

from stillwave.recording.clock import Clock
from stillwave.recording.events import Event
from stillwave.recording.formats.contents import Recording, Signal, from_raw, raw_signals, volts_in
from stillwave.recording.formats.muse import with_muse_sites
from stillwave.recording.formats.openbci_bdf import with_openbci_scale
from stillwave.recording.reader_messages import Malformed, reading
from stillwave.recording.stamps import find_losses
from stillwave.results.step import Messages
from stillwave.study.sheets import parse_number

BDF_FIRST_BYTE = 255
_ANNOTATION = re.compile(r"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\x00]*)")


@dataclass(frozen=True)
class _Header:
    """`units`, `ranges` and `samples` (per record) are those of the signals but annotations.

    A range is the physical minimum and maximum, and then the digital ones.
    """

    discontinuous: bool
    units: list[str]
    ranges: list[list[float]]
    samples: list[int]
    annotations: list[bytes]


def read_edf(file: str, messages: Messages, *, unit_is_given: bool) -> Recording:
    with reading(file, messages):
        header = _read_header(file)
    try:
        records = [record.decode() for record in header.annotations]
    except UnicodeDecodeError:
        messages.warn(f'The annotations of "{file}" are not UTF-8, and were read as Latin-1.')
        records = [record.decode("latin1") for record in header.annotations]
    whole = _open(file, messages, [])
    recording = from_raw(file, whole, messages)
    recording = replace(recording, signals=_signals(file, whole, header, messages))
    if not unit_is_given:
        recording = with_openbci_scale(recording, header.ranges)
    clock = Clock()
    if header.discontinuous and records:
        with reading(file, messages):
            clock = _clock(records, recording)
    elif records:
        with suppress(ValueError):  # A continuous file's times need not be valid.
            clock = _clock(records, recording)
        if clock.joins:
            messages.warn(
                f'"{file}" is marked as continuous, but the times of its records show pauses. '
                "Those times were used."
            )
    _check_counter(recording)
    return with_muse_sites(replace(recording, clock=clock, events=list(_events(records))))


def _open(file: str, messages: Messages, exclude: list[str]) -> mne.io.BaseRaw:
    reader = mne.io.read_raw_bdf if file.lower().endswith(".bdf") else mne.io.read_raw_edf
    # MNE's annotations are not used: it times them as if there were no pauses.
    with reading(file, messages, handled="Omitted .* annotation"):
        return reader(
            file, exclude=exclude, exclude_after_unique=True, encoding="latin1", verbose="warning"
        )


def _signals(file: str, whole: mne.io.BaseRaw, header: _Header, messages: Messages) -> list[Signal]:
    """Each rate gets a reader of its own. Given several, MNE stretches a part of a record."""
    sizes = dict(zip(whole.ch_names, header.samples, strict=True))
    by_label = {}
    for size in set(header.samples):
        others = [label for label in sizes if sizes[label] != size]
        raw = _open(file, messages, others) if others else whole
        # Only here does MNE tell which factor it applied.
        for signal, gain in zip(raw_signals(raw, 1), raw._raw_extras[0]["units"], strict=True):
            by_label[signal.label] = replace(signal, gain=float(gain))
    return [
        replace(by_label[label], unit=volts_in(unit) or by_label[label].gain)
        for label, unit in zip(whole.ch_names, header.units, strict=True)
    ]


def _read_header(file: str) -> _Header:
    with Path(file).open("rb") as stream:
        fixed = stream.read(256)
        count = int(fixed[252:256])
        fields = stream.read(256 * count).replace(b"\0", b" ")

        def column(offset: int, width: int) -> list[bytes]:
            return [fields[offset * count + width * i :][:width].strip() for i in range(count)]

        labels = column(0, 16)
        samples = [int(cell) for cell in column(216, 8)]
        is_text = [label in (b"EDF Annotations", b"BDF Annotations") for label in labels]
        width = 3 if file.lower().endswith(".bdf") else 2
        true_width = 3 if fixed[0] == BDF_FIRST_BYTE else 2
        values = sum(samples) * parse_number(fixed[236:244].decode("latin1").strip(" \0"))
        # The first byte alone is no proof, since some programs write the other format's.
        if width != true_width and Path(file).stat().st_size - stream.tell() != width * values:
            raise Malformed(f"its samples have {8 * true_width} bits")
        starts = np.cumsum([0, *samples]) * width
        annotations = []
        records = range(stream.tell(), Path(file).stat().st_size - starts[-1] + 1, starts[-1])
        if not any(is_text):
            records = range(0)
        for record in records:
            parts = []
            for index in np.flatnonzero(is_text):
                stream.seek(record + starts[index])
                parts.append(stream.read(starts[index + 1] - starts[index]))
            annotations.append(b"\0".join(parts))
    signals = [index for index in range(count) if not is_text[index]]
    units = column(96, 8)
    limits = [column(offset, 8) for offset in (104, 112, 120, 128)]
    return _Header(
        discontinuous=fixed[194:197] == b"F+D",
        units=[
            units[index].replace(b"\xc2\xb5", b"u").replace(b"\xce\xbc", b"u").decode("latin1")
            for index in signals
        ],
        ranges=[[parse_number(row[i].decode("latin1")) for row in limits] for i in signals],
        samples=[samples[index] for index in signals],
        annotations=annotations,
    )


def _clock(records: list[str], recording: Recording) -> Clock:
    """Each record begins with its own time."""
    times = np.array([float(record.split("\x14")[0]) for record in records])
    duration = recording.stored_seconds / len(times)
    pauses = np.diff(times) - duration
    if (pauses < -duration / 2).any():
        raise Malformed("the times of its records run backwards")
    sample = 1 / max(signal.rate for signal in recording.signals)
    joins = np.flatnonzero(pauses > max(sample, 1e-3)) + 1
    return Clock.resuming(zip(joins * duration, times[joins] - times[0], strict=True))


def _check_counter(recording: Recording) -> None:
    """Emotiv's programs fill in what was lost. Others that write its columns may not."""
    for signal in (signal for signal in recording.signals if signal.label == "COUNTER"):
        counts = recording.read([signal], 0, recording.length(signal.rate), signal.rate)[0]
        if lost := find_losses(None, signal.rate, (counts / signal.gain).round()).lost.sum():
            recording.messages.warn(
                f'COUNTER in "{recording.file}" skips {lost} samples, which the file does not '
                f"mark. Later times may be {lost / signal.rate:.2g} s early. Export it as CSV."
            )


def _events(records: list[str]) -> Iterator[Event]:
    """Timed from the first sample, which may lie a fraction of a second after the header's time."""
    first = re.match(r"([+-]\d+\.?\d*)\x14\x14", records[0]) if records else None
    zero = float(first[1]) if first else 0
    for onset, duration, texts in _ANNOTATION.findall("\0".join(records)):
        for text in filter(None, texts.split("\x14")):
            # MNE's exports add the channel after @@.
            yield Event(float(onset) - zero, text.partition("@@")[0], float(duration or 0))
