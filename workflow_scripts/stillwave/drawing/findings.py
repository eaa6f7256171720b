"""The primary tests as plain sentences."""

import math
from typing import Any

from stillwave.drawing.numbers import counted, number, p_equals, sentence_case, with_unit
from stillwave.results.significance import LEVEL


def finding(test: Any, label: str, unit: str, first: str, second: str, setting: str = "") -> str:
    """One row of `tests.tsv`, which compares `first` with `second`, in words.

    `setting` completes the subject of the sentence, as in "Posterior alpha in rest".
    """
    what = sentence_case(f"{label} {setting}".strip())
    if math.isnan(test.estimate):
        return f"{what} could not be compared between {first} and {second}: there is no data."
    size = with_unit(number(abs(test.estimate)), unit)
    change = (
        f"{size} {'higher' if test.estimate > 0 else 'lower'}" if test.estimate else "no higher"
    )
    subjects = counted(test.n, "subject")
    if math.isnan(test.p):
        why = test.note.split(" Left out")[0]
        return f"{what} was {change} in {first} than in {second} ({subjects}). {why}"
    interval = f"95% interval {number(test.ci_low)} to {with_unit(number(test.ci_high), unit)}"
    corrected = f"corrected {p_equals(test.p_adjusted)}"
    differed = f"{what} was {change} in {first} than in {second} ({interval}, {subjects}"
    if test.p_adjusted < LEVEL:
        return f"{differed}, {corrected})."
    if test.p < LEVEL:
        return (
            f"{differed}, {p_equals(test.p)}), but this does not survive the correction for "
            f"several tests ({corrected})."
        )
    unclear = f"{what} did not clearly differ between {first} and {second}"
    return f"{unclear} ({change} in {first}; {interval}, {subjects}, {corrected})."
