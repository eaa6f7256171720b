"""A method's section of the report: the participants behind its results, and its own figures."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from stillwave.drawing.numbers import sentence_case
from stillwave.drawing.parts import Part, Picture
from stillwave.drawing.view import MethodResults, View
from stillwave.group.cells import by_cell
from stillwave.group.design import ALL, Term
from stillwave.group.models.paired_t import MODEL as PAIRED_T
from stillwave.methods import part_of
from stillwave.report.study.comparison_figures import group_plot, session_plot
from stillwave.report.study.findings import Findings
from stillwave.report.study.result_pictures import ResultPictures, figure_name
from stillwave.report.study.scalp_maps import scalp_map_parts
from stillwave.study.contrasts import MAX_DRAWN

INTERFERENCE = (
    "Warning: some participants have narrow-band interference at frequencies that this method "
    "uses, which also enters its maps and figures. To see which results and participants, filter "
    "the table under All tests by the word interference."
)
POOLED = "In the figures below, the sessions are pooled. Their tests are in the folder pooled."


def overview_name(feature: str) -> str:
    """Of the figure that has a primary feature's values in every design cell."""
    return f"{feature} overview"


def method_parts(
    method: str,
    results: MethodResults,
    group_maps: pd.DataFrame,
    view: View,
    pictures: ResultPictures,
) -> Iterator[Part]:
    if not results.folders:
        return
    yield part_of(method, "pages").INTRODUCTION
    findings = pictures.findings
    design, features = findings.design, findings.wording.features
    tests = findings.tests[findings.tests["method"] == method]
    if tests["interference"].notna().any():
        yield INTERFERENCE
    values = by_cell(features[features["method"] == method], design)
    for feature in filter(values.__contains__, design.primary[method]):
        for test in _drawn_tests(tests[tests["measure"] == feature], view, findings):
            yield pictures.picture(test, figure_name(test), findings.qualified(test))
        yield from _overview(values[feature], method, feature, view, findings)
    yield from scalp_map_parts(method, results, group_maps, findings)
    if design.sessions:
        yield POOLED
    yield from part_of(method, "pages").study_parts(results, view)


def _drawn_tests(tests: pd.DataFrame, view: View, findings: Findings) -> list[Any]:
    """Of one feature: its main tests, and its contrasts over everyone if no main test has them."""
    tests = tests[tests["n"] > 0]
    drawn = list(tests[tests["main"]].head(MAX_DRAWN).itertuples())
    if findings.design.sessions or findings.design.sittings:
        return drawn
    contrasts = {Term(*pair).name for pair in view.contrasts} - {test.contrast for test in drawn}
    paired = tests[(tests["test"] == PAIRED_T.name) & tests["contrast"].isin(contrasts)]
    return [*drawn, *paired.itertuples()]


def _overview(
    table: pd.DataFrame, method: str, feature: str, view: View, findings: Findings
) -> Iterator[Picture]:
    """`table` is of participants by (session, condition). None where the tests' figures suffice."""
    design = findings.design
    label, unit = findings.wording.words(method, feature)
    rows = table.rename_axis(index="subject", columns=["session", "condition"])
    rows = rows.melt(ignore_index=False).reset_index()
    rows["group"] = rows["subject"].map(design.groups) if design.group_names else ALL
    data = rows.dropna(subset="value")
    if design.sessions:
        groups = table.index.map(design.groups)
        panels = {group: table[groups == group] for group in design.group_names} or {"": table}
        caption = (
            f"{sentence_case(label)} in each session. Faint lines are participants. Bold lines "
            "are the means of those who have every session."
        )
        figure = session_plot(panels, view.colours, label, unit)
        yield Picture(figure, caption, data, overview_name(feature))
    elif design.group_names or len(view.contrasts) < max(len(design.contrasts), 1):
        if design.sittings or _is_drawn_by_group(method, feature, findings):
            return
        caption = (
            f"{sentence_case(label)} in each condition. Each dot is a participant, and a box "
            "spans the interquartile range."
        )
        figure = group_plot(rows, design.group_names or [ALL], view.colours, label, unit)
        yield Picture(figure, caption, data, overview_name(feature))


def _is_drawn_by_group(method: str, feature: str, findings: Findings) -> bool:
    """Whether the figure of a main test already has every group in every condition."""
    question, design = findings.question, findings.design
    if question is None or (method, feature) not in question.features:
        return False
    comparison = question.comparisons[0]
    conditions = set(filter(None, comparison.condition))
    groups = set(filter(None, comparison.groups or design.group_names))
    is_whole = conditions == set(design.conditions) and groups == set(design.group_names)
    return is_whole and not comparison.predictor
