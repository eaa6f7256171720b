"""Read the recordings and the participants, from sheets, a BIDS folder or the simulation.

`settings` is None where the config has an error. The sheets are then still checked.
"""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from stillwave.errors import StudyError
from stillwave.planning.problems import Problems
from stillwave.study.bids import read_bids
from stillwave.study.model_formula import names_in
from stillwave.study.names import lookalike_problems
from stillwave.study.participants import read_participants
from stillwave.study.recordings import REQUIRED, Row, read_recordings
from stillwave.study.settings.whole import Settings
from stillwave.study.sheets import read_sheet, taken_for_empty
from stillwave.study.simulated import simulated_participants, simulated_recordings
from stillwave.study.text_files import CodePage, file_name

People = dict[str, dict[str, str]]


def checked_rows(
    config: Mapping[str, Any], settings: Settings | None, code_page: CodePage, problems: Problems
) -> dict[str, list[Row]]:
    """Each participant's rows. There are none if they cannot be read."""
    path = _recordings_path(config)
    rows: list[Row] | None = None
    if config["recordings"] == "simulated":
        if settings:
            rows = simulated_recordings(settings.simulation)
    elif not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
        rows = problems.attempt(_sheet_of_recordings, path, code_page, problems.warnings)
    elif settings:
        rows = problems.attempt(read_bids, path, settings.conditions)
    by_subject: dict[str, list[Row]] = {}
    for row in rows or []:
        by_subject.setdefault(row.subject, []).append(row)
    return by_subject


def checked_people(
    config: Mapping[str, Any],
    settings: Settings | None,
    rows: dict[str, list[Row]],
    code_page: CodePage,
    problems: Problems,
) -> People | None:
    """Each participant's cells, or None if they cannot be read."""
    read = partial(
        read_participants,
        subjects=rows,
        scores=settings.statistics.scores if settings else (),
        covariates=_covariates(settings) if settings else (),
        code_page=code_page,
        warn=problems.warnings.append,
    )
    if isinstance(config["participants"], str):
        return problems.attempt(read, Path(file_name(config["participants"])))
    if config["recordings"] == "simulated" and settings:
        return simulated_participants(settings.simulation)
    if is_bids(rows):
        path = _recordings_path(config) / "participants.tsv"
        if path.exists():
            return problems.attempt(partial(read, complete=False), path)
        if path.is_symlink():
            problems.warnings.append(
                f"{path} cannot be opened: it is a link to nothing. So nobody has a group. "
                "Download that file too."
            )
    return {}


def _covariates(settings: Settings) -> list[str]:
    """With the participants' columns that the mixed model names."""
    in_model = names_in(settings.statistics.model) if settings.statistics.model else []
    columns = [
        name for name in in_model if name.casefold() not in ("condition", "session", "group")
    ]
    return list(dict.fromkeys([*settings.statistics.covariates, *columns]))


def is_bids(rows: dict[str, list[Row]]) -> bool:
    return any(subject_rows[0].bids for subject_rows in rows.values())


def _recordings_path(config: Mapping[str, Any]) -> Path:
    name = config["recordings"]
    return Path(file_name(name)) if isinstance(name, str) else Path()


def _sheet_of_recordings(path: Path, code_page: CodePage, warnings: list[str]) -> list[Row]:
    rows = read_recordings(path, code_page)
    problems = [
        f"{path}: {problem}"
        for column in ("subject", "session", "condition")
        for problem in lookalike_problems(column, (getattr(row, column) for row in rows))
    ]
    if problems:
        raise StudyError(*problems)
    warnings += taken_for_empty(path, read_sheet(path, REQUIRED, code_page=code_page), "session")
    return rows
