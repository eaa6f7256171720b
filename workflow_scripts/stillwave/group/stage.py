"""The group stage: from the participants' folders to the study's tables."""

from functools import partial
from pathlib import Path

import pandas as pd

from stillwave.errors import StudyError
from stillwave.group.comparisons import quality_tests, run_tests
from stillwave.group.confounds import without_own_bands
from stillwave.group.design import Design
from stillwave.group.gather import STATUS_COLUMNS, STUDY_FEATURE_COLUMNS, gather, gather_statuses
from stillwave.group.interference import Interference, gather_interference
from stillwave.group.maps import (
    COURSE_COLUMNS,
    GROUP_MAP_COLUMNS,
    MAP_COLUMNS,
    course_tests,
    group_map_tests,
    map_tests,
)
from stillwave.group.quality import STUDY_QUALITY_COLUMNS, as_features, gather_quality, level_bands
from stillwave.group.rows import TEST_COLUMNS
from stillwave.group.segments import SESSION, Segmenting, measure_segments, segment_columns
from stillwave.results.features import CHANNEL_COLUMNS, TIME_COLUMNS
from stillwave.results.tables import write_table


def write_group_tables(
    results: Path, design: Design, segmenting: Segmenting, *, strict: bool
) -> None:
    statuses = gather_statuses(results, design)
    _require_data(statuses, strict)
    gathered = partial(gather, dict.fromkeys(design.methods, results), design.subjects)
    has_sessions = bool(design.sessions)
    features = gathered("features.tsv", {}, by_session=has_sessions)
    maps = gathered("channel_features.tsv", CHANNEL_COLUMNS)
    cell_maps = maps
    if has_sessions:
        cell_maps = gathered("channel_features.tsv", CHANNEL_COLUMNS, by_session=True)
    time_courses = gathered("time_features.tsv", TIME_COLUMNS)
    quality = gather_quality(results, design)
    segments = measure_segments(results, design, segmenting)
    measures = as_features(quality, results, design)
    interference = gather_interference(results, design)
    design = without_own_bands(design, level_bands(quality))
    tests = [
        run_tests(features, design, measures, interference, segments),
        quality_tests(measures, design),
    ]
    if design.sittings:
        by_session = design.model_copy(update={"sessions": design.sittings})
        tests += _session_tests(
            segments, as_features(quality, results, by_session), design.as_reported(), interference
        )
    tables = [
        ("quality", quality, STUDY_QUALITY_COLUMNS),
        ("status", statuses, STATUS_COLUMNS),
        ("features", features, STUDY_FEATURE_COLUMNS),
        ("segments", segments, segment_columns(design.ratings)),
        ("tests", pd.concat(tests, ignore_index=True), TEST_COLUMNS),
        ("maps", map_tests(maps, design), MAP_COLUMNS),
        ("group_maps", group_map_tests(cell_maps, design), GROUP_MAP_COLUMNS),
        ("time_courses", course_tests(time_courses, design), COURSE_COLUMNS),
    ]
    if has_sessions:
        pooled = gathered("features.tsv", {})
        plain = run_tests(pooled, design.pooled(), interference=interference).assign(main=False)
        tables += [("pooled/features", pooled, STUDY_FEATURE_COLUMNS)]
        tables += [("pooled/tests", plain, TEST_COLUMNS)]
        (results / "pooled").mkdir(exist_ok=True)
    for name, rows, columns in tables:
        write_table(results / f"{name}.tsv", rows, columns, simulated=design.simulated)


def _session_tests(
    segments: pd.DataFrame, quality: pd.DataFrame, design: Design, interference: list[Interference]
) -> list[pd.DataFrame]:
    """In a study of one participant. `quality` is laid out like features, by session."""
    features = segments[segments["kind"] == SESSION]
    dates = features[["session", "day", "segment"]].drop_duplicates("session")
    return [
        run_tests(features, design, quality, interference, segments),
        quality_tests(quality.merge(dates, how="left"), design),
    ]


def _require_data(statuses: pd.DataFrame, strict: bool) -> None:
    failed = statuses[(statuses["status"] != "skipped") & statuses["reason"].notna()]
    reasons = [f"{row.subject}: {row.reason}" for row in failed.itertuples()]
    if not (statuses[statuses["step"] == "clean"]["status"] == "ok").any():
        raise StudyError("No participant has usable data.", *reasons)
    if strict and reasons:
        raise StudyError(
            "The run stopped because `strict` is true in the config, and these participants have "
            "missing results. Correct the causes, or set `strict: false` to go on without them.",
            *reasons,
        )
