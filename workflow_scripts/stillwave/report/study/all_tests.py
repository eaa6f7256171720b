"""The table of every test that ran."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from stillwave.drawing.findings import (
    caution,
    effect_and_interval,
    estimate_and_interval,
    p_cell,
    reason,
)
from stillwave.drawing.numbers import sentence_case
from stillwave.drawing.parts import Jump, Part, Table
from stillwave.errors import some
from stillwave.group.families import MAIN, SECONDARY, SENSITIVITY
from stillwave.report.absences import Absences
from stillwave.report.html import figure_anchor
from stillwave.report.study.findings import Findings
from stillwave.report.study.method_parts import overview_name
from stillwave.report.study.result_pictures import figure_name
from stillwave.report.wording import method_title
from stillwave.results.interference import interference_warning

MAX_LISTED = 10_000
FAMILIES = (MAIN, SECONDARY, SENSITIVITY)
HEADER = (
    *("Measure", "Comparison", "Test", "Family", "n", "Estimate [95% CI]"),
    *("Effect size", "p", "Adjusted p", "Below a row: notes, and who is missing from the test"),
)
INTRODUCTION = (
    "The main tests are one family, and the secondary tests another. Each is adjusted by Holm's "
    "method, as is each kind of sensitivity analysis. The other tests are exploratory, or "
    "controls of the data's quality, and are adjusted for the false discovery rate (Benjamini "
    "and Hochberg)."
)


def all_tests_parts(findings: Findings, absences: Absences) -> Iterator[Part]:
    tests = findings.tests
    if tests.empty:
        return
    yield INTRODUCTION
    caption = "Every test that ran. tests.tsv also has the means, degrees of freedom and more."
    rank = tests["family"].map({name: place for place, name in enumerate(FAMILIES)})
    tests = tests.assign(rank=rank).sort_values("rank", kind="stable")
    if len(tests) > MAX_LISTED:
        caption = (
            f"The primary measures' tests, up to {MAX_LISTED}. tests.tsv has all {len(tests)}."
        )
        tests = tests[tests["role"] == "primary"][:MAX_LISTED]
    caption += " A measure's name leads to its figure, or else to its method's section."
    rows = [_row(test, findings, absences) for test in tests.itertuples()]
    yield Table(caption, HEADER, rows, filtered=True)


def _row(test: Any, findings: Findings, absences: Absences) -> list[str | Jump]:
    model = findings.tested.model(test)
    estimate, effect = "", ""
    if pd.notna(test.estimate):
        estimate = estimate_and_interval(test, findings.estimate_unit(test), " ")
    if pd.notna(test.effect_size):
        name = str(model.notation_of(findings.result(test)).effect)
        effect = effect_and_interval(test, name, " ")
    return [
        Jump(
            sentence_case(findings.label(test).removeprefix("the ")),
            f"{method_title(test.method)}: {test.measure}",
            _figures(test, findings),
        ),
        findings.comparison_title(test),
        Jump(sentence_case(model.title.removeprefix("the ")), test.test),
        test.family,
        str(test.n),
        estimate,
        effect,
        p_cell(test.p),
        p_cell(test.p_adjusted),
        " ".join(_notes(test, absences)),
    ]


def _figures(test: Any, findings: Findings) -> list[str]:
    """The row's own figure, and then ever less specific places."""
    names = []
    if test.measure in findings.design.primary.get(test.method, ()):
        of_feature = [
            m for m in findings.main if (m.method, m.measure) == (test.method, test.measure)
        ]
        names = [figure_name(test), overview_name(test.measure), *map(figure_name, of_feature[:1])]
    return [*(figure_anchor(test.method, name) for name in names), test.method]


def _notes(test: Any, absences: Absences) -> Iterator[str]:
    yield from filter(None, (reason(test), caution(test)))
    by_cause: dict[str, list[str]] = {}
    for unit in absences.tested.excluded(test):
        by_cause.setdefault(absences.from_test(unit, test).cause, []).append(unit)
    for cause, units in by_cause.items():
        yield f"Without {some(units, 8)} ({cause})."
    if pd.notna(test.interference):
        yield interference_warning(test.interference)
