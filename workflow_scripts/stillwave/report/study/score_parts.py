"""The participants' scores: their change, and their correlations with the primary features."""

from collections.abc import Iterator

import pandas as pd

from stillwave.drawing.findings import p_cell
from stillwave.drawing.numbers import number, sentence_case
from stillwave.drawing.parts import Part, Picture, Table
from stillwave.drawing.style import GREY, INK
from stillwave.group.design import ALL
from stillwave.group.model import Standing
from stillwave.group.models.paired_t import MODEL as PAIRED_T
from stillwave.group.models.spearman import Spearman
from stillwave.group.models.spearman_in_group import SpearmanInGroup
from stillwave.group.scores import AFTER, BEFORE, SCORES, score_table
from stillwave.methods import declared
from stillwave.report.study.comparison_figures import difference_plot
from stillwave.report.study.findings import Findings
from stillwave.report.study.result_pictures import estimate_of
from stillwave.report.wording import label_of


def score_parts(findings: Findings) -> Iterator[Part]:
    yield from _changes(findings)
    tests = findings.tests
    correlations = tests[tests["test"].isin([Spearman.name, SpearmanInGroup.name])]
    rows = [
        [
            *(t.contrast, t.session, t.groups, declared(t.method).title),
            sentence_case(label_of(t.method, t.measure, findings.design)),
            *(t.predictor, str(t.n), number(t.estimate)),
            "" if pd.isna(t.ci_low) else f"{number(t.ci_low)} to {number(t.ci_high)}",
            p_cell(t.p_adjusted),
            "" if pd.isna(t.note) else t.note,
        ]
        for t in correlations.itertuples()
    ]
    if rows:
        header = ["Contrast", "Session", "Group", "Method", "Feature", "Score", "n", "ρ"]
        yield Table(
            "Spearman correlations between each primary feature and each score (exploratory). "
            "Where a score was given before and after, its change is used.",
            [*header, "95% CI", "Adjusted p", "Note"],
            rows,
        )


def _changes(findings: Findings) -> Iterator[Part]:
    scores = score_table(findings.design)
    tests = findings.tests
    tested = findings.tested
    for test in tests[(tests["method"] == SCORES) & (tests["n"] > 0)].itertuples():
        model = tested.model(test)
        if model is PAIRED_T:
            pairs = scores[scores["score"] == test.feature].dropna(subset=[BEFORE, AFTER])
            values = pairs.assign(group=ALL).set_index(["group", "subject"])[[BEFORE, AFTER]]
            colours, change = {BEFORE: GREY, AFTER: INK}, f"{AFTER} − {BEFORE}"
            estimate = estimate_of(test, findings)
            figure = difference_plot(values, colours, test.feature, "1", change, estimate)
            caption = f"{findings.sentence(test)} Each line joins one participant's scores."
            if estimate:
                caption += " The diamond is the mean change, with its 95% CI."
            yield Picture(figure, caption, pairs, name=f"{test.feature} before and after")
        elif model.standing is Standing.SECONDARY and tested.comparison(test).is_change:
            yield findings.sentence(test)
