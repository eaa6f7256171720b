"""Stack the participants' tables."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path

import pandas as pd

from stillwave.group.design import ALL, Design
from stillwave.results.features import FEATURE_COLUMNS
from stillwave.results.status import Status
from stillwave.results.tables import Column, stack_tables

SUBJECT = {"subject": Column("The participant's ID, as in the recordings sheet")}
METHOD = {"method": Column("The method that computed the feature")}
SESSION = {"session": Column("The session, or `all` if sessions are pooled")}
STUDY_FEATURE_COLUMNS = (
    SUBJECT | {"condition": FEATURE_COLUMNS["condition"]} | METHOD | FEATURE_COLUMNS | SESSION
)
STATUS_COLUMNS = SUBJECT | {
    "step": Column("`clean`, or the name of a method"),
    "status": Column("`ok`, `skipped` or `failed`"),
    "reason": Column("Why the step gave no result, or with `ok`, why a session is missing"),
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
    """The method's folder of each participant for whom it succeeded."""
    folders = {subject: results / f"sub-{subject}" / method for subject in subjects}
    return {s: folder for s, folder in folders.items() if Status.load(folder / "status.json").ok}


def gather(
    results: Mapping[str, Path],
    subjects: Sequence[str],
    name: str,
    columns: Mapping[str, Column],
    *,
    by_session: bool = False,
) -> pd.DataFrame:
    """The participants' tables of that name, by participant and then by method.

    `results` gives, for each method, the folder that holds the participants' folders. Sessions
    are pooled unless `by_session`.
    """
    all_columns = list(STUDY_FEATURE_COLUMNS | dict(columns))
    file_name = f"session_{name}" if by_session else name
    tables = []
    for method, folder in results.items():
        table = stack_tables(finished_folders(folder, method, subjects), file_name)
        if not table.empty:
            table = table.assign(method=method, session=table.get("session", ALL))
            tables.append(table[all_columns])
    if not tables:
        return pd.DataFrame(columns=all_columns).astype({"value": float})
    place = {subject: index for index, subject in enumerate(subjects)}
    return pd.concat(tables).sort_values(
        "subject", key=lambda names: names.map(place), kind="stable", ignore_index=True
    )
