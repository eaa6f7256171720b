"""`review.tsv`: the user's decisions. A run reads it, and never writes to it."""

import math
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from stillwave.errors import StudyError, suggestion
from stillwave.study.component_maps import parse_map
from stillwave.study.files import later_splits
from stillwave.study.recordings import Row
from stillwave.study.schema import Block
from stillwave.study.sheets import SheetRow, parse_seconds, read_sheet
from stillwave.study.text_files import CodePage, file_name

NAMES = ("review.tsv", "review.csv", "review.xlsx")
COLUMNS = ("subject", "session", "kind", "name", "decision", "fit", "start", "stop")
# Optional, and not checked for misspellings: a study may have a column "notes" of its own.
NOTE = "note"
# As the `fit` of a segment: its times count the pauses. Those of format version 1 did not.
ON_THE_CLOCK = "clock"
EITHER = ("keep", "remove")
DECISIONS = {
    "subject": EITHER,
    "channel": EITHER,
    "stretch": EITHER,
    "component": EITHER,
    "alpha": ("pick",),
}


class Decision(Block):
    """`name` is a channel, a component's number, or a segment's file.

    `map` is that component's, as `component_maps.map_text` writes it. In the file it follows the
    name of the fit in the same cell, so that a line fits under any header that a study has.
    `note` is the user's reason, on one line. No analysis depends on it.
    """

    kind: str
    decision: str
    session: str = ""
    name: str = ""
    fit: str = ""
    map: str = ""
    start: float = 0
    stop: float = 0
    note: str = ""

    @property
    def removes(self) -> bool:
        return self.decision == "remove"

    def __str__(self) -> str:
        what = {
            "subject": "the participant",
            "stretch": f'{self.start:g} to {self.stop:g} s of "{self.name}"',
            "alpha": f"alpha component {self.name}",
        }.get(self.kind, f"{self.kind} {self.name}")
        return f"{self.decision} {what}" + (f" in session {self.session}" if self.session else "")


def review_cells(subject: str, decision: Decision) -> dict[str, str]:
    """The decision as a row of `COLUMNS`, followed by its note if it has one.

    Times have four decimals, so that the point cannot be taken for a thousands separator.
    """
    times = [
        f"{t:.4f}" if decision.kind == "stretch" else "" for t in (decision.start, decision.stop)
    ]
    fit = decision.fit
    if decision.map:
        fit += f" {decision.map} {_checksum(subject, decision)}"
    cells = [subject, decision.session, decision.kind, decision.name, decision.decision, fit]
    row = dict(zip(COLUMNS, [*cells, *times], strict=True))
    if decision.note:
        row[NOTE] = decision.note
    return row


def read_review(
    rows: Mapping[str, Sequence[Row]], code_page: CodePage | None = None
) -> dict[str, list[Decision]]:
    """Each participant's decisions, from the working folder. The order of rows plays no part."""
    paths = [Path(name) for name in NAMES if Path(name).exists()]
    if len(paths) > 1:
        raise StudyError(f"{paths[0]} and {paths[1]} both exist. Keep all decisions in one.")
    if not paths or paths[0].stat().st_size == 0:
        return {}
    decided: dict[str, list[Decision]] = {}
    problems = []
    for line in read_sheet(
        paths[0], ("subject", "kind", "decision"), COLUMNS, ("start", "stop"), code_page
    ):
        subject = line.cells.get("subject", "")
        if subject not in rows:
            hint = suggestion(subject, rows) or " Use an ID from the recordings."
            problems.append(f'{line.place}: there is no participant "{subject}".{hint}')
            continue
        decision = _decision(line, rows[subject])
        row_problems = list(_problems(decision, rows[subject], decided.setdefault(subject, [])))
        try:
            decision = _with_map(subject, decision, line.cells.get("fit", ""))
        except ValueError:
            row_problems.append(
                'the topography in the column "fit" is damaged or cut short. Delete the row, and '
                "decide again on the participant's page."
            )
        problems += [f"{line.place}: {problem}" for problem in row_problems]
        decided[subject].append(decision)
    if problems:
        raise StudyError(*problems)
    return {subject: _without_repeats(decisions) for subject, decisions in decided.items()}


def _without_repeats(decisions: Iterable[Decision]) -> list[Decision]:
    """Rows that differ only in their note are one decision, which has all their notes."""
    notes: dict[Decision, list[str]] = {}
    for decision in decisions:
        known_notes = notes.setdefault(decision.model_copy(update={"note": ""}), [])
        if decision.note and decision.note not in known_notes:
            known_notes.append(decision.note)
    return [
        decision.model_copy(update={"note": "; ".join(notes[decision])})
        for decision in sorted(notes, key=repr)
    ]


