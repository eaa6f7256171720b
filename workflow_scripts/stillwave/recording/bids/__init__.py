"""A BIDS recording's sidecars. They are read in place: mne-bids would write lock files there."""

from dataclasses import replace
from pathlib import Path

import mne

from stillwave.errors import StudyError, UnusableData
from stillwave.recording.bids.channels import described_signals
from stillwave.recording.bids.events import listed_events
from stillwave.recording.bids.positions import listed_positions
from stillwave.recording.events import TIME_ZERO, split_gaps
from stillwave.recording.formats.contents import Recording
from stillwave.recording.labels import plain_names
from stillwave.study.bids import inherited_json, sidecars
from stillwave.study.sheets import parse_number


def with_sidecars(recording: Recording) -> Recording:
    """With the sidecars' channel names, types, positions and events. The file's own gaps stay."""
    try:
        return _with_sidecars(recording, Path(recording.file))
    except StudyError as error:
        raise UnusableData(" ".join(error.problems)) from error


def _with_sidecars(recording: Recording, file: Path) -> Recording:
    paths = sidecars(file)
    about = {}
    try:
        about = inherited_json(file, "eeg.json")
    except StudyError as error:
        recording.messages.warn(f"{error} Its line frequency and reference are not used.")
    if "channels.tsv" in paths:
        recording = described_signals(recording, paths["channels.tsv"])
    if "electrodes.tsv" in paths:
        positions = listed_positions(paths["electrodes.tsv"], file, recording.messages)
        recording = replace(recording, positions=_relabelled(positions, recording))
    if "events.tsv" in paths:
        # An epoched file's joins and time zeros are not in the sidecar.
        kept_events = [event for event in recording.events if event.name == TIME_ZERO]
        kept_events += split_gaps(recording.events, ())[1]
        recording = replace(
            recording, events=kept_events + listed_events(paths["events.tsv"], recording)
        )
    hertz = parse_number(str(about.get("PowerLineFrequency")))
    reference = about.get("EEGReference")
    return replace(
        recording,
        line_frequency=hertz if hertz >= 10 else None,
        reference=str(reference) if reference not in (None, "", "n/a") else recording.reference,
    )


def _relabelled(
    positions: mne.channels.DigMontage | None, recording: Recording
) -> mne.channels.DigMontage | None:
    """Under the signals' own spellings, and without the electrodes that were not recorded."""
    if positions is None:
        return recording.positions
    places = positions.get_positions()["ch_pos"]
    by_name = dict(zip(plain_names(list(places)), places.values(), strict=True))
    labels = [signal.label for signal in recording.signals]
    by_label = {
        label: places.get(label, by_name.get(name))
        for label, name in zip(labels, plain_names(labels), strict=True)
        if name in by_name
    }
    return mne.channels.make_dig_montage(by_label, coord_frame="head") if by_label else None
