"""`channels.tsv`: how each channel was read, and whether it is good."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from stillwave.arrays import BoolArray
from stillwave.cleaning.refusals import most_bad
from stillwave.recording.session import Session
from stillwave.recording.source import SourceFile
from stillwave.results.step import Step
from stillwave.results.tables import Column, read_table

CHANNEL_COLUMNS = {
    "session": Column("The placement of the cap"),
    "name": Column("The channel's canonical name"),
    "type": Column("eeg, eog, ecg, emg, stim or misc. Only eeg is analysed"),
    "status": Column("good or bad"),
    "reason": Column("Why the channel is bad or bridged, or is not taken for EEG"),
    "label": Column("The channel's label in the file"),
}


@dataclass(frozen=True)
class SessionChannels:
    """A session's rows, its conditions, and the electrodes that the user keeps in it."""

    rows: list[dict[str, Any]]
    conditions: list[str]
    trusted: set[str]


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
        step.warn(f"Not analysed, as their labels are not on the cap: {', '.join(unplaced)}.")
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


def treated_alike(
    sessions: list[SessionChannels], max_share: float, step: Step
) -> list[dict[str, Any]]:
    """All rows. Where sessions hold different conditions, what is bad in one is bad in all.

    Otherwise a contrast would compare an interpolated electrode with a recorded one.
    """
    every = [row for session in sessions for row in session.rows]
    if all(session.conditions == sessions[0].conditions for session in sessions):
        return every
    bad = {row["name"]: row["session"] for row in every if row["status"] == "bad"}
    electrodes = [[row for row in own.rows if row["type"] == "eeg"] for own in sessions]
    if any(
        sum(r["name"] in bad for r in own) > most_bad(len(own), max_share) for own in electrodes
    ):
        step.warn(
            f"The sessions hold different conditions, and {len(bad)} electrodes are bad in one or "
            "another: too many to leave out of all. So a contrast also compares their cleanings."
        )
        return every
    for session, own in zip(sessions, electrodes, strict=True):
        for row in own:
            if row["status"] == "good" and row["name"] in bad.keys() - session.trusted:
                row.update(status="bad", reason=f"bad in session {bad[row['name']]}")
    return every
