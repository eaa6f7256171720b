"""The primary tests as plain sentences."""

import math
from typing import Any

from stillwave.drawing.numbers import counted, number, p_equals, sentence_case, with_unit
from stillwave.results.significance import BY_SESSION, LEVEL


def finding(test: Any, label: str, unit: str, first: str, second: str, setting: str = "") -> str:
    """One row of `tests.tsv`, which compares `first` with `second`, in words.

    `setting` completes the subject of the sentence, as in "Posterior alpha in rest".
    """
    what = sentence_case(f"{label} {setting}".strip())
    if math.isnan(test.estimate):
        return f"{what} could not be compared between {first} and {second}{_why_not(test)}"
    change = f"{_size(test, unit)} {'higher' if test.estimate > 0 else 'lower'}"
    change = change if test.estimate else "no higher"
    stated = f"{what} was {change} in {first} than in {second}"
    unclear = f"{what} did not clearly differ between {first} and {second} ({change} in {first}; "
    return _judged(test, unit, stated, unclear)


def slope_finding(test: Any, what: str, unit: str, predictor: str, step: str) -> str:
    """`step` is one unit of the `predictor`, as in "each minute"."""
    what = sentence_case(what)
    if math.isnan(test.estimate):
        return f"{what} could not be related to {predictor}. {_reason(test)}"
    stated = f"{what} {'fell' if test.estimate < 0 else 'rose'} by {_size(test, unit)} for {step}"
    stated = stated if test.estimate else f"{what} did not move with {predictor}"
    slope = f"{with_unit(number(test.estimate), unit)} for {step}"
    return _judged(test, unit, stated, f"{what} did not clearly go with {predictor} ({slope}; ")


def anova_finding(test: Any, what: str, unit: str) -> str:
    what = sentence_case(what)
    if math.isnan(test.p):
        return f"{what} could not be compared between the groups{_why_not(test)}"
    span = f"by up to {_size(test, unit)}"
    unclear = f"{what} did not clearly differ between the groups ({span}; "
    told = _judged(test, unit, f"{what} differed between the groups, {span}", unclear)
    return f"{told} {test.note}" if str(test.note).startswith("Too small") else told


def how_many(test: Any) -> str:
    of_sessions = test.test.endswith(BY_SESSION) or test.test == "practice_trend"
    return counted(test.n, "session" if of_sessions else "subject")


def _size(test: Any, unit: str) -> str:
    return with_unit(number(abs(test.estimate)), unit)


def _why_not(test: Any) -> str:
    return f". {_reason(test)}" if test.n else ": there is no data."


def _reason(test: Any) -> str:
    return str(test.note.split(" Left out")[0])


def _judged(test: Any, unit: str, stated: str, unclear: str) -> str:
    if math.isnan(test.p):
        return f"{stated} ({how_many(test)}). {_reason(test)}"
    evidence, corrected = how_many(test), f"corrected {p_equals(test.p_adjusted)}"
    if not math.isnan(test.ci_low):
        ends = f"{number(test.ci_low)} to {with_unit(number(test.ci_high), unit)}"
        evidence = f"95% interval {ends}, {evidence}"
    if test.p_adjusted < LEVEL:
        return f"{stated} ({evidence}, {corrected})."
    if test.p < LEVEL:
        return (
            f"{stated} ({evidence}, {p_equals(test.p)}), but this does not survive the correction "
            f"for several tests ({corrected})."
        )
    return f"{unclear}{evidence}, {corrected})."
