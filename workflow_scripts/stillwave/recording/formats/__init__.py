"""Open a recording of any format as the same thing, if possible without loading its samples."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from stillwave.errors import UnusableData
from stillwave.recording.formats.brainflow import read_brainflow
from stillwave.recording.formats.brainvision import read_brainvision
from stillwave.recording.formats.contents import Recording
from stillwave.recording.formats.edf import read_edf
from stillwave.recording.formats.emotiv import read_emotiv
from stillwave.recording.formats.mne_files import read_eeglab, read_egi, read_fif
from stillwave.recording.formats.muse import read_muse
from stillwave.recording.formats.neuroscan import read_neuroscan
from stillwave.recording.formats.openbci import read_openbci
from stillwave.recording.formats.stamped import from_stream
from stillwave.recording.formats.stream import Stream
from stillwave.recording.formats.xdf import read_xdf
from stillwave.recording.reader_messages import reading
from stillwave.results.step import Messages
from stillwave.study.files import format_of

MAX_CHANNELS = 1024
MAX_HOURS = 24
MAX_BYTES_READ_WHOLE = 8_000_000_000


def open_recording(
    file: str,
    messages: Messages,
    board: str | None = None,
    rate: float | None = None,
    volts: float | None = None,
) -> Recording:
    """The user may give the `rate` of a file with time stamps, and the `volts` of its numbers."""
    read_whole: dict[str, Callable[[str, Messages], Stream]] = {
        "xdf": read_xdf,
        "muse": read_muse,
        "openbci": read_openbci,
        "emotiv": read_emotiv,
        "brainflow": partial(read_brainflow, name=board),
    }
    read_in_blocks: dict[str, Callable[[str, Messages], Recording]] = {
        "edf": partial(read_edf, unit_is_given=volts is not None),
        "brainvision": read_brainvision,
        "fif": read_fif,
        "eeglab": read_eeglab,
        "egi": read_egi,
        "neuroscan": read_neuroscan,
    }
    with reading(file, messages):
        name = format_of(Path(file))
        size = Path(file).stat().st_size
    if size == 0 and Path(file).is_file():
        raise UnusableData(f'"{file}" cannot be read: it is empty. Copy it again from its source.')
    if name is None:
        raise UnusableData(
            f'"{file}" is not laid out like a file of Muse, OpenBCI, BrainFlow or Emotiv. '
            "Use the file as the recording program saved it."
        )
    if name in read_whole and size > MAX_BYTES_READ_WHOLE:
        raise UnusableData(
            f'"{file}" is larger than the limit of {MAX_BYTES_READ_WHOLE // 10**9} GB for its '
            "format. Convert it to EDF, BDF or BrainVision."
        )
    if name in read_whole:
        recording = from_stream(file, read_whole[name](file, messages), rate, messages)
    else:
        recording = read_in_blocks[name](file, messages)
        _check_stated_rate(recording, rate)
    if not recording.stored_seconds:
        raise UnusableData(f'"{file}" holds no samples. Check that all of its files are whole.')
    if volts:
        recording = replace(recording, signals=[replace(s, unit=volts) for s in recording.signals])
    count = len(recording.signals)
    hours = recording.stored_seconds / 3600
    if count > MAX_CHANNELS or hours > MAX_HOURS:
        raise UnusableData(
            f'"{file}" has {count} channels and lasts {hours:.3g} hours. The limits are '
            f"{MAX_CHANNELS} and {MAX_HOURS}. Export the part that you want to analyse."
        )
    return recording


def _check_stated_rate(recording: Recording, given: float | None) -> None:
    """The header also times the events, so it is never overridden."""
    rates = Counter(signal.rate for signal in recording.signals)
    if given and rates and not any(math.isclose(rate, given, rel_tol=1e-3) for rate in rates):
        recording.messages.warn(
            f'"{recording.file}" was read at the {rates.most_common(1)[0][0]:g} Hz of its header, '
            f"though `rate` is {given:g}: that applies only to XDF and the text files of headsets. "
            "To downsample, set clean.rate. If the sheet's column `rate` is a note, rename it."
        )
