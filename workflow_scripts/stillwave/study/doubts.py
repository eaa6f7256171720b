"""What a careful colleague would notice in the sheets alone. None of it stops a study."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from stillwave.errors import some
from stillwave.study.contrasts import Contrast, contrast_name
from stillwave.study.recordings import Row
from stillwave.study.scores import Scores

Rows = Mapping[str, Sequence[Row]]
MISSING_CODES = re.compile(r"-?(99+|77+|88+|9+[78])|-1|-9")
# How far a score must lie from all others, in multiples of their range: such a code, or any value.
FAR_FOR_A_CODE, FAR = 2, 20
_REPEAT = re.compile(r"(run|part|block|rep|split|ses|session|day)[-_ ]?\d+|\d{4}[-_.\d]{4,}", re.I)


def sheet_warnings(rows: Rows, scores: Scores, contrasts: Sequence[Contrast]) -> list[str]:
    return [*_without_pairs(rows, contrasts), *_pooled_files(rows), *_odd_scores(scores)]


def _without_pairs(rows: Rows, contrasts: Sequence[Contrast]) -> Iterator[str]:
    conditions = [{row.condition for row in own} for own in rows.values()]
    names = [contrast_name(c) for c in contrasts if not any(set(c) <= own for own in conditions)]
    if names:
        yield (
            f"No subject has both conditions of {some(names)}, so there is no pair to test. Check "
            "that one person has one ID. If different people did each, they are groups."
        )


def _pooled_files(rows: Rows) -> Iterator[str]:
    """Runs of one thing differ only in their number or date."""
    pooled: dict[str, dict[str, list[str]]] = {}
    for subject, own in rows.items():
        for condition in sorted({row.condition for row in own}):
            files = [row for row in own if row.condition == condition]
            if len({_essence(row, files) for row in files}) > 1:
                names = sorted({Path(row.file).name for row in files})
                pooled.setdefault(condition, {})[subject] = names
    for condition, subjects in pooled.items():
        yield (
            f'Files whose names differ are pooled into "{condition}" for {some(list(subjects))}, '
            f"such as {some(next(iter(subjects.values())), 3)}. If they are of different states "
            "or times, such as before and after, make them conditions of their own."
        )


def _essence(row: Row, pooled: Sequence[Row]) -> str:
    name = _REPEAT.sub("", Path(row.file).name.partition(".")[0].casefold())
    for entity, key in (("task", "task"), ("ses", "session"), ("acq", "acq")):
        if row.selection and getattr(row.selection, key):  # The config pools these on purpose.
            name = re.sub(rf"_{entity}-[^_]*", "", name)
    if len({other.session for other in pooled}) > 1:
        name = re.sub(r"\d+", "", name if row.bids else name.replace(row.session.casefold(), ""))
    return re.sub(r"[\W_]", "", name)


def _odd_scores(scores: Scores) -> Iterator[str]:
    for name, by_subject in scores.items():
        values = {value for own in by_subject.values() for value in own.values()}
        codes = {value for value in values if MISSING_CODES.fullmatch(f"{value:g}")}
        for value in sorted(values):
            others = values - codes - {value}  # Another code must not hide this one.
            if len(others) < 2:
                continue
            low, high = min(others), max(others)
            limit = FAR_FOR_A_CODE if value in codes else FAR if len(others) > 2 else None
            if limit and max(low - value, value - high) > limit * (high - low):
                who = [subject for subject, own in by_subject.items() if value in own.values()]
                yield (
                    f'The score "{name}" is {value:g} for {some(who)}, while the others lie from '
                    f"{low:g} to {high:g}. It is used as it is. If it stands for a missing answer, "
                    "leave the cell empty."
                )
