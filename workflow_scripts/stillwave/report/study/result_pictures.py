"""The figure of one row of `tests.tsv`: the values that entered the test, and its estimate."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from stillwave.drawing.numbers import axis_label, sentence_case
from stillwave.drawing.parts import Picture
from stillwave.drawing.style import INK, colours_for
from stillwave.group.cells import Cells, as_cells, by_cell, compared, no_values
from stillwave.group.design import ALL, Comparison
from stillwave.group.means import side_values
from stillwave.group.phrases import term_title
from stillwave.group.scores import score_values
from stillwave.group.segments import COURSE, RATING, SESSION
from stillwave.group.slopes import TIME
from stillwave.report.study.comparison_figures import Estimate, difference_plot, relation_plot
from stillwave.report.study.findings import Findings

NO_GROUP = "no group"


def figure_name(test: Any) -> str:
    """The same for all tests of one feature and comparison."""
    names = (test.feature, test.contrast, test.session, test.groups)
    return " ".join(name for name in names if name != ALL)


@dataclass(frozen=True)
class ResultPictures:
    """`segments` is `segments.tsv`."""

    findings: Findings
    segments: pd.DataFrame

    def picture(self, test: Any, name: str, opening: str = "") -> Picture:
        """Of a row that has data. The caption begins with `opening`."""
        comparison = self.findings.tested.comparison(test)
        draw = self._relation if comparison.predictor else self._difference
        figure, how_to_read, data = draw(test, comparison)
        if estimate := estimate_of(test, self.findings):
            how_to_read += f" The diamond is the {estimate.name}, with its 95% CI."
        return Picture(figure, f"{opening} {how_to_read}".strip(), data, name)

    def _difference(self, test: Any, comparison: Comparison) -> tuple[Any, str, pd.DataFrame]:
        design, cells = self.findings.tested.design_of(test), self._cells(test)
        label, unit = self.findings.wording.words(test.method, test.measure)
        sides = side_values(cells, comparison, design)
        values = self._table(test, {name or "mean": values for name, values in sides.items()})
        of_conditions = colours_for(design.conditions)
        colour = of_conditions.get(comparison.condition.name, INK)
        colours = dict.fromkeys(values.columns, colour)
        if not comparison.is_between_sessions:
            colours |= of_conditions
        if comparison.is_between_sessions:
            label += f", {term_title(comparison.condition)}"
        change = None
        if comparison.is_change:
            term = comparison.session if comparison.is_between_sessions else comparison.condition
            change = term_title(term or comparison.condition)
        figure = difference_plot(
            values, colours, label, unit, change, estimate_of(test, self.findings)
        )
        how_to_read = f"Each dot is a {design.unit_word}"
        if len(sides) > 1:
            how_to_read = f"Each line joins one {design.unit_word}'s values"
        how_to_read += ", and bars are means."
        if change:
            how_to_read += f" On the right is each {design.unit_word}'s change."
        data = values.melt(var_name="compared", ignore_index=False).reset_index()
        return figure, how_to_read, data

    def _relation(self, test: Any, comparison: Comparison) -> tuple[Any, str, pd.DataFrame]:
        design, predictor = self.findings.tested.design_of(test), str(comparison.predictor)
        label, unit = self.findings.wording.words(test.method, test.measure)
        across = "minutes into the condition" if predictor == TIME else predictor
        if predictor == TIME or (predictor in design.ratings and predictor not in design.scores):
            points = self._within_units(test, comparison)
            how_to_read = f"Each line is one {design.unit_word}'s mean at each value."
        else:
            columns = {"x": self._predictor(test), "value": compared(self._cells(test), comparison)}
            points = self._table(test, columns).reset_index()
            how_to_read = f"Each dot is a {design.unit_word}."
        figure = relation_plot(
            points.rename(columns={design.unit: "unit"}),
            sentence_case(across),
            axis_label(f"{label}, {term_title(comparison.condition)}", unit),
            estimate_of(test, self.findings),
            is_pooled=comparison.groups is None,
        )
        return figure, how_to_read, points

    def _within_units(self, test: Any, comparison: Comparison) -> pd.DataFrame:
        """Each unit's mean at each rating, or at each time."""
        design = self.findings.tested.design_of(test)
        rows = self._segments(test, COURSE if comparison.predictor == TIME else RATING)
        rows = rows[rows["condition"] == comparison.condition.first]
        if comparison.session:
            rows = rows[rows["session"] == comparison.session.first]
        x = rows["elapsed"] / 60 if comparison.predictor == TIME else rows[comparison.predictor]
        means = rows.assign(x=x.round(3)).groupby([design.unit, "x"])["value"].mean().dropna()
        return self._table(test, {}).reset_index().merge(means.reset_index())

    def _predictor(self, test: Any) -> Any:
        """A value for each unit: a score, or a session's day or number."""
        design = self.findings.tested.design_of(test)
        if test.predictor in design.scores:
            return score_values(design, test.predictor)
        column = "day" if test.predictor == "day" else "segment"
        sessions = self._segments(test, SESSION).groupby("session")[column].first()
        return sessions.reindex(design.units).to_numpy(float)

    def _segments(self, test: Any, kind: str) -> pd.DataFrame:
        rows = self.segments[self.segments["kind"] == kind]
        return rows[(rows["method"] == test.method) & (rows["feature"] == test.measure)]

    def _cells(self, test: Any) -> Cells:
        design = self.findings.tested.design_of(test)
        if design.unit == "subject":
            return self.findings.cells(test)
        rows = self._segments(test, SESSION)
        return as_cells(by_cell(rows, design).get(test.measure, no_values(design)))

    def _table(self, test: Any, columns: dict[str, Any]) -> pd.DataFrame:
        """The rows of those who are in the test, indexed by their group and their name."""
        tested = self.findings.tested
        design, compared_groups = tested.design_of(test), tested.comparison(test).groups
        groups = [ALL] * len(design.units)
        if design.group_names and (test.main or compared_groups):
            groups = [design.groups.get(unit, NO_GROUP) for unit in design.units]
        index = pd.MultiIndex.from_arrays([groups, design.units], names=["group", design.unit])
        table = pd.DataFrame(columns, index)
        return table[np.isin(design.units, tested.included(test))].sort_index()


def estimate_of(test: Any, findings: Findings) -> Estimate | None:
    """None for a test that has no CI."""
    if pd.isna(test.ci_low):
        return None
    groups = findings.tested.comparison(test).groups
    name = findings.tested.model(test).notation.estimate or "correlation"
    tick = term_title(groups) if groups and groups.is_difference else "estimate"
    unit = findings.estimate_unit(test)
    return Estimate(test.estimate, test.ci_low, test.ci_high, name, tick, unit)
