"""Who is missing, who is flagged for review, and what the preprocessing removed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from stillwave.drawing.numbers import counted
from stillwave.drawing.parts import Link, Part, Table
from stillwave.drawing.prose import listing
from stillwave.errors import some
from stillwave.group.design import Design
from stillwave.group.gather import step_status
from stillwave.methods import declared
from stillwave.results.status import gist
from stillwave.results.tables import read_table

Row = list[str | Link]
MAX_NAMED = 12
OUTCOMES = {"failed": "failed", "skipped": "skipped", "ok": "warning"}


def _page(subject: str) -> Link:
    return Link(subject, f"sub-{subject}/report.html")


@dataclass(frozen=True)
class Flag:
    """Something to review. Without a `subject`, it concerns everyone."""

    subject: str | None
    step: str
    status: str
    why: str


def who_is_missing(statuses: pd.DataFrame) -> list[str]:
    lost = statuses[statuses["status"] != "ok"]
    wholly = list(lost[lost["step"] == "clean"]["subject"])
    partly = list(statuses[(statuses["status"] == "ok") & statuses["reason"].notna()]["subject"])
    sentences = []
    if wholly:
        who = f"{counted(len(wholly), 'participant')} (ID {some(wholly, MAX_NAMED)})"
        sentences.append(f"Excluded from all analyses: {who}. See Participant flow.")
    if partly:
        sentences.append(f"Some sessions of participant {some(partly, MAX_NAMED)} are excluded.")
    methods_without: dict[str, list[str]] = {}
    for step, rows in lost[~lost["subject"].isin(wholly)].groupby("step", sort=False):
        who = f"participant {some(list(rows['subject']), MAX_NAMED)}"
        if len(rows) + len(wholly) == statuses["subject"].nunique():
            who = "any participant"
        methods_without.setdefault(who, []).append(f"“{declared(step).title}”")
    for who, titles in methods_without.items():
        sentences.append(f"{listing(titles)} could not be applied to {who}.")
    return sentences


def flagged_for_review(
    results: Path, subjects: list[str], design: Design, others: Iterable[tuple[str, str, str]]
) -> list[Flag]:
    """Of the `subjects`, the worst first. `others` are a participant, a step and a remark."""
    flags = [Flag(subject, step, "ok", why) for subject, step, why in others]
    for subject in subjects:
        for step in ("clean", *design.methods):
            status = step_status(results / f"sub-{subject}", step)
            if not status.ok:
                flags.append(Flag(subject, step, status.status, status.reason))
            flags += [Flag(subject, step, "ok", warning) for warning in status.warnings]
            if step == "clean" and not status.ok:
                break
    alike: dict[tuple[str, str, str], list[Flag]] = {}
    for flag in flags:
        alike.setdefault((flag.step, flag.status, gist(flag.why)), []).append(flag)
    merged = []
    for cases in alike.values():
        if len(cases) > 3 and [flag.subject for flag in cases] == subjects:
            merged.append(_for_everyone(cases))
        else:
            merged += cases
    return sorted(merged, key=lambda flag: list(OUTCOMES).index(flag.status))


def _for_everyone(cases: list[Flag]) -> Flag:
    first = cases[0]
    if all(flag.why == first.why for flag in cases):
        return replace(first, subject=None)
    return replace(first, subject=None, why=f"As for {first.subject}: {first.why}")


def flag_parts(flags: list[Flag]) -> Iterator[Part]:
    if not flags:
        yield "No step failed or gave a warning, and nobody's data quality is an outlier."
        return
    rows: list[Row] = [
        [
            _page(flag.subject) if flag.subject else "Everyone",
            "Preprocessing" if flag.step == "clean" else declared(flag.step).title,
            OUTCOMES[flag.status],
            flag.why,
        ]
        for flag in flags
    ]
    header = ["Participant", "Step", "Outcome", "Why"]
    yield Table("A participant's name opens their page.", header, rows, filtered=len(rows) > 20)


def flagged_sentence(flags: list[Flag], design: Design) -> str:
    flagged = {flag.subject for flag in flags}
    names = [subject for subject in design.subjects if subject in flagged]
    who = f"{len(names)} of {counted(len(design.subjects), 'participant')}"
    if names:
        who += f" (ID {some(names)})"
    if general := sum(flag.subject is None for flag in flags):
        who += f", and {counted(general, 'warning')} that everyone has"
    return f"Flagged for review: {who}."


def without_a_value(features: pd.DataFrame, design: Design) -> Iterator[tuple[str, str, str]]:
    """The participant, the method and the words for each primary feature that is withheld."""
    for method, names in design.primary.items():
        rows = features[(features["method"] == method) & features["feature"].isin(names)]
        withheld = rows[rows["value"].isna()].drop_duplicates(["subject", "feature"])
        for row in withheld.itertuples():
            label = design.labels[method][row.feature]
            yield row.subject, method, f'There is no value for {label} in "{row.condition}".'


def applied_decisions(results: Path, design: Design) -> Iterator[Part]:
    rows: list[list[str | Link]] = [
        [_page(subject), decision]
        for subject in design.subjects
        for step in ("clean", *design.methods)
        for decision in step_status(results / f"sub-{subject}", step).decisions
    ]
    if rows:
        yield Table(
            "Your decisions in review.tsv that were applied.", ["Participant", "Decision"], rows
        )


def cohort_table(results: Path, design: Design) -> Table:
    header = ["Participant", "Group", "Electrodes", "Bad channels", "Components removed"]
    header += [f"Clean {condition} (s)" for condition in design.conditions]
    rows: list[list[str | Link]] = []
    for subject in design.subjects:
        folder = results / f"sub-{subject}"
        counts = [""] * (len(header) - 2)
        if step_status(folder, "clean").ok:
            counts = _cleaning_counts(folder / "clean", design.conditions)
        rows.append([_page(subject), design.groups.get(subject, ""), *counts])
    if not design.groups:
        header, rows = [header[0], *header[2:]], [[row[0], *row[2:]] for row in rows]
    return Table(
        "What the preprocessing did. Components and seconds are added up over sessions.",
        header,
        rows,
    )


def _cleaning_counts(folder: Path, conditions: list[str]) -> list[str]:
    channels, components, segments = (
        read_table(folder / f"{name}.tsv") for name in ("channels", "components", "stretches")
    )
    eeg, good = channels[channels["type"] == "eeg"], segments[segments["status"] == "good"]
    seconds = (good["stop"] - good["start"]).groupby(good["condition"]).sum()
    return [
        str(eeg["name"].nunique()),
        str(eeg["name"][eeg["status"] == "bad"].nunique()),
        f"{components['removed'].sum()} of {len(components)}",
        *(f"{seconds.get(condition, 0):.0f}" for condition in conditions),
    ]
