"""Save the channels that are no EEG, so that no method need open a recording."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import astuple
from pathlib import Path

import numpy as np

from stillwave.errors import UnusableData
from stillwave.recording.formats.contents import Recording, Signal
from stillwave.recording.leads import LEAD_INDEX
from stillwave.recording.samples import VALUES_PER_PIECE
from stillwave.recording.source import SourceFile
from stillwave.results.step import Step


def save_leads(sources: Iterable[SourceFile], step: Step) -> None:
    """A block of samples for each file and rate, and their index."""
    audio_labels: dict[str, set[str]] = {}
    by_file = {}
    for source in sources:
        by_file[source.file] = source
        named = {row.audio.casefold() for row, _ in source.spans if row.audio}
        audio_labels.setdefault(source.file, set()).update(named)
    blocks: list[dict[str, object]] = []
    for file, source in by_file.items():
        types = {channel.label: channel.type for channel in source.channels}
        signals = [
            signal
            for signal in source.recording.signals
            if types[signal.label] not in ("eeg", "stim")
            or signal.label.strip().casefold() in audio_labels[file]
        ]
        for rate in sorted({signal.rate for signal in signals}):
            alike = [signal for signal in signals if signal.rate == rate]
            path = step.folder / f"leads_{len(blocks) + 1}.npy"
            try:
                _save_samples(source.recording, alike, path)
            except UnusableData as problem:
                step.warn(f"{problem} Only its EEG can be analysed.")
                path.unlink()
                continue
            block = {"file": file, "rate": rate, "clock": astuple(source.recording.clock)}
            channels = [(signal.label, types[signal.label]) for signal in alike]
            blocks.append({**block, "channels": channels, "samples": path.name})
    (step.folder / LEAD_INDEX).write_text(json.dumps(blocks), encoding="utf-8")


def _save_samples(recording: Recording, signals: Sequence[Signal], path: Path) -> None:
    """Block by block. A memory map would crash on a full disk, where a write raises an error."""
    rate = signals[0].rate
    length, block = recording.length(rate), VALUES_PER_PIECE // len(recording.signals)
    microvolts = np.array([[1e6 * signal.unit / signal.gain] for signal in signals])
    header = {"descr": "<f4", "fortran_order": True, "shape": (len(signals), length)}
    with path.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        for first in range(0, length, block):
            samples = microvolts * recording.read(signals, first, min(first + block, length), rate)
            file.write(samples.astype("<f4").tobytes(order="F"))
