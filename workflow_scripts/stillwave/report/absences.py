"""Why a participant, or one person's session, is missing from a test."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from stillwave.drawing.findings import reason
from stillwave.drawing.prose import listing
from stillwave.group.cells import weights
from stillwave.group.design import ALL, Design
from stillwave.group.gather import step_status
from stillwave.group.inference import MIN_SUBJECTS
from stillwave.group.model import Standing
from stillwave.group.scores import SCORES
from stillwave.group.segments import SESSION
from stillwave.group.tested import Tested
from stillwave.methods import declared
from stillwave.report.study_facts import StudyFacts
from stillwave.results.quality import METHOD as QUALITY
from stillwave.results.status import Status
from stillwave.results.tables import read_table

AT_REVIEW, IN_PREPROCESSING = "excluded at review", "excluded in preprocessing"
_FOLDER = re.compile(r'(?<=")[^"\s][^"]*/(?=[^"/]+")')
Place = tuple[str, str, str]  # A unit, a session and a condition.


@dataclass(frozen=True)
class Absence:
    """`cause` is a few words, which many may have in common. `detail` is theirs alone."""

    cause: str
    detail: str = ""

    def __str__(self) -> str:
        """A step's message names files without their folders, which no paper should print."""
        detail = self.detail if self.cause == AT_REVIEW else _FOLDER.sub("", self.detail)
        return f"{self.cause}: {detail}" if detail else self.cause

    @property
    def brief(self) -> str:
        """A step's message goes on to a remedy, which is dropped. A user's note stays whole."""
        return str(self) if self.cause == AT_REVIEW else str(self).partition(". ")[0]


@dataclass(frozen=True)
class Absences:
    """It reads the statuses and the features in the folder `results`."""

    results: Path
    tested: Tested
    facts: StudyFacts
    _statuses: dict[tuple[str, str], Status] = field(default_factory=dict)

    def before_analysis(self, unit: str, design: Design) -> Absence | None:
        """None if the unit has cleaned data."""
        subject = _subject(unit, design)
        status = self._status(subject, "clean")
        if subject in self.facts.removed:
            return Absence(AT_REVIEW, self.facts.removed[subject] or "no reason was given")
        if not status.ok:
            return Absence(IN_PREPROCESSING, status.reason)
        if design.unit == "session" and unit in status.lost:
            return Absence(IN_PREPROCESSING, status.lost[unit])
        return None

    def from_test(self, unit: str, row: Any) -> Absence:
        """For a unit that is not in the test of this row of `tests.tsv`."""
        design, comparison = self.tested.design_of(row), self.tested.comparison(row)
        model = self.tested.model(row)
        # A score is tested without usable EEG, but not of someone who was excluded at review.
        is_affected = row.method != SCORES or unit in self.facts.removed
        if is_affected and (absence := self.before_analysis(unit, design)):
            return absence
        if row.method in design.methods:
            status = self._status(_subject(unit, design), row.method)
            if not status.ok:
                return Absence(f"no result of {declared(row.method).title}", status.reason)
        has_no_group = bool(design.group_names) and unit not in design.groups
        if has_no_group and (comparison.groups or comparison.factors):
            return Absence("in no group")
        if absence := self._lacks_a_column(unit, row) or self._lacks_a_value(unit, row):
            return absence
        compares_all_groups = bool(design.group_names) and model.notation.statistic == "F"
        if has_no_group and compares_all_groups:
            return Absence("in no group")
        if comparison.predictor in design.scores or row.method == SCORES:
            return Absence(f"no score for {comparison.predictor or row.measure}")
        if comparison.predictor:
            detail = "it needs several usable values, over which the predictor varies"
            return Absence(f"no slope on {comparison.predictor}", detail)
        groups_in_test = {design.groups.get(other) for other in self.tested.included(row)}
        if compares_all_groups and design.groups[unit] not in groups_in_test:
            return Absence(f"in a group with fewer than {MIN_SUBJECTS} usable members")
        if row.method == QUALITY:
            return Absence("the measure could not be computed")
        if model.participant_columns(design) and reason(row):
            return Absence("alone in a category of a covariate")
        if model.standing is Standing.SENSITIVITY:
            return Absence("a confound could not be measured")
        return Absence("the test could not be run", reason(row))

    def _lacks_a_column(self, unit: str, row: Any) -> Absence | None:
        design = self.tested.design_of(row)
        columns = self.tested.model(row).participant_columns(design)
        lacking = [name for name, values in columns.items() if unit not in values]
        return Absence(f"no value for {listing(lacking)}") if lacking else None

    def _lacks_a_value(self, unit: str, row: Any) -> Absence | None:
        """The first design cell of the row's comparison for which the unit has no value."""
        design, comparison = self.tested.design_of(row), self.tested.comparison(row)
        if row.method == SCORES:
            return None
        recorded, measured = self._values[design.unit]
        features = [name for name in self.tested.pair(row) or [row.measure] if name]
        label = design.labels.get(row.method, {}).get(row.measure, "the measure")
        compared = design.cells if comparison.factors else [comparison]
        for session, condition in (cell for part in compared for cell in weights(part)):
            where = f"{condition} in session {session}" if design.sessions else condition
            if design.sessions and (absence := self.lacks_a_session(unit, [session])):
                return absence
            if (unit, session, condition) not in recorded:
                return Absence(f"no usable recording of {where}")
            values = [(unit, session, condition, row.method, name) for name in features]
            if row.method != QUALITY and not measured.issuperset(values):
                return Absence(f"{label} could not be computed for {where}")
        return None

    def lacks_a_session(self, subject: str, sessions: list[str]) -> Absence | None:
        """The first of these in which the participant has no feature at all."""
        conditions = self.tested.design.conditions
        for session in sessions:
            recorded, _ = self._values["subject"]
            if session in self.lost_sessions(subject):
                return self.lost_sessions(subject)[session]
            if not any((subject, session, condition) in recorded for condition in conditions):
                return Absence(f"no usable recording of session {session}")
        return None

    def lost_sessions(self, subject: str) -> dict[str, Absence]:
        return {
            session: Absence(f"session {session} {IN_PREPROCESSING}", why)
            for session, why in self._status(subject, "clean").lost.items()
        }

    @cached_property
    def _values(self) -> dict[str, tuple[set[Place], set[tuple[str, ...]]]]:
        """By kind of unit: the places with any row of a feature, and each value that exists."""
        tables = {"subject": read_table(self.results / "features.tsv")}
        if self.tested.design.sittings:
            segments = read_table(self.results / "segments.tsv")
            sessions = segments[segments["kind"] == SESSION]
            tables["session"] = sessions.assign(subject=sessions["session"], session=ALL)
        place = ["subject", "session", "condition"]
        return {
            unit: (
                _rows(table[place].drop_duplicates()),
                _rows(table.dropna(subset="value")[[*place, "method", "feature"]]),
            )
            for unit, table in tables.items()
        }

    def _status(self, subject: str, step: str) -> Status:
        if (subject, step) not in self._statuses:
            self._statuses[subject, step] = step_status(self.results / f"sub-{subject}", step)
        return self._statuses[subject, step]


def _subject(unit: str, design: Design) -> str:
    return design.subjects[0] if design.unit == "session" else unit


def _rows(table: pd.DataFrame) -> set[Any]:
    return set(table.itertuples(index=False, name=None))
