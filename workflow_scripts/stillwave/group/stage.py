"""The group stage: from the subjects' folders to the study's tables."""

from pathlib import Path

import pandas as pd

from stillwave.errors import StudyError
from stillwave.group.clusters import COURSE_COLUMNS, MAP_COLUMNS, course_tests, map_tests
from stillwave.group.comparisons import TEST_COLUMNS, quality_tests, run_tests
from stillwave.group.design import Design
from stillwave.group.gather import STATUS_COLUMNS, STUDY_FEATURE_COLUMNS, gather, gather_statuses
from stillwave.group.quality import STUDY_QUALITY_COLUMNS, as_features, gather_quality
from stillwave.results.features import CHANNEL_COLUMNS, TIME_COLUMNS
from stillwave.results.tables import write_table


def write_group_tables(results: Path, design: Design, *, strict: bool) -> None:
    statuses = gather_statuses(results, design)
    _require_data(statuses, strict)
    folders = dict.fromkeys(design.methods, results)
    features = gather(folders, design.subjects, "features.tsv", {})
    maps = gather(folders, design.subjects, "channel_features.tsv", CHANNEL_COLUMNS)
    courses = gather(folders, design.subjects, "time_features.tsv", TIME_COLUMNS)
    quality = gather_quality(results, design)
    measures = as_features(quality, results, design)
    tests = pd.concat(
        [run_tests(features, design, measures), quality_tests(measures, design)], ignore_index=True
    )
    for name, rows, columns in (
        ("quality", quality, STUDY_QUALITY_COLUMNS),
        ("status", statuses, STATUS_COLUMNS),
        ("features", features, STUDY_FEATURE_COLUMNS),
        ("tests", tests, TEST_COLUMNS),
        ("maps", map_tests(maps, design), MAP_COLUMNS),
        ("time_courses", course_tests(courses, design), COURSE_COLUMNS),
    ):
        write_table(results / f"{name}.tsv", rows, columns, simulated=design.simulated)


def _require_data(statuses: pd.DataFrame, strict: bool) -> None:
    failed = statuses[statuses["status"] == "failed"]
    reasons = [f"{row.subject}: {row.reason}" for row in failed.itertuples()]
    if not (statuses[statuses["step"] == "clean"]["status"] == "ok").any():
        raise StudyError("Nobody's data is usable.", *reasons)
    if strict and reasons:
        raise StudyError("Subjects failed, and `strict` is true.", *reasons)
