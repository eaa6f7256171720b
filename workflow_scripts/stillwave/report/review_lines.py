"""For everything that the cleaning decided, the line that would reverse it."""

from collections.abc import Iterator
from pathlib import Path

from stillwave.drawing.parts import Code, Part, ReviewLine, Table
from stillwave.results.tables import read_table
from stillwave.study.review import COLUMNS, Decision

LINE = "Line for review.tsv"


def _reverse(kind: str, is_removed: bool, **about: object) -> ReviewLine:
    decision = "keep" if is_removed else "remove"
    return ReviewLine(Decision.model_validate({"kind": kind, "decision": decision, **about}))


def review_parts(subject_folder: Path) -> Iterator[Part]:
    yield (
        "To overrule a decision, paste its line into review.tsv in the study's folder, and run "
        "again. A click selects a line. Settle channels and stretches first: changing them refits "
        "the components, and a decision on the old ones is then refused."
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
    yield Table(
        "Stretches. Change the times in a line to keep or remove a part",
        ["Condition", "From (s)", "To (s)", "Now", LINE],
        [
            [s.condition, f"{s.start:.1f}", f"{s.stop:.1f}", s.status, line]
            for s in read_table(folder / "stretches.tsv").itertuples()
            for about in [{"session": s.session, "name": s.file, "start": s.start, "stop": s.stop}]
            for line in [_reverse("stretch", s.status == "bad", **about)]
        ],
        folded=True,
    )
    yield Table(
        "Artifact components",
        ["Component", "Label", "By", "Now", LINE],
        [
            [str(c.component), c.label, c.reason, "removed" if c.removed else "kept", line]
            for c in read_table(folder / "components.tsv").itertuples()
            for about in [{"session": c.session, "name": str(c.component), "fit": c.fit}]
            for line in [_reverse("component", c.removed, **about)]
        ],
        folded=True,
    )