def unread_reviews() -> Iterator[str]:
    """Warnings of files in the working folder that differ from a review's name only in case."""
    for path in sorted(Path().iterdir()):
        name = path.name.lower()
        if name in NAMES and not (Path(name).exists() and path.samefile(name)):
            yield f'"{path}" is not read, so its decisions do not apply. Rename it to "{name}".'


def _decision(line: SheetRow, rows: Sequence[Row]) -> Decision:
    """Fill in the session and the file where there is only one."""
    cells = line.cells
    kind = cells.get("kind", "").lower()
    name = cells.get("name", "")
    session = cells.get("session", "")
    times: dict[str, Any] = {}
    if kind == "stretch":
        files = _files(row for row in rows if session in ("", row.session))
        name = file_name(name) if name else name
        same = [file for file in files if name in ("", file, Path(file).name)]
        name = same[0] if len(same) == 1 else name
        times = {key: parse_seconds(cells.get(key, "")) for key in ("start", "stop")}
        times = {key: -1 if math.isnan(time) else time for key, time in times.items()}
    sessions = {row.session for row in rows if kind != "stretch" or name in _files([row])}
    if kind in ("subject", "alpha"):
        session = ""
    elif not session and len(sessions) == 1:
        session = sessions.pop()
    decision = cells.get("decision", "").lower()
    name = "" if kind == "subject" else name.removesuffix(".0")
    fit = next(iter(cells.get("fit", "").lower().split()), "")
    note = _note(cells.get(NOTE, ""))
    return Decision(
        kind=kind, decision=decision, session=session, name=name, fit=fit, note=note, **times
    )


def _note(cell: str) -> str:
    """On one line, without the apostrophe that keeps a spreadsheet from reading it as a formula."""
    return re.sub(r"^'(?='*[=+@-])", "", " ".join(cell.split()))


def _files(rows: Iterable[Row]) -> set[str]:
    """With the later parts of split recordings, which older decisions may name."""
    names = {row.file for row in rows}
    return names | {part.as_posix() for name in names for part in later_splits(Path(name))}


def _checksum(subject: str, decision: Decision) -> str:
    """Ties a map to the one component that it was taken from."""
    parts = (subject, decision.session, decision.kind, decision.name, decision.fit, decision.map)
    return f"sum-{zlib.crc32(' '.join(parts).casefold().encode()):08x}"


def _with_map(subject: str, decision: Decision, cell: str) -> Decision:
    """In a line that was edited to mean another component, the map is not that one's."""
    words = cell.split()[1:]
    if not any(":" in word for word in words) or decision.kind not in ("component", "alpha"):
        return decision
    *entries, checksum = words
    mapped = decision.model_copy(update={"map": " ".join(entries)})
    if not (parse_map(mapped.map) and re.fullmatch("sum-[0-9a-f]{8}", checksum.lower())):
        raise ValueError("the map has no end")
    return mapped if checksum.lower() == _checksum(subject, mapped) else decision


def _problems(decision: Decision, rows: Sequence[Row], earlier: list[Decision]) -> Iterator[str]:
    kind, name = decision.kind, decision.name
    if kind not in DECISIONS:
        hint = suggestion(kind, DECISIONS) or f" Choose from: {', '.join(DECISIONS)}."
        yield f'"{kind}" is not a kind of decision.{hint}'
        return
    if decision.decision not in DECISIONS[kind]:
        yield f'the decision is "{decision.decision}". Write {" or ".join(DECISIONS[kind])}.'
    sessions, files = sorted({r.session for r in rows}), sorted(_files(rows))
    if kind not in ("subject", "alpha") and decision.session not in sessions:
        yield f"it must name one of this participant's sessions: {', '.join(sessions)}."
    if kind == "channel" and not name:
        yield 'the column "name" is empty. Name the channel.'
    if kind == "stretch" and name not in files:
        yield f'"name" must be the file that the segment is in: {", ".join(files)}.'
    if kind == "stretch" and not 0 <= decision.start < decision.stop:
        yield 'a segment needs a "start" and a later "stop", in seconds from the start of its file.'
    numbered = name.isascii() and name.isdigit() and len(name) < 5 and int(name) > 0
    if kind in ("component", "alpha") and not (numbered and decision.fit):
        yield (
            "it needs the component's number and its fit. Make this decision on the "
            "participant's page."
        )
    for other in earlier:
        if _contradict(decision, other):
            yield f'"{decision}" contradicts the earlier row "{other}". Keep one of them.'


def _contradict(one: Decision, other: Decision) -> bool:
    if one.kind == other.kind == "alpha":
        return (one.name, one.fit) != (other.name, other.fit)
    same = (one.kind, one.session, one.name) == (other.kind, other.session, other.name)
    if one.kind == "component":
        same = same and one.fit == other.fit  # Each fit has its own numbers.
    overlap = one.kind != "stretch" or (one.start < other.stop and other.start < one.stop)
    return same and overlap and one.decision != other.decision
