"""Steps 1 to 4 for one subject: read, filter and flag each session."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.assembly import Assembled, assemble_session
from stillwave.cleaning.bad_channels import find_bad_channels, find_reference, sample_windows
from stillwave.cleaning.bad_stretches import find_bad_stretches
from stillwave.cleaning.channel_table import CHANNEL_COLUMNS, channel_rows
from stillwave.cleaning.refusals import require_brain_signal, require_good_channels, require_rate
from stillwave.cleaning.review import reviewed_channels, reviewed_stretches, reviewed_subject
from stillwave.recording.facts import facts_of
from stillwave.recording.session import Session, save_session
from stillwave.recording.source import SourceFile, open_sessions
from stillwave.results.step import Step
from stillwave.results.tables import write_table
from stillwave.signals.intervals import Interval, merge
from stillwave.study.bids import all_sidecars
from stillwave.study.files import checksum, parts_of
from stillwave.study.recordings import Row
from stillwave.study.settings import PrepareSettings, ReadingSettings


def prepare_subject(
    rows: Sequence[Row],
    settings: PrepareSettings,
    reading: ReadingSettings,
    step: Step,
) -> None:
    """Write each session's filtered data and flags. All sessions get the same rate."""
    max_share = 1 if reviewed_subject(step) else settings.bad_channels.max_share
    sessions = open_sessions(rows, reading, step)
    every_source = [source for sources in sessions.values() for source in sources]
    rate = min(settings.rate, *(source.rate for source in every_source))
    require_rate(rate, every_source)
    facts = []
    table: list[dict[str, Any]] = []
    for name, sources in sessions.items():
        assembled = assemble_session(name, sources, rate, settings, reading.line_frequency, step)
        cap, electrodes = sources[0].cap.name, len(assembled.session.channels)
        step.note(f"{electrodes} electrodes ({cap}), at {rate:g} Hz.")
        session, channels = _flag_session(assembled, sources, settings, max_share, step)
        save_session(session, step.folder, "prepared")
        table += channels
        facts.append(
            {"cap": cap, "electrodes": electrodes, "hum": assembled.hum}
            | {"recorded_rate": sources[0].rate, "rate": rate, "restored": sources[0].restored}
            | {"lost": max(source.recording.lost for source in sources)}
        )
    write_table(step.folder / "channels.tsv", table, CHANNEL_COLUMNS)
    _write_inputs(
        step.folder,
        rows,
        facts,
        [asdict(facts_of(source, rows[0].subject)) for source in every_source],
    )


def _flag_session(
    assembled: Assembled,
    sources: Sequence[SourceFile],
    settings: PrepareSettings,
    max_share: float,
    step: Step,
) -> tuple[Session, list[dict[str, Any]]]:
    """The session with its bad stretches marked, and its rows of `channels.tsv`."""
    session, flat, _ = assembled
    _require_brain_signal_in_each_file(session, sources)
    sample = sample_windows(session, session.timeline.segments)
    reference = sources[0].restored or find_reference(session, sample)
    trusted, rejected = reviewed_channels(session.name, sources[0], step)
    known = known_bad(sources, step) | dict.fromkeys(rejected, "removed in review.tsv")
    bad = find_bad_channels(session, sample, flat, known, reference, settings.bad_channels)
    bad = {channel: reason for channel, reason in bad.items() if channel not in trusted}
    require_good_channels(session, bad, sources, max_share)
    judged = np.array([channel not in (*bad, *trusted, reference) for channel in session.channels])
    session = _flag_stretches(session, sample, judged, flat, settings)
    session = reviewed_stretches(session, sources, step)
    return session, list(channel_rows(session, sources[0], bad, reference, step))


def _require_brain_signal_in_each_file(session: Session, sources: Sequence[SourceFile]) -> None:
    for source in sources:
        own = merge((s.start, s.stop) for s in session.timeline.stretches if s.file == source.file)
        if (windows := sample_windows(session, own)).size:
            require_brain_signal(windows, [source])


def known_bad(sources: Sequence[SourceFile], step: Step) -> dict[str, str]:
    known: dict[str, str] = {}
    for source in sources:
        listed = {s.label: "marked as bad in the file" for s in source.recording.signals if s.bad}
        listed |= {name: "listed as bad" for row, _ in source.spans for name in row.bads}
        for name, reason in listed.items():
            same = source.channels_called(name)
            if not same:
                step.warn(f'The bad channel "{name}" is not in "{source.file}". Check `bads`.')
            known |= {channel.name: reason for channel in same if channel.type == "eeg"}
    return known


def _flag_stretches(
    session: Session,
    sample: FloatArray,
    judged: BoolArray,
    flat: Sequence[Sequence[Interval]],
    settings: PrepareSettings,
) -> Session:
    if settings.bad_stretches.action == "keep" or not judged.any():
        return session
    bad = find_bad_stretches(session, sample, judged, flat, settings.bad_stretches)
    session = replace(session, timeline=replace(session.timeline, bad=bad))
    if settings.bad_stretches.action == "annotate":
        return session
    # Importing meegkit takes seconds, so only those who ask for it pay.
    from stillwave.cleaning.asr import repair

    repair(session, judged, settings.bad_stretches.asr_cutoff)
    beyond_repair = merge(part for parts in compress(flat, judged) for part in parts)
    return replace(session, timeline=replace(session.timeline, bad=beyond_repair))


def _write_inputs(
    folder: Path, rows: Sequence[Row], facts: list[dict[str, Any]], each_file: list[dict[str, Any]]
) -> None:
    """What the report, the methods section and the provenance say about this subject's files."""
    files = {row.file for row in rows}
    parts = {part for file in files for part in parts_of(file)}
    if rows[0].bids:
        parts |= {part for file in files for part in all_sidecars(Path(file))}
    inputs = {
        "sessions": facts,
        "files": each_file,
        "sha256": {p.as_posix(): checksum(p) for p in sorted(parts)},
    }
    (folder / "inputs.json").write_text(json.dumps(inputs), encoding="utf-8")
