"""One participant's page: what the cleaning did, and what each method found."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stillwave.drawing.numbers import number, sentence_case
from stillwave.drawing.parts import Heading, Part, Picture, Table
from stillwave.drawing.view import View
from stillwave.group.gather import step_status
from stillwave.methods import declared, part_of
from stillwave.report.html import Section, write_page
from stillwave.report.quality_parts import subject_quality
from stillwave.report.subject.cleaning_figures import Overview, spectra_and_channels, traces
from stillwave.report.subject.review_desk import component_cards, glance, review_of
from stillwave.results.status import Status
from stillwave.results.tables import read_table
from stillwave.study.review import Decision


def write_subject_page(
    path: Path,
    folder: Path,
    subject: str,
    methods: Sequence[str],
    view: View,
    decisions: Sequence[Decision],
    *,
    sessions: Sequence[str],
    simulated: bool,
) -> None:
    """From the participant's `folder` of results. The study's ordered `sessions` come first."""
    sections = [Section("clean", "Cleaning", _cleaning(folder, view, decisions, sessions))]
    if step_status(folder, "clean").ok:
        sections += [Section(m, declared(m).title, _method(folder, m, view)) for m in methods]
    title = f"Participant {subject}"
    review = review_of(decisions)
    write_page(path, title, sections, simulated=simulated, subject=subject, review=review)


def _messages(status: Status) -> Iterator[Part]:
    if not status.ok:
        yield f"{status.status.capitalize()}: {status.reason}"
    yield from (f"Flagged for review: {warning}" for warning in status.warnings)
    yield from (f"Your decision was applied: {decision}." for decision in status.decisions)
    if status.notes:
        yield " ".join(status.notes)


def _method(folder: Path, method: str, view: View) -> Iterator[Part]:
    status = step_status(folder, method)
    yield from _messages(status)
    yield from part_of(method, "pages").subject_parts(folder / method, view)
    if status.ok:
        features = read_table(folder / method / "features.tsv")
        table = features.pivot(index=["feature", "unit"], columns="condition", values="value")
        rows = [[*key, *(number(value, 3) for value in values)] for key, values in table.iterrows()]
        yield Table(
            "This participant's features", ["Feature", "Unit", *table.columns], rows, folded=True
        )


def _cleaning(
    subject_folder: Path, view: View, decisions: Sequence[Decision], order: Sequence[str]
) -> Iterator[Any]:
    status = step_status(subject_folder, "clean")
    yield from _messages(replace(status, notes=()))
    if noted := [[sentence_case(str(d)), d.note] for d in decisions if d.note]:
        yield Table("Your notes in the review file", ["Decision", "Note"], noted)
    folder = subject_folder / "clean"
    if (folder / "stretches.tsv").exists():
        names = ("channels", "components", "stretches", "quality")
        tables = {name: read_table(folder / f"{name}.tsv") for name in names}
        present = list(tables["channels"]["session"].unique())
        sessions = [name for name in dict.fromkeys([*order, *present]) if name in present]
        for session in sessions:
            if len(sessions) > 1:
                yield Heading(f"Session {session}")
            session_tables = {
                name: table[table["session"] == session] for name, table in tables.items()
            }
            with np.load(folder / f"ses-{session}_overview.npz") as saved:
                overview = dict(saved)
            yield from _session(overview, session_tables, view, decisions)
    if status.notes:
        yield " ".join(status.notes)


def _seconds(stretches: pd.DataFrame) -> Table:
    lengths = stretches.assign(seconds=stretches["stop"] - stretches["start"])
    totals = lengths.pivot_table("seconds", "condition", "status", aggfunc="sum", fill_value=0)
    totals = totals.reindex(columns=["good", "bad"], fill_value=0)
    rows = [[name, f"{good:.0f}", f"{bad:.0f}"] for name, good, bad in totals.itertuples()]
    return Table("Time per condition", ["Condition", "Clean (s)", "Rejected (s)"], rows)


def _signals(overview: Overview) -> Iterator[Part]:
    if len(overview["channels"]) == 1:
        yield Picture(
            traces(overview),
            "An excerpt of the filtered signal. With one electrode no ICA component is removed, "
            "so both panels are the same.",
        )
        yield Picture(
            spectra_and_channels(overview),
            "Left: the electrode's PSD, in the recorded reference. Right: its position.",
        )
        return
    yield Picture(
        traces(overview),
        "The excerpt that cleaning changed most, with channels from front to back. Both panels "
        "are filtered and average-referenced, so they differ only by the removed ICA components "
        "and the interpolation of bad channels.",
    )
    yield Picture(
        spectra_and_channels(overview),
        "Left: the PSD as recorded, after filtering and after cleaning. Lines are medians over "
        "channels, and bands run from the 10th to the 90th percentile. The PSD as recorded is in "
        "the recording's reference, and the other two are average-referenced. Right: the "
        "electrode positions, with a cross on each bad channel.",
    )


def _session(
    overview: Overview,
    tables: Mapping[str, pd.DataFrame],
    view: View,
    decisions: Sequence[Decision],
) -> Iterator[Any]:
    channels = tables["channels"]
    yield glance(overview, channels, tables["stretches"], view.colours)
    bad = channels[channels["status"] == "bad"]
    if len(bad):
        yield Table(
            "Bad channels", ["Channel", "Reason"], bad[["name", "reason"]].to_numpy().tolist()
        )
    if len(tables["components"]):
        yield component_cards(overview, tables["components"], decisions)
    yield from _signals(overview)
    yield _seconds(tables["stretches"])
    yield subject_quality(tables["quality"])
    listed = channels[["label", "name", "type", "status", "reason"]].fillna("").to_numpy().tolist()
    header = ["Label in the file", "Read as", "Type", "Status", "Reason"]
    yield Table("All channels, and how their labels were read", header, listed, folded=True)
