"""The sheet of participants: a row for each subject."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from stillwave.errors import StudyError, some, suggestion
from stillwave.study.names import name_problem
from stillwave.study.sheets import WRITTEN_FOR_EMPTY, parse_number, read_sheet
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

    Unless the sheet must be `complete`, a subject without a row has no cells, and a warning.
    """
    people: dict[str, dict[str, str]] = {}
    spellings: dict[str, str] = {}
    problems = []
    numeric = [name.casefold() + when for name in scores for when in ("", "_before", "_after")]
    numeric += [name.casefold() for name in covariates]
    for row in read_sheet(path, ["subject"], ["group"], numeric, code_page):
        subject = row.cells.get("subject")
        if subject and subject not in subjects:
            subject = subject.removeprefix("sub-")
        if subject is None:
            problems.append(f'{row.place}: the column "subject" is empty. Fill it in.')
        else:
            cells = {k: v for k, v in row.cells.items() if v not in WRITTEN_FOR_EMPTY}
            earlier = people.get(subject, {})
            problems += [
                f'{row.place}: the subject "{subject}" is listed twice, with the {column} '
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
        group = row.cells.get("group", "")
        if (first := spellings.setdefault(group.casefold(), group)) != group:
            problems.append(
                f'{row.place}: the group "{group}" differs from "{first}" only in case. '
                "Spell them alike."
            )
        if problem := name_problem("group", group):
            problems.append(f"{row.place}: {problem}")
    spare = [name for name in people if name not in subjects]
    problems += [
        f'{path}: the subject "{name}" has recordings but no row.'
        + (suggestion(name, spare, likeness=0.4) or " Add one.")
        for name in subjects
        if complete and name not in people
    ]
    if problems:
        raise StudyError(*problems)
    if unlisted := [name for name in subjects if name not in people]:
        hint = suggestion(unlisted[0], spare, likeness=0.4)
        warn(
            f"{path}: no row matches {some(unlisted)}, who thus have no group and no scores.{hint}"
        )
    if spare:
        warn(f"{path}: no recording matches {some(spare)}. IDs must be spelt alike, zeros too.")
    return {subject: people.get(subject, {}) for subject in subjects}
