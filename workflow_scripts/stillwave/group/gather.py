"""Stack the subjects' tables."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path

import pandas as pd

from stillwave.group.design import ALL, Design
from stillwave.results.features import FEATURE_COLUMNS
from stillwave.results.status import Status
from stillwave.results.tables import Column, stack_tables

SUBJECT = {"subject": Column("The subject, as named in the sheet")}
METHOD = {"method": Column("The method that measured it")}
SESSION = {"session": Column("The session, or `all` if sessions are pooled")}
STUDY_FEATURE_COLUMNS = (
    SUBJECT | {"condition": FEATURE_COLUMNS["condition"]} | METHOD | FEATURE_COLUMNS | SESSION
)
STATUS_COLUMNS = SUBJECT | {
    "step": Column("clean, or a method"),
    "status": Column("ok, skipped or failed"),
    "reason": Column("Why the step gave no result, or none for a session"),
}


def step_status(subject_folder: Path, step: str) -> Status:
    """The user knows one step `clean`, which the workflow does in three."""
    if step != "clean":
        return Status.load(subject_folder / step / "status.json")
    parts = [
        Status.load(subject_folder / part / "status.json")
        for part in ("prepare", "artifact_ica", "clean")
    ]
    ended = next((part for part in parts if not part.ok), parts[-1])
    notes = dict.fromkeys(note for part in parts for note in part.notes)
    warnings = dict.fromkeys(warning for part in parts for warning in part.warnings)
    decisions = tuple(decision for part in parts for decision in part.decisions)
    lost = {name: why for part in parts for name, why in part.lost.items()}
    return Status(ended.status, ended.reason, tuple(notes), tuple(warnings), decisions, lost=lost)


def gather_statuses(results: Path, design: Design) -> pd.DataFrame:
    rows = []
    for subject, step in product(design.subjects, ("clean", *design.methods)):
        status = step_status(results / f"sub-{subject}", step)
        reason = status.missing or None
        rows.append({"subject": subject, "step": step, "status": status.status, "reason": reason})
    return pd.DataFrame(rows)


def finished_folders(results: Path, method: str, subjects: Iterable[str]) -> dict[str, Path]:
    """The method's folder of each subject for whom it ended well."""
    folders = {subject: results / f"sub-{subject}" / method for subject in subjects}
    return {s: folder for s, folder in folders.items() if Status.load(folder / "status.json").ok}


def gather(
    results: Mapping[str, Path],
    subjects: Sequence[str],
    name: str,
    columns: Mapping[str, Column],
    *,
    apart: bool = False,
) -> pd.DataFrame:
    """The subjects' tables of that name, by subject and then by method.

    `results` gives, for each method, the folder that holds the subjects. Sessions are pooled
    unless `apart`.
    """
    every = list(STUDY_FEATURE_COLUMNS | dict(columns))
    tables = []
    for method, folder in results.items():
        table = stack_tables(finished_folders(folder, method, subjects), "session_" * apart + name)
        if not table.empty:
            tables.append(table.assign(method=method, session=table.get("session", ALL))[every])
    if not tables:
        return pd.DataFrame(columns=every).astype({"value": float})
    place = {subject: index for index, subject in enumerate(subjects)}
    return pd.concat(tables).sort_values(
        "subject", key=lambda names: names.map(place), kind="stable", ignore_index=True
    )
