"""The sheet of participants: a row for each participant."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

from stillwave.errors import StudyError, some, suggestion
from stillwave.study.names import folded, name_problem, spelling_problem
from stillwave.study.sheets import WRITTEN_FOR_EMPTY, parse_number, read_sheet, taken_for_empty
from stillwave.study.text_files import CodePage


def read_participants(
    path: Path,
    subjects: Collection[str],
    *,
    scores: Sequence[str] = (),
    covariates: Sequence[str] = (),
    complete: bool = True,
    code_page: CodePage | None = None,
    warn: Callable[[str], None] = lambda _: None,
) -> dict[str, dict[str, str]]:
    """The cells of each of `subjects`. Rows that repeat must agree on all that is used.

    Unless the sheet must be `complete`, a participant without a row has no cells, and a warning.
    """
    people: dict[str, dict[str, str]] = {}
    spellings: dict[str, str] = {}
    problems = []
    numeric = [name.casefold() + when for name in scores for when in ("", "_before", "_after")]
    numeric += [name.casefold() for name in covariates]
    rows = read_sheet(path, ["subject"], ["group"], numeric, code_page)
    for row in rows:
        cells = {k: v for k, v in row.cells.items() if v not in WRITTEN_FOR_EMPTY}
        subject = row.cells.get("subject")
        if subject and subject not in subjects:
            subject = subject.removeprefix("sub-")
        if subject is None:
            problems.append(f'{row.place}: the column "subject" is empty. Fill it in.')
        else:
            earlier = people.get(subject, {})
            problems += [
                f'{row.place}: the participant "{subject}" is listed twice, with the {column} '
                f'"{earlier[column]}" and "{cells[column]}". Keep one of them.'
                for column in ("group", *numeric)
                if column in earlier
                and column in cells
                and earlier[column] != cells[column]
                and (
                    column == "group"
                    or parse_number(earlier[column]) != parse_number(cells[column])
                )
            ]
            people[subject] = cells | earlier
        group = cells.get("group", "")
        first = spellings.setdefault(folded(group), group)
        if problem := name_problem("group", group) or spelling_problem("group", group, first):
            problems.append(f"{row.place}: {problem}")
    spare = [name for name in people if name not in subjects]
    problems += [
        f'{path}: the participant "{name}" has recordings but no row.'
        + (suggestion(name, spare, similarity=0.4) or " Add one.")
        for name in subjects
        if complete and name not in people
    ]
    if problems:
        raise StudyError(*problems)
    categories = [name.casefold() for name in covariates if _has_words(people, name.casefold())]
    for column in ("group", *categories):
        for warning in taken_for_empty(path, rows, column):
            warn(warning)
    if unlisted := [name for name in subjects if name not in people]:
        hint = suggestion(unlisted[0], spare, similarity=0.4)
        warn(f"{path}: no row matches {some(unlisted)}, so they have no group and no scores.{hint}")
    if spare:
        warn(f"{path}: no recording matches {some(spare)}. IDs must be spelt alike, zeros too.")
    return {subject: people.get(subject, {}) for subject in subjects}


def _has_words(people: Mapping[str, Mapping[str, str]], column: str) -> bool:
    texts = [cells[column] for cells in people.values() if column in cells]
    return any(math.isnan(parse_number(text)) for text in texts)
