"""`channels.tsv`: which of its rows describes which signal."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from stillwave.errors import UnusableData, some
from stillwave.recording.caps import TEN_TWENTY, has_bank_labels, recognise_cap, standard_cap
from stillwave.recording.formats.contents import Recording
from stillwave.recording.labels import EARS, electrode_names, kind_of, plain_names
from stillwave.study.sheets import read_sheet

KINDS = {"eeg": "eeg", "ref": "eeg", "ecg": "ecg", "emg": "emg", "trig": "stim"}
KINDS |= dict.fromkeys(("eog", "heog", "veog"), "eog")


def described_signals(recording: Recording, path: Path) -> Recording:
    rows = [row.cells for row in read_sheet(path, ["name"]) if "name" in row.cells]
    signals = list(recording.signals)
    for index, row in _matches(recording, rows, path).items():
        kind = KINDS.get(row["type"].lower(), "misc") if "type" in row else signals[index].kind
        signals[index] = replace(signals[index], label=row["name"], kind=kind)
    labels = [signal.label for signal in signals]
    if twice := [label for label in labels if labels.count(label) > 1]:
        raise UnusableData(f'{path}: the name "{twice[0]}" is given to two channels. Correct it.')
    return replace(recording, signals=signals)


def _matches(
    recording: Recording, rows: Sequence[dict[str, str]], path: Path
) -> dict[int, dict[str, str]]:
    """Rows by their signal's index. A row goes by its place only to a label that names nothing."""
    labels = [s.label for s in recording.signals]
    listed = [row["name"] for row in rows]
    in_file = _comparable(labels, listed)
    in_sidecar = plain_names(listed)
    matched = {}
    for index, (label, name) in enumerate(zip(labels, in_file, strict=True)):
        if name and label in listed:
            matched[index] = listed.index(label)
        elif name in in_sidecar and in_file.count(name) == in_sidecar.count(name) == 1:
            matched[index] = in_sidecar.index(name)
    spare = [number for number in range(len(rows)) if number not in matched.values()]
    # A trigger channel is often missing from the sidecar.
    left = [i for i in range(len(labels)) if i not in matched]
    if len(left) > len(spare):
        left = [i for i in left if kind_of(labels[i]) != "stim"]

    def is_eeg(number: int) -> bool:
        return rows[number].get("type", "eeg").lower() == "eeg" and kind_of(listed[number]) == "eeg"

    messages = recording.messages
    file = recording.file
    cap = standard_cap(TEN_TWENTY)
    ears = [ear.casefold() for ear in EARS]
    electrodes = [i for i in left if cap.electrode(in_file[i]) and in_file[i] not in ears]
    in_step = left == spare and all(index == number for index, number in matched.items())
    if left and in_step and not any(map(is_eeg, electrodes)):
        matched |= {index: index for index in left}
        messages.note(
            f'{len(left)} labels of "{file}", such as {labels[left[0]]}, are not in {path.name}. '
            f"They took the names in the same rows, such as {listed[left[0]]}."
        )
        return {index: rows[number] for index, number in matched.items()}
    unlisted = [labels[i] for i in left if kind_of(labels[i]) == "eeg"]
    absent = [listed[number] for number in spare if is_eeg(number)]
    if absent and unlisted:
        raise UnusableData(
            f'{path} cannot be matched with "{file}". Only the sidecar has {some(absent)}, '
            f"and only the file {some(unlisted)}. Spell the names in it as the file does."
        )
    if unlisted:
        messages.warn(f'{path} does not list {some(unlisted)}, which "{file}" has.')
    if absent:
        messages.warn(f'{path} lists {some(absent)}, which "{file}" lacks.')
    return {index: rows[number] for index, number in matched.items()}


def _comparable(labels: Sequence[str], listed: Sequence[str]) -> list[str]:
    """The file's names in plain spelling. BioSemi's socket C3 is not the sidecar's site C3."""
    names = plain_names(labels)
    if not has_bank_labels(names) or has_bank_labels(plain_names(listed)):
        return names
    cap = recognise_cap(electrode_names([label for label in labels if kind_of(label) == "eeg"]))
    sites = [cap.electrode(name) if cap else None for name in names]
    # If the sidecar lists this very cap's sites, each socket is known, in whatever order.
    is_standard = set(plain_names([site for site in sites if site])) <= set(plain_names(listed))
    return [
        name if site is None else site.casefold() if is_standard else ""
        for name, site in zip(names, sites, strict=True)
    ]
