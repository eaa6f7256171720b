"""`channels.tsv`: how each channel was read, and whether it is good."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from stillwave.arrays import BoolArray
from stillwave.recording.session import Session
from stillwave.recording.source import SourceFile
from stillwave.results.step import Step
from stillwave.results.tables import Column, read_table

CHANNEL_COLUMNS = {
    "session": Column("The recording session: one placement of the cap"),
    "name": Column("The channel's standard name"),
    "type": Column("eeg, eog, ecg, emg, stim or misc. Only eeg is analysed"),
    "status": Column("good or bad"),
    "reason": Column("Why the channel is bad, is bridged to another, or was not read as EEG"),
    "label": Column("The channel's label in the file"),
}


def good_channels(folder: Path, session: Session) -> BoolArray:
    table = read_table(folder / "channels.tsv")
    bad = table[(table["session"] == session.name) & (table["status"] == "bad")]
    return ~np.isin(session.channels, list(bad["name"]))


def channel_rows(
    session: Session,
    source: SourceFile,
    bad: dict[str, str],
    bridged: dict[str, str],
    reference: str | None,
    step: Step,
) -> Iterator[dict[str, Any]]:
    if unplaced := [c.label for c in source.channels if c.reason.endswith("is not on the cap")]:
        step.warn(
            "These channels were not analysed, because their labels are not on the cap: "
            f"{', '.join(unplaced)}. If they are EEG, name them in channels.names, or set "
            "`montage`."
        )
    for channel in source.channels:
        is_bad = channel.name in bad
        reason = bad.get(channel.name) or bridged.get(channel.name) or channel.reason
        if channel.name == reference:
            reason = reason or "the recording's reference"
        elif channel.type == "eeg" and channel.name not in session.channels:
            is_bad, reason = True, "missing from another file of the session"
        yield {
            "session": session.name,
            "name": channel.name,
            "type": channel.type,
            "status": "bad" if is_bad else "good",
            "reason": reason or None,
            "label": channel.label,
        }
