"""`segments.tsv`: the features of each minute, of the time before each rating, and of sessions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stillwave.group.design import Design
from stillwave.group.gather import METHOD, SUBJECT, finished_folders
from stillwave.results.features import (
    FEATURE_COLUMNS,
    SESSION_COLUMN,
    Measure,
    Places,
    WindowValues,
)
from stillwave.results.file_facts import saved_facts
from stillwave.results.tables import Column, read_table
from stillwave.study.ratings import Rating
from stillwave.study.sessions import natural
from stillwave.study.settings.statistics import SegmentSettings

COURSE, RATING, SESSION = "course", "rating", "session"
Segment = dict[str, Any]
SLACK = 0.01  # Times on the clock are rounded to samples.


@dataclass(frozen=True)
class Segmenting:
    """`measures` has each method's function from windows to features."""

    settings: SegmentSettings
    ratings: Sequence[Rating]
    measures: Mapping[str, Measure]


@dataclass(frozen=True)
class _Period:
    """One condition's part of one file.

    `spans` are its rows of `stretches.tsv`. A time in the file, plus `shift`, is the time since
    the condition began.
    """

    about: Segment
    spans: pd.DataFrame
    shift: float


def segment_columns(ratings: Sequence[str]) -> dict[str, Column]:
    return {
        **SUBJECT,
        "group": Column("The participant's group"),
        **SESSION_COLUMN,
        "condition": Column("The condition, or n/a for a rating that follows no condition"),
        "kind": Column(
            "`course` for a segment of the time course, `rating` for the time before a rating, or "
            "`session` for a whole session"
        ),
        "segment": Column("The segment's number, counted within each participant and kind", int),
        "file": Column("The recording's file"),
        "time": Column("The time of the rating, or else the midpoint of the segment", float, "s"),
        "start": Column("The segment's start, as a time in the recording", float, "s"),
        "stop": Column("The segment's end, as a time in the recording", float, "s"),
        "elapsed": Column(
            "The time from the condition's start in this session to `time`", float, "s"
        ),
        "clean_seconds": Column("The duration of clean data in the segment", float, "s"),
        "date": Column("The date of a whole session, if all sessions have a date"),
        "day": Column("Days since the first session", float, "d"),
        **{name: Column("A rating, as in the ratings sheet", float) for name in ratings},
        **METHOD,
        **{name: FEATURE_COLUMNS[name] for name in ("feature", "value", "unit")},
    }


def measure_segments(results: Path, design: Design, segmenting: Segmenting) -> pd.DataFrame:
    """A row for each segment and feature. A segment with too little clean data has no value."""
    tables = []
    folders = {m: finished_folders(results, m, design.subjects) for m in design.methods}
    for subject, cleaned in finished_folders(results, "clean", design.subjects).items():
        spans = read_table(cleaned / "stretches.tsv")
        rated = [rating for rating in segmenting.ratings if rating.subject == subject]
        segments = _numbered(_time_course(spans, segmenting.settings.seconds))
        segments += _numbered(_rated(spans, rated, segmenting.settings.before_rating))
        whole = _whole_sessions(results, spans, design) if design.sittings else None
        for method in (method for method in design.methods if subject in folders[method]):
            folder = folders[method][subject]
            measure = segmenting.measures[method]
            measured = [pd.DataFrame(_measured(folder, measure, segments, segmenting.settings))]
            if whole is not None:
                measured.append(whole.merge(read_table(folder / "session_features.tsv")))
            about = {"subject": subject, "group": design.groups.get(subject), "method": method}
            tables += [table.assign(**about) for table in measured if len(table)]
    columns = segment_columns(design.ratings)
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
    numbers = {name: float for name, column in columns.items() if column.kind is float}
    return table.reindex(columns=list(columns)).astype(numbers)


def _numbered(segments: Iterator[Segment]) -> list[Segment]:
    return [segment | {"segment": number} for number, segment in enumerate(segments, start=1)]


def _periods(spans: pd.DataFrame) -> Iterator[_Period]:
    """The files of one session and condition are laid end to end, in the order of their names."""
    for (session, condition), condition_spans in spans.groupby(["session", "condition"]):
        elapsed = 0.0
        for file in sorted(set(condition_spans["file"]), key=natural):
            part = condition_spans[condition_spans["file"] == file]
            about = {"session": session, "condition": condition, "file": file}
            yield _Period(about, part, elapsed - part["start"].min())
            elapsed += part["stop"].max() - part["start"].min()


