"""What a careful colleague would notice in the sheets alone. None of it stops a study."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path

from stillwave.errors import some
from stillwave.study.contrasts import Contrast, contrast_name
from stillwave.study.recordings import Row
from stillwave.study.scores import Scores

Rows = Mapping[str, Sequence[Row]]
Units = Sequence[tuple[str, Sequence[Row]]]
MISSING_CODES = re.compile(r"-?(99+|77+|88+|9+[78])|-1|-9")
# How far a score must lie from all others, in multiples of their range: such a code, or any value.
FAR_FOR_A_CODE = 2
FAR = 20
_REPEAT = re.compile(r"(run|part|block|rep|split|ses|session|day)[-_ ]?\d+|\d{4}[-_.\d]{4,}", re.I)


def sheet_warnings(
    rows: Rows, scores: Scores, contrasts: Sequence[Contrast], *, by_session: bool = False
) -> list[str]:
    """With `by_session`, each session is checked separately."""
    units = [
        (subject, list(session))
        for subject, subject_rows in rows.items()
        for _, session in groupby(subject_rows, key=lambda row: row.session if by_session else "")
    ]
    warnings = [*_without_pairs(rows, contrasts), *_pooled_files(units)]
    for name, by_subject in scores.items():
        warnings += odd_values(f'score "{name}"', {s: v.values() for s, v in by_subject.items()})
    return warnings


def crossed_over(rows: Rows, contrasts: Sequence[Contrast]) -> list[Contrast]:
    """The contrasts whose two conditions people have, but nobody within one session."""
    by_subject = []
    by_session = []
    for subject_rows in rows.values():
        by_subject.append({row.condition for row in subject_rows})
        for session in {row.session for row in subject_rows}:
            by_session.append({row.condition for row in subject_rows if row.session == session})
    return [
        contrast
        for contrast in contrasts
        if any(map(set(contrast).issubset, by_subject))
        and not any(map(set(contrast).issubset, by_session))
    ]


def cross_over_warnings(rows: Rows, contrasts: Sequence[Contrast]) -> Iterator[str]:
    """For a study that keeps its sessions apart."""
    if names := list(map(contrast_name, crossed_over(rows, contrasts))):
        yield (
            f"Participants have the conditions of {some(names)} in different sessions, as in a "
            "cross-over, so no session has a pair to test. To test the conditions adjusted for "
            "period, set `statistics: {model: condition + session, main: {test: mixed_model}}`. "
            "Or take out `sessions`, for a paired t-test that ignores the period."
        )


def _without_pairs(rows: Rows, contrasts: Sequence[Contrast]) -> Iterator[str]:
    conditions = [{row.condition for row in subject_rows} for subject_rows in rows.values()]
    names = [
        contrast_name(c)
        for c in contrasts
        if not any(set(c) <= recorded for recorded in conditions)
    ]
    if names:
        yield (
            f"No participant has both conditions of {some(names)}, so there is no pair to test. "
            "Check that each participant has one ID. If different people did each condition, "
            "make them groups in the participants sheet."
        )


def _pooled_files(units: Units) -> Iterator[str]:
    """Runs of one thing differ only in their number or date."""
    pooled: dict[str, dict[str, list[str]]] = {}
    for subject, unit_rows in units:
        for condition in sorted({row.condition for row in unit_rows}):
            files = [row for row in unit_rows if row.condition == condition]
            if len({_essence(row, files) for row in files}) > 1:
                names = sorted({Path(row.file).name for row in files})
                pooled.setdefault(condition, {})[subject] = names
    for condition, subjects in pooled.items():
        yield (
            f'Files whose names differ are pooled into "{condition}" for {some(list(subjects))}, '
            f"such as {some(next(iter(subjects.values())), 3)}. If they are of different states "
            "or times, such as before and after, make them conditions of their own, or sessions "
            "that are listed in the setting `sessions`."
        )


def _essence(row: Row, pooled: Sequence[Row]) -> str:
    name = _REPEAT.sub("", Path(row.file).name.partition(".")[0].casefold())
    for entity, key in (("task", "task"), ("ses", "session"), ("acq", "acq")):
        if row.selection and getattr(row.selection, key):  # The config pools these on purpose.
            name = re.sub(rf"_{entity}-[^_]*", "", name)
    if len({other.session for other in pooled}) > 1:
        name = re.sub(r"\d+", "", name if row.bids else name.replace(row.session.casefold(), ""))
    return re.sub(r"[\W_]", "", name)


def odd_values(what: str, by_subject: Mapping[str, Collection[float]]) -> Iterator[str]:
    values = {value for answers in by_subject.values() for value in answers}
    codes = {value for value in values if MISSING_CODES.fullmatch(f"{value:g}")}
    plain = sorted(values - codes)  # Another code must not hide this one.
    for value in sorted({*codes, *plain[:1], *plain[-1:]}):
        others = [other for other in plain if other != value]
        if len(others) < 2:
            continue
        low = others[0]
        high = others[-1]
        limit = FAR_FOR_A_CODE if value in codes else FAR if len(others) > 2 else None
        if limit and max(low - value, value - high) > limit * (high - low):
            who = [subject for subject, answers in by_subject.items() if value in answers]
            yield (
                f"The {what} is {value:g} for {some(who)}, while the others lie from "
                f"{low:g} to {high:g}. It is used as it is. If it stands for a missing answer, "
                "leave the cell empty."
            )
