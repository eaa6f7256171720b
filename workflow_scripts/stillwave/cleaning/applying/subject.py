"""Clean each of a participant's sessions, write the tables, and refuse what is unusable."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from stillwave.arrays import FloatArray
from stillwave.cleaning.applying.clean_file import save_clean_session
from stillwave.cleaning.applying.session import CleanedSession, clean_session
from stillwave.cleaning.channel_table import CHANNEL_COLUMNS
from stillwave.cleaning.file_ranks import lowest_rank
from stillwave.cleaning.flagging.subject import prepared_sessions
from stillwave.cleaning.marks import Marks
from stillwave.cleaning.quality.doubts import amplitude_refusals, report_drowsiness, report_quality
from stillwave.cleaning.quality.measures import (
    Quality,
    add_counts,
    add_drowsiness,
    interference_rows,
    measure_quality,
    quality_rows,
)
from stillwave.errors import UnusableData
from stillwave.recording.session import Session
from stillwave.results.interference import INTERFERENCE_COLUMNS, INTERFERENCE_TABLE
from stillwave.results.quality import QUALITY_COLUMNS
from stillwave.results.step import Messages, Step
from stillwave.results.tables import Column, read_table, write_table
from stillwave.signals.head import SAME_PLACE_DEGREES, degrees_between
from stillwave.signals.intervals import subtract
from stillwave.study.component_maps import fit_name
from stillwave.study.settings.cleaning import ApplySettings

SESSION = {"session": CHANNEL_COLUMNS["session"]}
COMPONENT_COLUMNS = SESSION | {
    "component": Column("The ICA component's number, from 1, in order of decreasing variance", int),
    "label": Column("brain, muscle, eye, heart, line_noise, channel_noise or other"),
    "probability": Column("ICLabel's probability for that label", float),
    "removed": Column("Whether the component was removed from the data", bool),
    "reason": Column("The evidence for the label, or review.tsv if you decided"),
    "fit": Column("The name of this ICA decomposition, which a decision in review.tsv must give"),
}
STRETCH_COLUMNS = SESSION | {
    "condition": Column("The condition, as named in the sheet"),
    "file": Column("The recording's file"),
    "start": Column("The segment's start, from the beginning of the file", float, "s"),
    "stop": Column("The segment's end, from the beginning of the file", float, "s"),
    "status": Column("good (analysed) or bad (rejected)"),
}
COMPARED_HERTZ = 45  # Where `high_level` ends.
MUCH_TIME = 0.25  # If more of a condition is rejected, the participant is flagged for review.


@dataclass(frozen=True)
class SessionSummary:
    """What is kept of a session for the participant's tables, once its samples are let go."""

    rank: int
    iclabel_unsure: bool
    top_hertz: float
    qualities: dict[str, Quality]
    component_rows: list[dict[str, Any]]
    stretch_rows: list[dict[str, Any]]


def clean_subject(
    prepared: Path, fitted: Path, settings: ApplySettings, step: Step, *, separately: bool = False
) -> None:
    """Write each session's cleaned EEG, and the participant's tables, to the step's folder.

    Parameters
    ----------
    prepared, fitted
        The folders that `prepare_subject` and `fit_subject` wrote.
    separately
        Whether sessions are analysed separately. Then each must have enough clean data by
        itself, and fails alone.
    """
    summaries: dict[str, SessionSummary] = {}
    conditions: dict[str, list[str]] = {}
    caps = []
    # These are raised only after the tables are written, since the participant's page shows those.
    refusals = []
    for session, _ in prepared_sessions(prepared, step.folder):
        name = session.name
        where = f" in session {name}" if separately else ""
        marks = Marks.load(prepared, name)
        cleaned = clean_session(session, marks, prepared, fitted, settings, step, where)
        del session
        if cleaned.review_refusal:
            refusals.append(cleaned.review_refusal)

        summary = _summarise(cleaned, marks)
        summaries[name] = summary
        report_quality(cleaned.session, summary.qualities, marks, step)
        above_limit = amplitude_refusals(cleaned.session, summary.qualities, marks, step)
        with step.costing(name, only_it=separately):
            if not separately:
                refusals += above_limit
            elif above_limit:
                raise UnusableData(*above_limit)
            else:
                conditions[name] = _usable_conditions(summary.stretch_rows, settings, step, where)
            if not refusals:
                save_clean_session(cleaned.session, marks, cleaned.reference, step.folder)
            caps.append(dict(zip(cleaned.session.channels, cleaned.session.positions, strict=True)))

    stretches = [row for summary in summaries.values() for row in summary.stretch_rows]
    _write_decisions(prepared, summaries, stretches, step.folder)
    _write_quality({name: summary.qualities for name, summary in summaries.items()}, step)
    _compare_bands({name: summary.top_hertz for name, summary in summaries.items()}, step)
    step.require_a_session(caps)
    check_shared_channels(caps, step)
    if refusals:
        raise UnusableData(" ".join(refusals))
    if not separately:
        conditions = dict.fromkeys(summaries, _usable_conditions(stretches, settings, step))
    _write_summary(summaries, conditions, step.folder)


