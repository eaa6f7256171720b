"""`stillwave check`: what a run would analyse, and what would go wrong, from headers alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import pandas as pd

from stillwave.errors import StudyError, UnusableData
from stillwave.planning.checked_study import Study, load_study
from stillwave.recording.source import SourceFile, open_source
from stillwave.study.contrasts import contrast_name
from stillwave.study.recordings import Row


def check_study(workflow_folder: Path) -> None:
    """Print the plan for the study in the working folder, and raise its problems."""
    study = load_study(workflow_folder, {})
    problems: list[str] = []
    notes: list[str] = []
    if study.simulated:
        print("The recordings are simulated, and will be made by the run.")
    elif lines := list(_stretches(study, problems, notes)):
        print(pd.DataFrame(lines).to_string(index=False), end="\n\n")
    groups = Counter(cells["group"] for cells in study.participants.values() if "group" in cells)
    print(f"Subjects: {len(study.rows)}", *(f"({name}: {n})" for name, n in sorted(groups.items())))
    print("Contrasts:", ", ".join(map(contrast_name, study.contrasts)) or "none")
    print("Methods:", ", ".join(study.settings.methods) or "none")
    for note in dict.fromkeys([*notes, *_incomplete(study)]):
        print("Note:", note)
    if problems:
        raise StudyError(*problems)
    print("No problems in the config, the sheets or the files' headers.")


def _stretches(study: Study, problems: list[str], notes: list[str]) -> Iterator[dict[str, object]]:
    for subject, rows in study.rows.items():
        seconds: Counter[str] = Counter()
        for (session, file), group in groupby(rows, key=lambda row: (row.session, row.file)):
            try:
                source = _open(list(group), study, notes)
            except UnusableData as problem:
                problems.append(f"Subject {subject}: {problem}")
                continue
            own: Counter[str] = Counter()
            for row, (start, stop) in source.spans:
                own[row.condition] += round(stop - start)
            seconds.update(own)
            for condition, total in own.items():
                yield {"subject": subject, "session": session, "condition": condition} | {
                    "seconds": total,
                    "electrodes": sum(channel.type == "eeg" for channel in source.channels),
                    "cap": source.cap.name,
                    "rate": f"{source.rate:g}",
                    "file": Path(file).name,
                }
        needed = study.settings.clean.min_seconds
        problems += [
            f'Subject {subject}: "{condition}" is too short: {total} s, and clean.min_seconds is '
            f"{needed:g}. Check its file, start and stop."
            for condition, total in seconds.items()
            if total < needed
        ]


def _open(rows: Sequence[Row], study: Study, notes: list[str]) -> SourceFile:
    uses_events = any(
        row.events or isinstance(row.start, str) or isinstance(row.stop, str) for row in rows
    )
    source = open_source(rows, study.settings, notes.append, triggers=uses_events)
    others = [f"{c.label} ({c.reason or c.type})" for c in source.channels if c.type != "eeg"]
    if others:
        notes.append(f"Not taken for EEG: {', '.join(others)}.")
    notes += [
        f'The bad channel "{name}" is not in "{source.file}". Check `bads`.'
        for row in rows
        for name in row.bads
        if not source.channels_called(name)
    ]
    return source


def _incomplete(study: Study) -> Iterator[str]:
    for condition in sorted({name for contrast in study.contrasts for name in contrast}):
        lacking = [
            s for s, rows in study.rows.items() if all(r.condition != condition for r in rows)
        ]
        if lacking:
            yield f'Without "{condition}", and left out of its tests: {", ".join(lacking)}.'
