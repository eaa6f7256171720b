"""Give each channel of a file its type, its canonical name and its place."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from stillwave.errors import UnusableData, some, suggestion
from stillwave.recording.caps import (
    TEN_TWENTY,
    Cap,
    cap_from_montage,
    has_bank_labels,
    misplaced,
    named_cap,
    recognise_cap,
    standard_cap,
    with_bank_labels,
)
from stillwave.recording.formats.contents import Recording
from stillwave.recording.labels import (
    EARS,
    electrode_names,
    kind_of,
    labelled_reference,
    plain_names,
    same_electrode,
)
from stillwave.recording.reader_messages import reading
from stillwave.study.settings.reading import ReadingSettings

FILLERS = {"placed", "on", "at", "to", "single", "electrode", "channel", "reference", "online"}


@dataclass(frozen=True)
class Channel:
    """`label` is the file's spelling. `reason` says why a channel is not taken for EEG."""

    label: str
    name: str
    type: str
    reason: str = ""


def identify_channels(recording: Recording, settings: ReadingSettings) -> tuple[list[Channel], Cap]:
    """All the file's channels, in its order, and the cap. No position is ever guessed."""
    signals = recording.signals
    file = recording.file
    if len({signal.label for signal in signals}) < len(signals):
        twice = Counter(signal.label for signal in signals).most_common(1)[0][0]
        raise UnusableData(f'"{file}" has two channels called {twice}. Rename one of them.')
    given = _given_names(recording, settings)
    stated = {signal.label: _given(settings.channels.types, signal.label) for signal in signals}
    kinds = {s.label: stated[s.label] or _kind(s.label, given[s.label], s.kind) for s in signals}
    for label in _ears_like_the_others(recording, kinds, given):
        kinds[label] = stated[label] or "eeg"
    labels = [label for label, kind in kinds.items() if kind == "eeg"]
    names = electrode_names(_without_running_numbers([given[label] for label in labels]))
    if len(names) == 1:  # A lone `Fpz-Cz` has a common reference, as `Fpz-Cz` with `Oz-Cz` has.
        names = [names[0].partition("-")[0].strip(" .")]
    _check_not_bipolar(recording, labels, given)
    cap = _find_cap(recording, settings.montage, labels, names)
    electrodes = {
        label: cap.electrode(name) or cap.electrode(label)
        for label, name in zip(labels, names, strict=True)
    }
    _check_electrodes(electrodes, file, cap)
    external = _biosemi_externals({name for name in electrodes.values() if name})
    channels = []
    for label, kind in kinds.items():
        name = electrodes.get(label)
        if name in external and not stated[label] and given[label] == label:
            channels.append(Channel(label, label, "misc", "an external electrode, not on the cap"))
        elif name:
            channels.append(Channel(label, name, "eeg"))
        elif kind == "eeg":
            channels.append(Channel(label, label, "misc", "its label is not on the cap"))
        else:
            channels.append(Channel(label, label, kind))
    return channels, cap


def unsaved_reference(
    recording: Recording, channels: Sequence[Channel], cap: Cap, settings: ReadingSettings
) -> Channel | None:
    """The electrode that the others were recorded against, if it is named but was not saved.

    Against itself it is zero, which another reference then turns into its signal.
    """
    stated = settings.channels.reference
    label = stated or _electrode_in(recording.reference or "", cap)
    if not label or any(same_electrode(label, channel.name) for channel in channels):
        return None
    name = cap.electrode(electrode_names([label])[0])
    if name is None:
        raise UnusableData(
            f'channels.reference names "{label}", which is not on the cap of "{recording.file}".'
            + (suggestion(label, cap.places) or " Name the one electrode that was the reference.")
        )
    if any(channel.name == name for channel in channels):
        return None
    origin = "channels.reference" if stated else "EEGReference"
    recording.messages.note(
        f"The reference {name} (from {origin}) was not saved, so it was restored."
    )
    return Channel(name, name, "eeg", "the recording's reference, restored")


def _electrode_in(reference: str, cap: Cap) -> str | None:
    """Of `Cz` or `placed on Cz`, but not of `Cz, then average`, a pair, or an ear."""
    words = set(re.findall(r"[^\W_]+", reference.casefold())) - FILLERS
    name = cap.electrode(words.pop()) if len(words) == 1 else None
    return None if name in EARS else name


def _given_names(recording: Recording, settings: ReadingSettings) -> dict[str, str]:
    """The user's name for each label, or else the maker's, or else the label."""
    names = {}
    assumed = []
    for signal in recording.signals:
        user_name = _given(settings.channels.names, signal.label)
        names[signal.label] = user_name or signal.site or signal.label
        if signal.site and not user_name and kind_of(signal.site) == "eeg":
            assumed.append(f"{signal.label} is {signal.site}")
    if assumed:
        recording.messages.note(
            f'"{recording.file}" names no electrodes. By the device\'s usual layout, '
            f"{', '.join(assumed)}. If yours differs, say so in channels.names."
        )
    return names


