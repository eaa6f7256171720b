"""BrainVision: sets that were renamed, units that MNE does not know, and pauses."""

import re
import shutil
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import mne

from stillwave.errors import UnusableData
from stillwave.recording.clock import Clock
from stillwave.recording.formats.companions import require_one_companion
from stillwave.recording.formats.contents import Recording, from_raw, volts_in
from stillwave.recording.reader_messages import reading
from stillwave.results.step import Messages
from stillwave.study.files import brainvision_parts

_SEGMENT = re.compile(rb"^Mk\d+=New Segment,[^,]*,(\d+),\d*,\d*,(\d{20})", re.MULTILINE)


def read_brainvision(file: str, messages: Messages) -> Recording:
    parts = brainvision_parts(Path(file))
    for named, used in parts.values():
        require_one_companion(file, named)
        if named.name.casefold() != used.name.casefold():
            messages.warn(
                f'"{file}" names "{named.name}", which is missing. "{used.name}" was used.'
            )
    if "data" in parts and not parts["data"][1].is_file():
        raise UnusableData(
            f'"{file}" cannot be read: "{parts["data"][1].name}", which holds its samples, is '
            "missing. Put it in the same folder."
        )
    markers = parts["marker"][1] if "marker" in parts else None
    if markers and not markers.is_file():
        messages.warn(f'"{file}" names "{markers.name}", which is missing: no markers or pauses.')
        markers = None
    # MNE takes only suffixes in lower case, so it reads copies of the two small text files.
    with reading(file, messages), TemporaryDirectory() as folder:
        overrides: dict[str, Path | bool] = {"marker_fname": False}
        if markers:
            overrides["marker_fname"] = shutil.copyfile(markers, Path(folder, "copy.vmrk"))
        if "data" in parts:
            overrides["data_fname"] = parts["data"][1].absolute()
        header = shutil.copyfile(file, Path(folder, "copy.vhdr"))
        raw = mne.io.read_raw_brainvision(header, overrides=overrides, verbose="warning")
        clock = _clock(markers.read_bytes(), raw.info["sfreq"]) if markers else Clock()
    recording = from_raw(file, raw, messages)
    signals = []
    for signal, channel in zip(recording.signals, raw.info["chs"], strict=True):
        gain = float(channel["range"])
        unit = volts_in(raw._orig_units.get(signal.label)) or gain
        # MNE takes a channel for misc if it does not know the spelling of its unit.
        kind = "eeg" if signal.kind == "misc" and unit != gain else signal.kind
        signals.append(replace(signal, kind=kind, gain=gain, unit=unit))
    events = [replace(event, time=clock.time_of(event.time)) for event in recording.events]
    return replace(recording, signals=signals, events=events, clock=clock)


def _clock(markers: bytes, rate: float) -> Clock:
    """The recorder dates each new segment. Dates that are blank or overlap are an export's."""
    try:
        segments = [
            ((int(position) - 1) / rate, datetime.strptime(date.decode(), "%Y%m%d%H%M%S%f"))
            for position, date in _SEGMENT.findall(markers)
        ]
    except ValueError:
        return Clock()
    if not segments or segments[0][0] > 0:
        return Clock()
    runs = []
    paused = 0.0
    for stored, date in segments[1:]:
        time = (date - segments[0][1]).total_seconds()
        if time < stored + paused - 1:
            return Clock()
        paused = max(paused, time - stored)
        runs.append((stored, stored + paused))
    return Clock.resuming(runs)
