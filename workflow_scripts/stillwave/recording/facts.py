"""Describe an opened file, to compare it with the study's others."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from stillwave.recording.labels import labelled_reference
from stillwave.recording.source import SourceFile
from stillwave.results.file_facts import FileFacts
from stillwave.signals.head import reaches_behind_the_ears

EXCERPT_ELECTRODES = 3
EXCERPT_SAMPLES = 100
EXCERPT_AT_SECONDS = 5
DATES = (  # With the year last, only points are sure to put the day first.
    re.compile(r"(?<!\d)(?P<year>20\d\d)([-_.]?)(?P<month>\d\d)\2(?P<day>\d\d)(?!\d)"),
    re.compile(r"(?<!\d)(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>20\d\d)(?!\d)"),
)
FIRST_TRUE_YEAR = 2001  # Anonymised files give 1985, 2000, or a year before 1925.


def facts_of(source: SourceFile, subject: str, session: str) -> FileFacts:
    recording = source.recording
    electrodes = sorted(source.electrodes)
    labels = [channel.label for channel in source.channels if channel.type == "eeg"]
    low, high = recording.band
    edges = [f"{name} {hertz:g} Hz" for name, hertz in (("from", low), ("to", high)) if hertz]
    setup = {
        "cap": f"{len(electrodes)} electrodes",
        "rate": f"{source.rate:g} Hz",
        "reference": (recording.reference or labelled_reference(labels) or "not stated"),
        "filter": " ".join(edges) or "none stated",
    }
    spans = [(row.condition, float(start), float(stop)) for row, (start, stop) in source.spans]
    excerpt = _excerpt(source, electrodes)
    day = _date(source, session)
    facts = FileFacts(subject, source.file, spans, setup, electrodes, excerpt, session, day)
    positions = np.array([source.cap.places[name] for name in electrodes])
    return replace(facts, reaches_behind_the_ears=reaches_behind_the_ears(positions))


def _date(source: SourceFile, session: str) -> str | None:
    """From the session's name, the file's name or its header, whichever first has one."""
    for name in (session, Path(source.file).name):
        for match in (match for pattern in DATES for match in pattern.finditer(name)):
            with suppress(ValueError):
                return date(*map(int, match.group("year", "month", "day"))).isoformat()
    raw = source.recording.signals[0].raw
    stated = raw.info["meas_date"] if raw is not None else None
    return stated.date().isoformat() if stated and stated.year >= FIRST_TRUE_YEAR else None


def _excerpt(source: SourceFile, electrodes: list[str]) -> list[float]:
    """Steps from sample to sample, which neither an offset nor a unit changes."""
    length = source.recording.length(source.rate)
    if length <= EXCERPT_SAMPLES:
        return []
    start = min(round(EXCERPT_AT_SECONDS * source.rate), length - EXCERPT_SAMPLES - 1)
    data = source.microvolts(electrodes[:EXCERPT_ELECTRODES], start, start + EXCERPT_SAMPLES + 1)
    steps = np.nan_to_num(np.diff(data))[np.arange(EXCERPT_ELECTRODES) % len(data)]
    size = np.linalg.norm(steps)
    return (steps.ravel() / size).round(5).tolist() if size > 0 else []
