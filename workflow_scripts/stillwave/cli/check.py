"""`stillwave check`: what a run would analyse, and what would go wrong, before any cleaning."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

import pandas as pd

from stillwave.cleaning.applying.subject import check_shared_channels
from stillwave.cleaning.flagging.assembly import shared_channels
from stillwave.cleaning.flagging.segments import MIN_SEGMENT_SECONDS, unbroken_seconds
from stillwave.cleaning.flagging.session import known_bad
from stillwave.cleaning.interpolation import chosen_reference, reference_matrix
from stillwave.cleaning.refusals import require_rate
from stillwave.cleaning.review import reviewed_channels
from stillwave.cli.design_table import design_counts, design_lines, design_warnings
from stillwave.cli.reruns import rerun_lines
from stillwave.errors import StudyError, UnusableData, some
from stillwave.group.design import Design
from stillwave.group.doubts import recording_warnings
from stillwave.planning.checked_study import Study
from stillwave.planning.plan import Plan
from stillwave.recording.facts import facts_of
from stillwave.recording.source import SourceFile, by_session, open_source
from stillwave.results.file_facts import FileFacts
from stillwave.results.status import with_earlier_steps
from stillwave.results.step import Step
from stillwave.results.versions import version_warnings
from stillwave.study.contrasts import contrast_name


@dataclass
class Findings:
    lines: list[dict[str, object]] = field(default_factory=list)
    files: list[FileFacts] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def check_study(workflow_folder: Path) -> None:
    """Print the plan for the study in the working folder, and raise its problems."""
    plan = Plan(workflow_folder, {})
    study = plan.study
    design = Design(**plan.design(None))
    findings = Findings()
    plan.check_hypothesis()
    findings.problems += plan.missing_libraries()
    if study.simulated:
        print("The recordings are simulated, and will be made by the run.")
    else:
        for subject in study.rows:
            _check_subject(subject, study, findings)
    if findings.lines:
        print(pd.DataFrame(findings.lines).to_string(index=False), end="\n\n")
    print(design_counts(study, design), end="\n\n")
    sizes = sorted(Counter(study.groups.values()).items())
    print(f"Participants: {len(study.rows)}", *(f"({name}: {n})" for name, n in sizes))
    print("Contrasts:", ", ".join(map(contrast_name, study.contrasts)) or "none")
    print(*design_lines(study, design), sep="\n")
    print("Methods:", ", ".join(study.settings.methods) or "none")
    for note in dict.fromkeys([*findings.notes, *_incomplete(study), *study.variant_warnings]):
        print("Note:", note)
    warnings = recording_warnings(
        findings.files, study.groups, study.contrasts, study.sessions, study.sittings
    )
    warnings += design_warnings(study, design, findings.files)
    warnings += version_warnings(with_earlier_steps(plan.statuses(None)), plan.installed(None))
    warnings = list(dict.fromkeys([*findings.warnings, *study.warnings, *warnings]))
    for warning in warnings:
        print("Warning:", warning)
    if findings.problems:
        raise StudyError(*findings.problems)
    for line in rerun_lines(workflow_folder):
        print(line)
    if warnings:
        print("The study can run, but read the warnings first.")
    else:
        print("No problems in the config, the sheets or the files' headers.")


def _check_subject(subject: str, study: Study, findings: Findings) -> None:
    step = Step(Path(), decisions=study.decisions.get(subject, []))
    if any(decision.removes for decision in step.decided("subject")):
        findings.notes.append(f"Participant {subject} is excluded by review.tsv.")
        return
    opened = []
    problems = []
    for (session, _), rows in groupby(study.rows[subject], key=lambda r: (r.session, r.file)):
        try:
            source = open_source(list(rows), study.settings, step, thorough=False)
            require_rate(source.rate, [source])
            findings.files.append(facts_of(source, subject, session))
            opened.append((session, source))
        except UnusableData as problem:
            if study.has_separate_sessions(subject):
                problems.append(f"{problem} Only session {session} would be excluded.")
            else:
                problems.append(str(problem))
    sessions = by_session(opened, step)
    seconds: Counter[str] = Counter()
    for session, sources in sessions.items():
        for source in sources:
            _check_labels(source, step)
            file_seconds = unbroken_seconds(source)
            seconds.update(file_seconds)
            findings.lines += _lines(subject, session, source, file_seconds)
    if not problems:
        problems += _foreseen_failures(sessions, seconds, study, step)
    findings.notes += step.notes
    findings.warnings += step.warnings
    findings.problems += [f"Participant {subject}: {problem}" for problem in problems]


def _lines(
    subject: str, session: str, source: SourceFile, seconds: dict[str, float]
) -> Iterator[dict[str, object]]:
    for condition, total in seconds.items():
        yield {"subject": subject, "session": session, "condition": condition} | {
            "seconds": round(total),
            "electrodes": len(source.electrodes),
            "cap": source.cap.name,
            "rate": f"{source.rate:g}",
            "file": Path(source.file).name,
        }


def _check_labels(source: SourceFile, step: Step) -> None:
    others = [f"{c.label} ({c.reason or c.type})" for c in source.channels if c.type != "eeg"]
    if others:
        step.note(f"These channels are not treated as EEG: {some(others, 20)}.")
    known_bad([source], step)  # For its warning about a name that the file lacks.


def _foreseen_failures(
    sessions: dict[str, list[SourceFile]], seconds: Counter[str], study: Study, step: Step
) -> Iterator[str]:
    """What the cleaning would refuse, by its own checks."""
    every = [source for sources in sessions.values() for source in sources]
    try:
        caps = []
        for name, sources in sessions.items():
            electrodes = list(shared_channels(sources, ("eeg",), step))
            reviewed_channels(name, sources[0], step)
            reference_matrix(
                electrodes, chosen_reference(study.settings.clean.reference, electrodes)
            )
            caps.append({electrode: sources[0].cap.places[electrode] for electrode in electrodes})
        check_shared_channels(caps, step)
    except UnusableData as problem:
        yield str(problem)
    yield from _too_short(seconds, study.settings.clean.min_seconds, every)


def _too_short(seconds: Counter[str], needed: float, files: Sequence[SourceFile]) -> Iterator[str]:
    if not seconds:
        yield f'"{files[0].file}" has none of the events that make the conditions.'
    for condition, total in seconds.items():
        if round(total) < needed:
            yield (
                f'"{condition}" is too short: it has {total:.0f} s in continuous segments of at '
                f"least {MIN_SEGMENT_SECONDS:g} s, and clean.min_seconds is {needed:g}. Check its "
                "file, start and stop."
            )


def _incomplete(study: Study) -> Iterator[str]:
    for condition in sorted({name for contrast in study.contrasts for name in contrast}):
        lacking = [
            s for s, rows in study.rows.items() if all(r.condition != condition for r in rows)
        ]
        if lacking:
            yield (
                f'These participants have no "{condition}", and are excluded from its tests: '
                f"{', '.join(lacking)}."
            )
