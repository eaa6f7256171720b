"""Two things about EDF+ and BDF+ that MNE leaves to its caller: the encoding, and pauses."""

import re
from collections.abc import Iterator
from pathlib import Path

import mne
import numpy as np


def _annotation_records(file: str) -> Iterator[bytes]:
    """The annotation signals of each whole data record."""
    with Path(file).open("rb") as stream:
        fixed = stream.read(256)
        count = int(fixed[252:256])
        signals = stream.read(256 * count)
        width = 3 if fixed[0] == 0xFF else 2
        sizes = [width * int(signals[216 * count + 8 * i :][:8]) for i in range(count)]
        wanted = [i for i in range(count) if b"DF Annotations" in signals[16 * i :][:16]]
        starts = np.cumsum([0, *sizes])
        first, size = stream.tell(), Path(file).stat().st_size
        for record in range(first, size - starts[-1] + 1, starts[-1]) if wanted else ():
            parts = []
            for index in wanted:
                stream.seek(record + starts[index])
                parts.append(stream.read(sizes[index]))
            yield b"".join(parts)


def annotation_encoding(file: str) -> str:
    try:
        b"".join(_annotation_records(file)).decode()
    except UnicodeDecodeError:
        return "latin1"
    return "utf8"


def mark_pauses(raw: mne.io.BaseRaw, file: str) -> None:
    """MNE lays a paused recording's records end to end. Mark the joins, and move the events."""
    with Path(file).open("rb") as stream:
        if stream.read(197)[194:] != b"F+D":
            return
    encoding = annotation_encoding(file)
    records = [record.decode(encoding) for record in _annotation_records(file)]
    clock = np.array([float(record.split("\x14")[0]) for record in records])
    duration = raw.n_times / raw.info["sfreq"] / len(clock)
    joins = np.flatnonzero(np.abs(np.diff(clock) - duration) > 1 / raw.info["sfreq"]) + 1
    annotations = mne.Annotations(joins * duration, 0, "EDGE boundary")
    pattern = r"([+-][\d.]+)(?:\x15([\d.]+))?\x14([^\x00]*)"
    for onset, length, texts in re.findall(pattern, "".join(records)):
        index = max(0, int(np.searchsorted(clock, float(onset), side="right")) - 1)
        time = index * duration + min(float(onset) - clock[index], duration)
        for text in filter(None, texts.split("\x14")):
            annotations.append(time, float(length or 0), text)
    raw.set_annotations(annotations, emit_warning=False)
