"""The formats that MNE reads without help: FIF, EEGLAB and EGI."""

import shutil
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import mne
import numpy as np

from stillwave.recording.formats.companions import require_one_companion
from stillwave.recording.formats.contents import Recording, from_raw
from stillwave.recording.formats.epochs import joined_eeglab_epochs, joined_fif_epochs
from stillwave.recording.reader_messages import Malformed, reading
from stillwave.results.step import Messages
from stillwave.study.files import parts_of


def read_fif(file: str, messages: Messages) -> Recording:
    """The first file of a split recording leads to the others."""
    with reading(file, messages):
        try:
            raw = mne.io.read_raw_fif(file, verbose="warning")
        except ValueError as error:
            if "No raw data" not in str(error):
                raise
            return from_raw(file, joined_fif_epochs(file), messages)
    starts = np.cumsum(raw._raw_lengths)[:-1] / raw.info["sfreq"]
    names = [Path(file).with_name(part.name).as_posix() for part in raw.filenames[1:]]
    messages.sources.update(map(Path, names))
    return replace(from_raw(file, raw, messages), parts=dict(zip(names, starts, strict=True)))


def read_eeglab(file: str, messages: Messages) -> Recording:
    parts = parts_of(file)
    with reading(file, messages):
        if named := _eeglab_data_file(file):
            messages.sources.add(named)
            require_one_companion(file, named)
        if all(part.suffix.islower() for part in parts):
            raw = _eeglab_raw(file, named, preload=False)
        else:  # MNE takes only suffixes in lower case.
            with TemporaryDirectory() as folder:
                copies = [Path(folder, part.stem + part.suffix.lower()) for part in parts]
                for part, copy in zip(parts, copies, strict=True):
                    shutil.copyfile(part, copy)
                raw = _eeglab_raw(str(copies[0]), named, preload=True)
    return from_raw(file, raw, messages, volts=1e-6)


def _eeglab_data_file(file: str) -> Path | None:
    """The file that a .set names for its samples, unless it holds them itself."""
    from pymatreader import read_mat

    content = read_mat(file, variable_names=["EEG", "data"])
    data = content.get("EEG", content).get("data")
    return Path(file).parent / data if isinstance(data, str) else None


def _eeglab_raw(file: str, data_file: Path | None, *, preload: bool) -> mne.io.BaseRaw:
    try:
        return mne.io.read_raw_eeglab(file, preload=preload, verbose="warning")
    except FileNotFoundError:
        if data_file is None:
            raise
        raise Malformed(f'"{data_file.name}", which holds its samples, is missing') from None
    except TypeError as error:
        # MNE has no public way to ask whether an EEGLAB file holds epochs.
        if "number of trials" not in str(error):
            raise
    return joined_eeglab_epochs(file)


def read_egi(file: str, messages: Messages) -> Recording:
    with reading(file, messages):
        raw = mne.io.read_raw_egi(file, verbose="warning")
    return from_raw(file, raw, messages, volts=1e-6)
