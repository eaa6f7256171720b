"""One subject's page: what the cleaning did, and what each method found."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.drawing.numbers import number
from stillwave.drawing.parts import Heading, Part, Picture, Table
from stillwave.drawing.view import View
from stillwave.group.gather import step_status
from stillwave.methods import declared, part_of
from stillwave.report.cleaning_figures import component_sheet, spectra_and_channels, traces
from stillwave.report.html import Section, write_page
from stillwave.report.quality_parts import subject_quality
from stillwave.report.review_lines import review_parts
from stillwave.results.status import Status
from stillwave.results.tables import read_table


def write_subject_page(
    path: Path, subject: str, methods: Sequence[str], view: View, *, simulated: bool
) -> None:
    folder = path.parent
    sections = [Section("clean", "Cleaning", _cleaning(folder))]
    if step_status(folder, "clean").ok:
        sections += [Section(m, declared(m).title, _method(folder, m, view)) for m in methods]
    sections.append(Section("review", "Review", review_parts(folder)))
    write_page(path, f"Subject {subject}", sections, simulated=simulated, subject=subject)


def _told(status: Status) -> Iterator[Part]:
    if not status.ok:
        yield f"{status.status.capitalize()}: {status.reason}"
    yield from (f"Needs a look: {warning}" for warning in status.warnings)
    yield from (f"As you decided: {decision}." for decision in status.decisions)
    if status.notes:
        yield " ".join(status.notes)


def _method(folder: Path, method: str, view: View) -> Iterator[Part]:
    status = step_status(folder, method)
    yield from _told(status)
    yield from part_of(method, "pages").subject_parts(folder / method, view)
    if status.ok:
        features = read_table(folder / method / "features.tsv")
        table = features.pivot(index=["feature", "unit"], columns="condition", values="value")
        rows = [[*key, *(number(value, 3) for value in values)] for key, values in table.iterrows()]
        yield Table(
            "This subject's features", ["Feature", "Unit", *table.columns], rows, folded=True
        )


def _cleaning(subject_folder: Path) -> Iterator[Part]:
    status = step_status(subject_folder, "clean")
    yield from _told(status)
    folder = subject_folder / "clean"
    if not (folder / "stretches.tsv").exists():
        return
    tables = [
        read_table(folder / f"{name}.tsv") for name in ("channels", "components", "stretches")
    ]
    yield _seconds(tables[2])
    quality = read_table(folder / "quality.tsv")
    sessions = tables[0]["session"].unique()
    for session in sessions:
        if len(sessions) > 1:
            yield Heading(f"Session {session}")
        yield subject_quality(quality[quality["session"] == session])
        yield from _session(folder, session, *(t[t["session"] == session] for t in tables[:2]))


def _seconds(stretches: pd.DataFrame) -> Table:
    lengths = stretches.assign(seconds=stretches["stop"] - stretches["start"])
    totals = lengths.pivot_table("seconds", "condition", "status", aggfunc="sum", fill_value=0)
    totals = totals.reindex(columns=["good", "bad"], fill_value=0)
    rows = [[name, f"{good:.0f}", f"{bad:.0f}"] for name, good, bad in totals.itertuples()]
    return Table("Time per condition", ["Condition", "Clean (s)", "In bad stretches (s)"], rows)


def _session(
    folder: Path,
    session: str,
    channels: pd.DataFrame,
    components: pd.DataFrame,
) -> Iterator[Part]:
    with np.load(folder / f"ses-{session}_overview.npz") as saved:
        overview = dict(saved)
    yield Picture(
        traces(overview),
        "Electrodes from front to back, where the cleaning changed most. Both sides are filtered "
        "and average-referenced, so they differ by the removed components and the interpolation.",
    )
    yield Picture(
        spectra_and_channels(overview),
        "Left: the median electrode's spectrum, in a band from the 10th to the 90th percentile. "
        "Only the first is in the recording's own reference. "
        "Right: the cap, with a cross on each bad channel.",
    )
    bad = channels[channels["status"] == "bad"]
    if len(bad):
        yield Table("Bad channels", ["Channel", "Why"], bad[["name", "reason"]].to_numpy().tolist())
    if len(components):
        yield Picture(
            component_sheet(overview, components),
            "Each component of the artifact ICA with its label and ICLabel's probability: its map, "
            f"its spectrum in dB from 2 to {overview['frequencies'][-1]:g} Hz, and below that its "
            "time course over the seconds shown above. Red ones were removed.",
        )
    listed = channels[["label", "name", "type", "status", "reason"]].fillna("").to_numpy().tolist()
    header = ["Label in the file", "Read as", "Type", "Status", "Why"]
    yield Table("All channels, and how their labels were read", header, listed, folded=True)