def _summarise(cleaned: CleanedSession, marks: Marks) -> SessionSummary:
    session = cleaned.session
    rank = lowest_rank(session, marks.rounding)
    qualities = measure_quality(session, marks)
    removed = sum(verdict.removed for verdict in cleaned.verdicts)
    add_counts(qualities.values(), removed=removed, interpolated=cleaned.interpolated)
    fit = {"session": session.name, "fit": fit_name(cleaned.ica.mixing)}
    return SessionSummary(
        rank=rank,
        iclabel_unsure=bool(cleaned.ica.unsure),
        top_hertz=min(marks.recorded_band[1], COMPARED_HERTZ),
        qualities=qualities,
        component_rows=[fit | asdict(verdict) for verdict in cleaned.verdicts],
        stretch_rows=list(_stretch_rows(session)),
    )


def _write_decisions(
    prepared: Path,
    summaries: dict[str, SessionSummary],
    stretches: list[dict[str, Any]],
    folder: Path,
) -> None:
    components = [row for summary in summaries.values() for row in summary.component_rows]
    write_table(folder / "channels.tsv", read_table(prepared / "channels.tsv"), CHANNEL_COLUMNS)
    write_table(folder / "components.tsv", components, COMPONENT_COLUMNS)
    write_table(folder / "stretches.tsv", stretches, STRETCH_COLUMNS)


def _write_quality(sessions: dict[str, dict[str, Quality]], step: Step) -> None:
    add_drowsiness(quality for qualities in sessions.values() for quality in qualities.values())
    rows: list[dict[str, Any]] = []
    for name, qualities in sessions.items():
        report_drowsiness(qualities, step)
        rows += quality_rows(name, qualities)
    write_table(step.folder / "quality.tsv", rows, QUALITY_COLUMNS)
    write_table(step.folder / INTERFERENCE_TABLE, interference_rows(sessions), INTERFERENCE_COLUMNS)


def _write_summary(
    summaries: dict[str, SessionSummary], conditions: dict[str, list[str]], folder: Path
) -> None:
    content = {
        "format_version": 1,
        "ranks": {name: summary.rank for name, summary in summaries.items()},
        "conditions": conditions,
        "iclabel_unsure": {name: summary.iclabel_unsure for name, summary in summaries.items()},
    }
    (folder / "summary.json").write_text(json.dumps(content), encoding="utf-8")


def _compare_bands(top_hertz: dict[str, float], step: Step) -> None:
    narrowest = min(top_hertz, key=lambda session: top_hertz[session])
    if max(top_hertz.values()) > top_hertz[narrowest] + 5:
        step.warn(
            f"Session {narrowest} was recorded or saved only up to about "
            f"{top_hertz[narrowest]:.0f} Hz, unlike another session. High-frequency power "
            "(`high_level`), and the tests that are adjusted for it, cannot be compared between "
            "these sessions."
        )


def _stretch_rows(session: Session) -> Iterator[dict[str, Any]]:
    for stretch in session.timeline.stretches:
        whole = (stretch.start, stretch.stop)
        good = subtract(whole, session.timeline.bad)
        for start, stop in sorted([*good, *subtract(whole, good)]):
            yield {
                "session": session.name,
                "condition": stretch.condition,
                "file": stretch.file,
                "start": round(stretch.file_seconds + (start - stretch.start) / session.rate, 4),
                "stop": round(stretch.file_seconds + (stop - stretch.start) / session.rate, 4),
                "status": "good" if (start, stop) in good else "bad",
            }


def check_shared_channels(caps: list[dict[str, FloatArray]], step: Messages) -> None:
    """Refuse sessions that cannot be pooled. A cap gives each electrode's position, by name."""
    shared = set(caps[0]).intersection(*caps)
    every = set().union(*caps)
    # One name may mean two places: C3 is also a socket of BioSemi's dense caps.
    shifts = (degrees_between(caps[0][name], cap[name]) for cap in caps for name in shared)
    if len(shared) < min(2, len(every)) or max(shifts) > SAME_PLACE_DEGREES:
        raise UnusableData(
            "The sessions' caps have different layouts, so they cannot be pooled. List each "
            "cap's sessions under a separate participant ID."
        )
    if shared != every:
        step.warn(
            f"Only the {len(shared)} of {len(every)} electrodes that all sessions have are "
            "analysed."
        )


def _usable_conditions(
    stretches: list[dict[str, Any]], settings: ApplySettings, step: Step, where: str = ""
) -> list[str]:
    min_seconds = settings.min_seconds
    seconds: Counter[tuple[str, str]] = Counter()
    for row in stretches:
        seconds[row["condition"], row["status"]] += row["stop"] - row["start"]
    usable = []
    for condition in sorted({condition for condition, _ in seconds}):
        good = seconds[condition, "good"]
        bad = seconds[condition, "bad"]
        if good < min_seconds:
            lost = f" Another {bad:.0f} s were rejected as bad segments." if bad else ""
            step.warn(
                (
                    f'"{condition}"{where} is excluded: it has {int(good)} s of clean data, and '
                    f"clean.min_seconds is {min_seconds:g}."
                )
                + lost
            )
            continue
        usable.append(condition)
        if bad > MUCH_TIME * (good + bad):
            step.warn(
                f'{bad / (good + bad):.0%} of "{condition}"{where} was rejected as bad segments.'
            )
    if not usable:
        longest = max(seconds[condition, "good"] for condition, _ in list(seconds))
        files = ", ".join(sorted({f'"{row["file"]}"' for row in stretches}))
        raise UnusableData(
            f"{files}: too short or too noisy. No condition has more than {longest:.1f} clean "
            f"seconds, and clean.min_seconds is {min_seconds:g}. "
            "Check `start` and `stop` in the sheet."
        )
    return usable
