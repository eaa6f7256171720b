"""Read a file that is already cut into epochs as one recording, with a boundary at each join."""

import mne
import numpy as np

from stillwave.recording.events import TIME_ZERO

Mark = tuple[float, float, str]  # Onset, duration and name.


def joined_fif_epochs(file: str) -> mne.io.RawArray:
    epochs = mne.read_epochs(file, proj=False, verbose="warning")
    return _joined(epochs, _fif_marks(epochs))


def joined_eeglab_epochs(file: str) -> mne.io.RawArray:
    # The epochs' reader keeps one event per epoch. The file has all, timed across the joins.
    notes = mne.read_annotations(file)
    marks = list(zip(notes.onset, np.nan_to_num(notes.duration), notes.description, strict=True))
    return _joined(mne.read_epochs_eeglab(file, verbose="warning"), marks)


def _fif_marks(epochs: mne.BaseEpochs) -> list[Mark]:
    """Each epoch's own event, and the part of every annotation that lies within it."""
    sample = 1 / epochs.info["sfreq"]
    seconds = len(epochs.times) * sample
    names = {code: name for name, code in epochs.event_id.items()}
    marks = []
    for index, notes in enumerate(epochs.get_annotations_per_epoch()):
        locking_event = names[epochs.events[index, 2]]
        others = [note for note in notes if note[2] != locking_event or abs(note[0]) > sample]
        for onset, duration, name in [(0.0, 0.0, locking_event), *others]:
            start = onset - epochs.tmin
            first = max(start, 0)
            last = min(start + duration, seconds)
            if first <= last and first < seconds:
                marks.append((index * seconds + first, last - first, name))
    return marks


def _joined(epochs: mne.BaseEpochs, marks: list[Mark]) -> mne.io.RawArray:
    rate = epochs.info["sfreq"]
    starts = np.arange(len(epochs)) * len(epochs.times) / rate
    marks = marks + [(start, 0.0, "boundary") for start in starts[1:]]
    if epochs.tmin <= 0 <= epochs.tmax:
        marks += [(start - epochs.tmin, 0.0, TIME_ZERO) for start in starts]
    raw = mne.io.RawArray(np.hstack(epochs.get_data(copy=False)), epochs.info, verbose="warning")
    notes = mne.Annotations(*zip(*marks, strict=True)) if marks else None
    return raw.set_annotations(notes)