def _check_not_bipolar(recording: Recording, labels: list[str], given: Mapping[str, str]) -> None:
    cap = standard_cap(TEN_TWENTY)
    halves = {label: electrode_names([label])[0].split("-")[:2] for label in labels}
    pairs = {
        label: both
        for label, both in halves.items()
        if len(both) == 2 and all(cap.electrode(half.strip(" .")) for half in both)
    }
    if len(pairs) <= len(labels) / 2 or len({second for _, second in pairs.values()}) < 2:
        return
    problem = (
        f'"{recording.file}" is a bipolar recording ({some(list(pairs))}): each channel has its '
        "own reference, so none is one electrode's signal. Export it with a common reference."
    )
    if all(given[label] == label for label in pairs):
        raise UnusableData(problem)
    recording.messages.warn(f"{problem} As named in channels.names, its maps are wrong.")


def _given(mapping: Mapping[str, str], label: str) -> str | None:
    return next((v for k, v in mapping.items() if k.casefold() == label.strip().casefold()), None)


def _kind(label: str, name: str, read_as: str) -> str:
    """The user's name decides. Otherwise the reader does, unless it could only say eeg or misc."""
    by_name = kind_of(name)
    if name != label or read_as == "eeg" or (read_as == "misc" and by_name != "eeg"):
        return by_name
    return read_as if read_as in ("eog", "ecg", "emg", "stim") else "misc"


def _ears_like_the_others(
    recording: Recording, kinds: Mapping[str, str], given: Mapping[str, str]
) -> list[str]:
    """`A1-A2` is the electrode A1 where all are recorded against A2, and else a spare lead."""
    electrodes = [given[label] for label, kind in kinds.items() if kind == "eeg"]
    reference = labelled_reference(electrodes)
    if reference not in EARS:
        return []
    taken = plain_names(electrodes)
    ears = []
    for signal in recording.signals:
        label = given[signal.label]
        name = electrode_names([label])[0]
        is_ear = name.upper() in EARS and name.casefold() not in taken
        if signal.kind == "eeg" and is_ear and labelled_reference([label]) == reference:
            ears.append(signal.label)
    return ears


def _without_running_numbers(labels: Sequence[str]) -> list[str]:
    """Undo the `-0`, `-1` with which MNE tells equal labels apart."""
    stems = [re.sub(r"-\d$", "", label) for label in labels]
    return [
        stem if f"{stem}-0" in labels and f"{stem}-1" in labels else label
        for stem, label in zip(stems, labels, strict=True)
    ]


def _find_cap(recording: Recording, montage: str, labels: list[str], names: list[str]) -> Cap:
    file = recording.file
    messages = recording.messages
    recognised = recognise_cap(names)
    if montage != "auto":
        cap = named_cap(montage, messages)
        if "biosemi" in cap.name and has_bank_labels(names):
            return with_bank_labels(cap)
        if recognised and Path(montage).is_file() and (far := misplaced(recognised, cap)):
            messages.warn(
                f'"{montage}" puts {some(far)} far from where their names say. Its positions '
                "were used. Check its axes: x should point right, and y to the nose."
            )
        return cap
    file_cap = None
    if recording.positions:
        with reading(file, messages):
            file_cap = cap_from_montage("the file's own positions", recording.positions)
    if recognised:
        if file_cap and (far := misplaced(recognised, file_cap)):
            messages.warn(
                f'The positions given for "{file}" contradict its labels: {some(far)} lie far '
                f"from their places on the cap {recognised.name}. The labels were used. If the "
                "positions are right, correct the labels in channels.names, or set `montage`."
            )
        return recognised
    if file_cap and len(file_cap.places) > len(labels) / 2:
        return file_cap
    every = [signal.label for signal in recording.signals]
    raise UnusableData(
        f'The channel labels of "{file}" ({some(labels or every)}) fit no known cap, and it has '
        "no positions that can be used. Name the electrodes in `channels.names`, or set `montage` "
        "to the cap's name or a file of positions."
    )


def _check_electrodes(electrodes: dict[str, str | None], file: str, cap: Cap) -> None:
    counts = Counter(filter(None, electrodes.values()))
    for name, count in counts.items():
        if count > 1:
            labels = [label for label, electrode in electrodes.items() if electrode == name]
            raise UnusableData(
                f'"{file}" has {count} channels for the electrode {name} ({some(labels)}). '
                "Rename the one that is something else."
            )
    if not counts or len(counts) < len(electrodes) / 2:
        raise UnusableData(
            f'Only {len(counts)} channels of "{file}" ({some(list(electrodes))}) are on the cap '
            f"{cap.name}. Set `montage` to the right cap, or to auto."
        )


def _biosemi_externals(names: set[str]) -> set[str]:
    """BioSemi's caps have no ear electrodes: those are loose leads, whose sites are unsure."""
    on_cap = names - set(EARS)
    complete = any(on_cap == set(standard_cap(f"biosemi{size}").places) for size in (32, 64))
    return names - on_cap if complete else set()
