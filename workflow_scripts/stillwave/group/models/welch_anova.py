"""Whether three or more groups differ."""

import math
from dataclasses import replace

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.drawing.findings import Notation, judged, reason, why_not
from stillwave.drawing.numbers import sentence_case
from stillwave.group.cells import compared
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature, Kind
from stillwave.group.inference import welch_anova
from stillwave.group.model import Model, Result
from stillwave.group.outcome import Outcome
from stillwave.group.phrases import across_groups, question_words


class WelchAnova(Model):
    name = "welch_anova"
    title = "Welch's analysis of variance"
    order = 40
    needs = "three or more groups"
    kinds = frozenset({Kind.FEATURE, Kind.SCORE, Kind.QUALITY})
    notation = Notation(estimate="range of the means", statistic="F", effect="ηp²")
    confound_check = "controlled_anova"

    def comparisons(self, design: Design) -> list[Comparison]:
        return design.comparisons if len(design.group_names) > 2 else []

    def run(self, feature: Feature, comparison: Comparison) -> Outcome | None:
        cohort, values = feature.cohort, compared(feature.cells, comparison)
        known = np.isfinite(values) & self.has_covariates(feature, comparison)
        used, too_small = cohort.in_large_groups(known)
        outcome = self.compare(feature, comparison, values[used], used)
        if outcome.is_tested:
            outcome = outcome.noting(too_small)
        return replace(
            outcome, used=cohort.units[used].tolist(), excluded=cohort.units[~used].tolist()
        )

    def has_covariates(self, feature: Feature, comparison: Comparison) -> BoolArray:
        return np.ones(len(feature.cohort.units), bool)

    def compare(
        self, feature: Feature, comparison: Comparison, values: FloatArray, used: BoolArray
    ) -> Outcome:
        groups = feature.cohort.groups[used]
        return welch_anova([values[groups == name] for name in np.unique(groups)])

    def methods_text(self, design: Design) -> str:
        return "Welch's analysis of variance compared all groups with three or more members."

    def question(self, comparison: Comparison, design: Design) -> str:
        return f"{question_words(comparison, of_groups=True)}?"

    def caption(self, comparison: Comparison, design: Design) -> str:
        return f"all groups, {super().caption(comparison, design)}"

    def sentence(self, result: Result) -> str:
        row, what = result.row, sentence_case(across_groups(result.comparison, result.label))
        if math.isnan(row.p):
            return f"{what} could not be compared between the groups{why_not(row)}"
        stated = f"{what} differed between the groups"
        denied = f"{what} did not differ significantly between the groups"
        sentence = judged(row, result.unit, stated, denied, self.notation_of(result))
        return f"{sentence} {reason(row)}".strip()


MODEL = WelchAnova()
