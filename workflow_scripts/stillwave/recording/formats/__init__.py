"""Open a recording of any supported format, if possible without loading its samples."""

import warnings
from pathlib import Path
from typing import Any

import mne

from stillwave.errors import UnusableData
from stillwave.recording.formats.edf import annotation_encoding, mark_pauses
from stillwave.recording.formats.epochs import read_raw_or_epochs
from stillwave.recording.formats.reader_errors import Say, reading
from stillwave.recording.formats.streams import read_text_recording, read_xdf
from stillwave.study.files import brainvision_parts

MAX_CHANNELS = 1024
MAX_HOURS = 24
VOLTS = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "µv": 1e-6, "μv": 1e-6, "nv": 1e-9}


def open_recording(file: str, warn: Say) -> mne.io.BaseRaw:
    with warnings.catch_warnings(record=True) as caught, reading(file):
        warnings.simplefilter("always")
        raw = _read(file, warn)
    seconds = raw.n_times / raw.info["sfreq"]
    if len(raw.ch_names) > MAX_CHANNELS or seconds > MAX_HOURS * 3600:
        raise UnusableData(
            f'"{file}" has {len(raw.ch_names)} channels and lasts {seconds / 3600:.3g} hours. The '
            f"limits are {MAX_CHANNELS} and {MAX_HOURS}. Export the part that you want to analyse."
        )
    if any("does not match the file size" in str(warning.message) for warning in caught):
        warn(f'The header of "{file}" misstates its length. The {seconds:g} whole s were read.')
    return raw


def _read(file: str, warn: Say) -> mne.io.BaseRaw:
    suffix = Path(file).suffix.lower()
    if suffix == ".xdf":
        return read_xdf(file, warn)
    if suffix in (".csv", ".txt"):
        return read_text_recording(file)
    readers = {
        ".raw": mne.io.read_raw_egi,
        ".mff": mne.io.read_raw_egi,
        ".cnt": mne.io.read_raw_cnt,
    }
    raw = readers.get(suffix, read_raw_or_epochs)(
        file, verbose="warning", **reader_options(file, warn)
    )
    if suffix in (".edf", ".bdf"):
        mark_pauses(raw, file)
    return raw


def reader_options(file: str, warn: Say) -> dict[str, Any]:
    """What MNE's reader must be told about this file's quirks."""
    suffix = Path(file).suffix.lower()
    if suffix in (".edf", ".bdf") and (encoding := annotation_encoding(file)) != "utf8":
        warn(f'The annotations of "{file}" are not UTF-8, and were read as Latin-1.')
        return {"encoding": encoding}
    if suffix == ".vhdr":
        overrides = {}
        for key, (named, found) in brainvision_parts(Path(file)).items():
            if named != found:
                warn(f'"{file}" names "{named.name}", which is missing. "{found.name}" was used.')
                overrides[f"{key}_fname"] = found.name
        return {"overrides": overrides}
    return {}


def stated_volts(raw: mne.io.BaseRaw, file: str, label: str) -> float:
    """How many volts the reader took one of the file's numbers for."""
    if file.lower().endswith((".edf", ".bdf", ".vhdr")):
        return VOLTS.get(str(raw._orig_units.get(label)).lower(), 1.0)
    return 1.0 if file.lower().endswith((".fif", ".fif.gz")) else 1e-6
