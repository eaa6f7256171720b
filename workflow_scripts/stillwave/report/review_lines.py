"""For everything that the cleaning decided, the line that would reverse it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from stillwave.drawing.parts import Code, Part, ReviewLine, Table
from stillwave.results.tables import read_table
from stillwave.study.component_maps import map_text
from stillwave.study.review import COLUMNS, ON_THE_CLOCK, Decision

LINE = "Line for review.tsv"


def _reverse(kind: str, is_removed: bool, **about: object) -> ReviewLine:
    decision = "keep" if is_removed else "remove"
    return ReviewLine(Decision.model_validate({"kind": kind, "decision": decision, **about}))


def review_parts(subject_folder: Path) -> Iterator[Part]:
    yield (
        "To overrule a decision, paste its line into review.tsv in the study's folder, and run "
        "again. A click selects the whole line. A component's line carries its map, so that after "
        "a refit the decision goes to the component that clearly matches. Settle channels and "
        "stretches first all the same: changing them can change the components beyond that."
    )
    yield Table(
        "The whole subject",
        ["To", LINE],
        [
            ["Start the file", Code("\t".join(COLUMNS))],
            ["Leave the subject out", _reverse("subject", is_removed=False)],
            ["Keep, despite many bad channels", _reverse("subject", is_removed=True)],
        ],
    )
    folder = subject_folder / "clean"
    if not (folder / "stretches.tsv").exists():
        return
    channels = read_table(folder / "channels.tsv").query("type == 'eeg'")
    yield Table(
        "Channels",
        ["Channel", "Now", LINE],
        [
            [
                c.name,
                c.status,
                _reverse("channel", c.status == "bad", session=c.session, name=c.name),
            ]
            for c in channels.sort_values("status", kind="stable").itertuples()
        ],
        folded=True,
    )
    yield _stretches(folder)
    yield _components(folder)


def _stretches(folder: Path) -> Table:
    rows = []
    for s in read_table(folder / "stretches.tsv").itertuples():
        about = {"session": s.session, "name": s.file, "start": s.start, "stop": s.stop}
        line = _reverse("stretch", s.status == "bad", fit=ON_THE_CLOCK, **about)
        rows.append([s.condition, f"{s.start:.1f}", f"{s.stop:.1f}", s.status, line])
    caption = "Stretches. Change the times in a line to keep or remove a part"
    return Table(caption, ["Condition", "From (s)", "To (s)", "Now", LINE], rows, folded=True)


def _components(folder: Path) -> Table:
    rows = []
    for session, components in read_table(folder / "components.tsv").groupby("session", sort=False):
        with np.load(folder / f"ses-{session}_overview.npz") as overview:
            good = overview["good"]
            channels, maps = overview["channels"][good], overview["component_maps"][good]
        for c, weights in zip(components.itertuples(), maps.T, strict=True):
            about = {"session": session, "name": str(c.component), "fit": c.fit}
            line = _reverse("component", c.removed, map=map_text(channels, weights), **about)
            now = "removed" if c.removed else "kept"
            rows.append([str(c.component), c.label, c.reason, now, line])
    header = ["Component", "Label", "By", "Now", LINE]
    return Table("Artifact components", header, rows, folded=True)
