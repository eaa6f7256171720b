"""Steps 1 to 4 for one participant: read, filter and flag each session."""

import json
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from itertools import chain, groupby
from pathlib import Path
from typing import Any

from stillwave.cleaning.channel_table import CHANNEL_COLUMNS
from stillwave.cleaning.flagging.assembly import assemble_session
from stillwave.cleaning.flagging.compared_sessions import SessionChannels, treated_alike
from stillwave.cleaning.flagging.other_leads import save_leads
from stillwave.cleaning.flagging.session import flag_session
from stillwave.cleaning.refusals import require_rate
from stillwave.cleaning.review import reviewed_subject
from stillwave.cleaning.samples import Wide, load_samples, save_samples
from stillwave.errors import StudyError, UnusableData
from stillwave.recording.facts import facts_of
from stillwave.recording.session import Session, session_names
from stillwave.recording.source import SourceFile, by_session, open_source
from stillwave.results.origin import SCRATCH
from stillwave.results.step import Step
from stillwave.results.tables import write_table
from stillwave.study.bids import all_sidecars
from stillwave.study.files import checksum, parts_of
from stillwave.study.recordings import Row
from stillwave.study.review import Decision
from stillwave.study.settings.cleaning import PrepareSettings
from stillwave.study.settings.reading import ReadingSettings


def prepare_subject(
    rows: Sequence[Row],
    settings: PrepareSettings,
    reading: ReadingSettings,
    step: Step,
    *,
    separately: bool = False,
) -> None:
    """Write each session's filtered data and flags. All sessions get the same rate.

    If the sessions are analysed `separately`, one that is unusable does not cost the others.
    """
    recipe = {
        "rows": [row.model_dump(mode="json") for row in rows],
        "settings": settings.model_dump(mode="json", include=set(PrepareSettings.model_fields)),
        "reading": reading.model_dump(mode="json"),
        "decisions": [decision.model_dump() for decision in step.decisions],
        "separately": separately,
    }
    (step.folder / "recipe.json").write_text(json.dumps(recipe), encoding="utf-8")
    if reviewed_subject(step):
        rules = settings.bad_channels.model_copy(update={"max_share": 1})
        settings = settings.model_copy(update={"bad_channels": rules})
    sessions = _open_sessions(rows, reading, step, separately=separately)
    all_sources = list(chain.from_iterable(sessions.values()))
    rate = min(settings.rate, *(source.rate for source in all_sources))
    save_leads(all_sources, step)
    facts, tables, files = [], [], []
    for name, sources in sessions.items():
        with step.costing(name, only_it=separately):
            session_facts, table = _prepare_session(name, sources, rate, settings, reading, step)
            facts.append(session_facts)
            tables.append(table)
            files += [asdict(facts_of(source, rows[0].subject, name)) for source in sources]
    step.require_a_session(tables)
    channels = treated_alike(tables, settings.bad_channels.max_share, step)
    write_table(step.folder / "channels.tsv", channels, CHANNEL_COLUMNS)
    _write_inputs(step, rows, facts, files)


@contextmanager
def within_reach(rows: Sequence[Row]) -> Iterator[None]:
    """Stop the run if a recording vanishes, so that the participant is not stored as failed."""
    try:
        yield
    finally:
        if gone := [row.file for row in rows if not Path(row.file).exists()]:
            raise StudyError(f'"{gone[0]}" is no longer there. Bring it back, and run again.')


def prepared_sessions(prepared: Path, folder: Path) -> Iterator[tuple[Session, Wide | None]]:
    """Each session, with any training data of its own.

    Deleted samples are made again, for the while, in the `folder` of the step that asks.
    """
    waiting, source, spare = session_names(prepared), prepared, folder / SCRATCH / "again"
    try:
        while waiting:
            try:
                yield load_samples(prepared, waiting[0], source)
                waiting.pop(0)
            except FileNotFoundError:
                if source != prepared:
                    raise
                spare.mkdir(parents=True)
                source = spare
                _prepare_again(prepared, source)
    finally:
        if spare.exists():
            shutil.rmtree(spare.parent)


def _prepare_again(prepared: Path, folder: Path) -> None:
    recipe = json.loads((prepared / "recipe.json").read_text(encoding="utf-8"))
    try:
        prepare_subject(
            [Row(**row) for row in recipe["rows"]],
            PrepareSettings(**recipe["settings"]),
            ReadingSettings(**{"rate": "auto"} | recipe["reading"]),
            Step(folder, decisions=[Decision(**decision) for decision in recipe["decisions"]]),
            separately=recipe["separately"],
        )
    except UnusableData as problem:
        raise StudyError(
            f"A recording that was read before now fails: {problem} Restore it, and run again."
        ) from None
    then, now = (
        json.loads((step_folder / "inputs.json").read_text(encoding="utf-8"))["sha256"]
        for step_folder in (prepared, folder)
    )
    if changed := [name for name in then if then[name] != now.get(name)]:
        raise StudyError(f'"{changed[0]}" has changed since it was first read. Run again.')


def _open_sessions(
    rows: Sequence[Row], reading: ReadingSettings, step: Step, *, separately: bool
) -> dict[str, list[SourceFile]]:
    opened = []
    for name, session in groupby(rows, key=lambda row: row.session):
        with step.costing(name, only_it=separately):
            files = groupby(session, key=lambda row: row.file)
            sources = [open_source(list(file_rows), reading, step) for _, file_rows in files]
            for source in sources:
                require_rate(source.rate, [source])
            opened += [(name, source) for source in sources]
    step.require_a_session(opened)
    return by_session(opened, step)


def _prepare_session(
    name: str,
    sources: Sequence[SourceFile],
    rate: float,
    settings: PrepareSettings,
    reading: ReadingSettings,
    step: Step,
) -> tuple[dict[str, Any], SessionChannels]:
    """Save the session, and give its facts for the methods section and its channels."""
    assembled = assemble_session(name, sources, rate, settings, reading.line_frequency, step)
    cap, electrodes = sources[0].cap.name, len(assembled.session.channels)
    noun = "electrode" if electrodes == 1 else "electrodes"
    step.note(f"{electrodes} {noun} ({cap}), at {rate:g} Hz.")
    session, marks, channels = flag_session(assembled, sources, settings, step)
    facts = {
        "cap": cap,
        "electrodes": electrodes,
        "recorded_rate": sources[0].rate,
        "rate": rate,
        "restored": sources[0].restored,
        "lost": max(source.recording.lost for source in sources),
        "mains": assembled.line_noise.mains,
        "notched": assembled.line_noise.bases,
        "other_lines": assembled.line_noise.others,
        "line_noise_left": assembled.line_noise_left,
    }
    del assembled
    save_samples(session, step.folder)
    marks.save(step.folder, name)
    return facts, channels


def _write_inputs(
    step: Step, rows: Sequence[Row], facts: list[dict[str, Any]], file_facts: list[dict[str, Any]]
) -> None:
    """What the report, the methods section and the provenance say about the files."""
    files = {row.file for row in rows}
    parts = {part for file in files for part in parts_of(file)}
    parts |= {source for source in step.sources if source.is_file()}
    if rows[0].bids:
        parts |= {part for file in files for part in all_sidecars(Path(file))}
    inputs = {
        "sessions": facts,
        "files": file_facts,
        "sha256": {p.as_posix(): checksum(p) for p in sorted(parts)},
    }
    (step.folder / "inputs.json").write_text(json.dumps(inputs), encoding="utf-8")