def _seconds(spans: pd.DataFrame, start: float, stop: float, *, clean: bool = False) -> float:
    starts, stops, statuses = (spans[name].to_numpy() for name in ("start", "stop", "status"))
    shared = (np.minimum(stops, stop) - np.maximum(starts, start)).clip(0)
    return round(float(shared[statuses == "good"].sum() if clean else shared.sum()), 3)


def _placed(period: _Period, start: float, stop: float, time: float) -> Segment:
    times = {"time": time, "start": start, "stop": stop, "elapsed": time + period.shift}
    rounded = {name: round(seconds, 4) for name, seconds in times.items()}
    return rounded | {"clean_seconds": _seconds(period.spans, start, stop, clean=True)}


def _time_course(spans: pd.DataFrame, seconds: float | None) -> Iterator[Segment]:
    if not seconds:
        return
    for period in _periods(spans):
        for start in np.arange(period.spans["start"].min(), period.spans["stop"].max(), seconds):
            stop = start + seconds
            if _seconds(period.spans, start, stop) > 1:
                middle = (start + stop) / 2
                yield period.about | {"kind": COURSE} | _placed(period, start, stop, middle)


def _rated(spans: pd.DataFrame, ratings: Sequence[Rating], seconds: float) -> Iterator[Segment]:
    """A rating belongs to the condition that holds most of the time before it."""
    periods = list(_periods(spans))
    for rating in ratings:
        start = rating.time - seconds
        stop = rating.time
        place = {"session": rating.session, "file": rating.file}
        overlaps = [
            (_seconds(period.spans, start, stop), period)
            for period in periods
            if place.items() <= period.about.items()
        ]
        longest, period = max(overlaps, key=lambda pair: pair[0], default=(0, periods[0]))
        if not longest:
            period = _Period(place, period.spans[:0], np.nan)
        yield period.about | {"kind": RATING} | _placed(period, start, stop, stop) | rating.values


def _measured(
    folder: Path, measure: Measure, segments: Sequence[Segment], settings: SegmentSettings
) -> Iterator[Segment]:
    """From the windows that lie wholly in each segment, without refitting any decomposition."""
    if not segments:
        return
    windows = WindowValues.load(folder)
    places = Places.load(folder)
    units = dict(read_table(folder / "features.tsv")[["feature", "unit"]].to_numpy())
    for segment in segments:
        start, stop = segment["start"], segment["stop"]
        indices = np.flatnonzero((places.starts >= start - SLACK) & (places.stops <= stop + SLACK))
        indices = indices[places.sessions[indices] == segment["session"]]
        indices = indices[places.files[indices] == segment["file"]]
        indices = indices[windows.conditions[indices] == segment.get("condition")]
        needed_seconds = settings.min_clean_share * (stop - start) - SLACK
        values = {}
        if indices.size and segment["clean_seconds"] >= needed_seconds:
            values = {row.feature: row.value for row in measure(windows.take(indices))}
        for feature, unit in units.items():
            yield segment | {"feature": feature, "value": values.get(feature, np.nan), "unit": unit}


def _whole_sessions(results: Path, spans: pd.DataFrame, design: Design) -> pd.DataFrame:
    """In the order of their dates, or without those as the config or their names have them."""
    good = spans[spans["status"] == "good"]
    seconds = (good["stop"] - good["start"]).groupby([good["session"], good["condition"]]).sum()
    table = seconds.round(3).rename("clean_seconds").reset_index().assign(kind=SESSION)
    order = design.sittings
    dates = {f.session: f.date for f in reversed(saved_facts(results, design.subjects))}
    if all(dates.values()) and len(set(dates.values())) > 1:
        days = {name: date.fromisoformat(str(text)).toordinal() for name, text in dates.items()}
        order = sorted(filter(days.__contains__, order), key=days.__getitem__)
        table["date"] = table["session"].map(dates)
        table["day"] = table["session"].map(days) - min(days.values())
    numbers = {name: number for number, name in enumerate(order, start=1)}
    return table.assign(segment=table["session"].map(numbers)).sort_values("segment")
