"""The participants' scores that the config names: one column, or a pair before and after."""

import math
from collections.abc import Mapping, Sequence

from stillwave.errors import StudyError, suggestion
from stillwave.study.names import name_problem
from stillwave.study.sheets import parse_number

# By score, then by participant: {"value": …}, or {"before": …, "after": …}. Empty cells are absent.
Scores = dict[str, dict[str, dict[str, float]]]


def read_scores(names: Sequence[str], people: Mapping[str, Mapping[str, str]]) -> Scores:
    present = sorted({column for cells in people.values() for column in cells})
    scores: Scores = {}
    problems = []
    for name in names:
        paired = {when: f"{name.casefold()}_{when}" for when in ("before", "after")}
        columns = paired if set(paired.values()) <= set(present) else {"value": name.casefold()}
        if problem := name_problem("score", name):
            problems.append(f"config: {problem}")
        elif not set(columns.values()) <= set(present):
            problems.append(
                f'config: statistics.scores names "{name}", but the participants have no values in '
                f"a column {name}, or in {name}_before and {name}_after.{suggestion(name, present)}"
            )
        scores[name] = {subject: {} for subject in people}
        for subject, cells in people.items():
            for key, column in columns.items():
                if (text := cells.get(column)) is None:
                    continue
                scores[name][subject][key] = parse_number(text)
                if math.isnan(scores[name][subject][key]):
                    problems.append(
                        f'participants: the {column} of "{subject}" is "{text}". Write a number, '
                        "or leave the cell empty."
                    )
    if problems:
        raise StudyError(*problems)
    return scores
