"""Sessions that hold different conditions are compared, and so are judged together."""

from dataclasses import dataclass
from typing import Any

from stillwave.cleaning.file_ranks import Products, compare_ranks, lowest_of
from stillwave.cleaning.flagging.levels import Levels, compare_levels
from stillwave.cleaning.refusals import most_bad
from stillwave.results.step import Messages


@dataclass(frozen=True)
class SessionChannels:
    """A session's rows of `channels.tsv`, and what it is compared by. The user keeps `trusted`."""

    rows: list[dict[str, Any]]
    conditions: list[str]
    trusted: set[str]
    bridged: set[str]
    levels: Levels
    files: list[Products]


def treated_alike(
    sessions: list[SessionChannels], max_share: float, messages: Messages
) -> list[dict[str, Any]]:
    """All rows. Where sessions hold different conditions, what is bad in one is bad in all.

    Otherwise a contrast would compare an interpolated electrode with a recorded one.
    """
    every = [row for session in sessions for row in session.rows]
    if all(session.conditions == sessions[0].conditions for session in sessions):
        return every
    bad = _differing(sessions, messages)
    bad |= {r["name"]: f"bad in session {r['session']}" for r in every if r["status"] == "bad"}
    electrodes = [[row for row in session.rows if row["type"] == "eeg"] for session in sessions]
    if any(
        sum(r["name"] in bad for r in rows) > most_bad(len(rows), max_share) for rows in electrodes
    ):
        messages.warn(
            f"The sessions hold different conditions, and {len(bad)} electrodes are bad in at "
            "least one of them. That is too many to exclude from all sessions, so a contrast "
            "between conditions also compares differently cleaned data."
        )
        return every
    for session, rows in zip(sessions, electrodes, strict=True):
        for row in rows:
            if row["status"] == "good" and row["name"] in bad.keys() - session.trusted:
                row.update(status="bad", reason=bad[row["name"]])
    return every


def _differing(sessions: list[SessionChannels], messages: Messages) -> dict[str, str]:
    """Electrodes that pass in each session alone. Ranks that differ are only warned of."""
    compare_ranks(
        [lowest_of(session.files) for session in sessions if session.files], messages, or_note=False
    )
    trusted = set().union(*(session.trusted for session in sessions))
    reasons = compare_levels([session.levels for session in sessions], trusted, messages)
    for session in sessions:
        for row in session.rows:
            if row["name"] in session.bridged and any(
                row["name"] not in s.bridged for s in sessions
            ):
                reasons[row["name"]] = f"{row['reason']}, in session {row['session']}"
    return reasons
