"""Warnings from comparing a study's recordings: duplicates, and setups that are confounds."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, product

import numpy as np

from stillwave.errors import some
from stillwave.group.filters import UNBALANCED, Sides, filter_warnings
from stillwave.results.file_facts import FileFacts

SAME_SIGNAL = 0.999


def recording_warnings(
    files: Sequence[FileFacts],
    groups: Mapping[str, str],
    contrasts: Iterable[Sequence[str]],
    sessions: Sequence[str] = (),
    sittings: Sequence[str] = (),
) -> list[str]:
    """`sessions` are those compared, and `sittings` those of a study's only participant."""
    warnings = [*_same_signals(files), *_no_posterior_electrodes(files)]
    if sittings and not sessions:
        warnings += _confounds("session", _halves(files, sittings), paired=False)
    by_group = {
        group: [file for file in files if groups.get(file.subject) == group]
        for group in sorted(set(groups.values()))
    }
    by_session = {name: [file for file in files if file.session == name] for name in sessions}
    for pair in combinations(by_group, 2):
        warnings += _confounds("group", {group: by_group[group] for group in pair}, paired=False)

    # A setup that changes in only one group or session mimics an interaction.
    in_groups = {f' in the group "{name}"': members for name, members in by_group.items()}
    in_sessions = {f' in the session "{name}"': members for name, members in by_session.items()}
    in_both = {
        in_group + in_session: [file for file in members if file.session == name]
        for in_group, members in in_groups.items()
        for in_session, name in zip(in_sessions, sessions, strict=True)
    }
    for pair in combinations(sessions, 2):
        warnings += _within_participants(
            "session", partial(_sessions, pair), [{"": files}, in_groups]
        )
    for contrast in contrasts:
        parts: list[Sides] = [{"": files}, in_groups | in_sessions, in_both]
        warnings += _within_participants("condition", partial(_conditions, contrast), parts)
    return list(dict.fromkeys(warnings))


def _within_participants(
    what: str, sides_of: Callable[[Sequence[FileFacts]], Sides], parts: Sequence[Sides]
) -> list[str]:
    """Of ever smaller `parts` of the study, the warnings of the first that have any."""
    for named_parts in parts:
        warnings = [
            warning
            for where, files in named_parts.items()
            for warning in _confounds(what + where, sides_of(files), paired=True)
        ]
        if warnings:
            return warnings
    return []


def _sessions(pair: Sequence[str], files: Sequence[FileFacts]) -> Sides:
    return {session: [file for file in files if file.session == session] for session in pair}


def _halves(files: Sequence[FileFacts], sittings: Sequence[str]) -> Sides:
    """The earlier and the later sessions: a setup that differs between them makes a trend.

    Each session counts as a participant would, since it is the unit of one participant's tests.
    """
    files = [replace(file, subject=file.session) for file in files]
    dates = {file.session: file.date or "" for file in files}
    ordered = [session for session in sittings if session in dates]
    if all(dates.values()):
        ordered.sort(key=dates.__getitem__)
    middle = len(ordered) // 2
    halves = {"earlier half": ordered[:middle], "later half": ordered[middle:]}
    return {name: [f for f in files if f.session in half] for name, half in halves.items()}


def _conditions(contrast: Sequence[str], files: Sequence[FileFacts]) -> Sides:
    """Of the participants who have both."""
    sides = {c: [f for f in files if any(span[0] == c for span in f.spans)] for c in contrast}
    paired = set.intersection(*({file.subject for file in side} for side in sides.values()))
    return {name: [f for f in side if f.subject in paired] for name, side in sides.items()}


def _no_posterior_electrodes(files: Sequence[FileFacts]) -> Iterator[str]:
    if subjects := sorted({file.subject for file in files if not file.reaches_behind_the_ears}):
        yield (
            f"No electrode lies behind the ears in these participants: {some(subjects)}. Their "
            "“posterior” measures come from the hindmost electrodes that they have, so do not "
            "report those measures as posterior."
        )


def _same_signals(files: Sequence[FileFacts]) -> Iterator[str]:
    """Also under another name, header or format. One file may hold two people in turn."""
    files = [file for file in files if file.excerpt]
    if not files:
        return
    excerpts = np.array([file.excerpt for file in files])
    for index, one in enumerate(files):
        for other in np.flatnonzero(excerpts[index + 1 :] @ excerpts[index] > SAME_SIGNAL):
            yield from _used_twice(one, files[index + 1 + other])


def _used_twice(one: FileFacts, other: FileFacts) -> Iterator[str]:
    shared = [
        (first[0], second[0])
        for first, second in product(one.spans, other.spans)
        if min(first[2], second[2]) - max(first[1], second[1]) > 1
    ]
    where = f'"{one.file}"' if one.file == other.file else f'"{one.file}" and "{other.file}"'
    if shared and one.subject != other.subject:
        yield (
            f"Participants {one.subject} and {other.subject} have the same signal, in {where}. "
            "One person would be counted twice. Check the recordings sheet and the files."
        )
    elif shared and (one.file != other.file or one.session != other.session):
        conditions = " and ".join(f'"{name}"' for name in dict.fromkeys(shared[0]))
        yield (
            f"Participant {one.subject} has the same signal twice, in {where} ({conditions}). "
            "Check the recordings sheet and the files."
        )


def _confounds(what: str, sides: Sides, *, paired: bool) -> list[str]:
    if not all(sides.values()):
        return []
    return [*_stated_setups(what, sides), *filter_warnings(what, sides, paired=paired)]


def _stated_setups(what: str, sides: Sides) -> Iterator[str]:
    """Two sides differ by the distance between their proportions of each kind."""
    for aspect in next(iter(sides.values()))[0].setup:
        kinds = [Counter(_kind(file, aspect) for file in files) for files in sides.values()]
        first, second = kinds
        distance = sum(
            abs(first[k] / first.total() - second[k] / second.total()) for k in first | second
        )
        if distance / 2 >= UNBALANCED:
            described = "; ".join(
                f'"{name}": '
                + ", ".join(
                    f"{kind[0]} in {n} of {counts.total()}" for kind, n in counts.most_common(3)
                )
                for name, counts in zip(sides, kinds, strict=True)
            )
            yield (
                f"The {aspect} differs by {what} ({described} files). This is a confound: a "
                f"difference in the results may come from the {aspect}, and not from the brain."
            )


def _kind(file: FileFacts, aspect: str) -> tuple[str, ...]:
    """Its wording, and for a cap also its electrodes: two caps may be of one size."""
    return file.setup[aspect], *(file.electrodes if aspect == "cap" else ())
