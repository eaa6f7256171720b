"""Whether an effect is smaller than the smallest one of interest."""

import math
from dataclasses import replace

import numpy as np

from stillwave.drawing.findings import evidence, why_not
from stillwave.drawing.numbers import sentence_case
from stillwave.group.design import Comparison, Design
from stillwave.group.effect_sizes import equivalence_p
from stillwave.group.feature import Feature, Kind
from stillwave.group.model import Model, Result, Standing
from stillwave.group.models.paired_t import MODEL as PAIRED_T
from stillwave.group.models.paired_t_in_group import MODEL as PAIRED_T_IN_GROUP
from stillwave.group.models.slope_t import MODEL as SLOPE_T
from stillwave.group.models.slope_t_in_group import MODEL as SLOPE_T_IN_GROUP
from stillwave.group.models.slope_welch_t import MODEL as SLOPE_WELCH_T
from stillwave.group.models.welch_t import MODEL as WELCH_T
from stillwave.group.outcome import Outcome
from stillwave.group.phrases import compared_sides, in_group, quantity
from stillwave.results.significance import LEVEL

T_TESTS = (PAIRED_T, PAIRED_T_IN_GROUP, WELCH_T, SLOPE_T, SLOPE_T_IN_GROUP, SLOPE_WELCH_T)


class Tost(Model):
    name = "tost"
    title = "the equivalence test"
    order = 85
    needs = "`statistics.smallest_effect`"
    standing = Standing.SENSITIVITY
    kinds = frozenset({Kind.FEATURE, Kind.SCORE})
    references = (
        "Wellek S (2010). Testing Statistical Hypotheses of Equivalence and Noninferiority, 2nd "
        "edition. Chapman and Hall/CRC.",
    )

    def comparisons(self, design: Design) -> list[Comparison]:
        if design.smallest_effect is None:
            return []
        return [comparison for model in T_TESTS for comparison in model.comparisons(design)]

    def run(self, feature: Feature, comparison: Comparison) -> Outcome | None:
        outcome, bound = (
            _t_test(comparison).run(feature, comparison),
            feature.design.smallest_effect,
        )
        if outcome is None or bound is None or not outcome.is_tested:
            return outcome
        p = equivalence_p(outcome.statistic, outcome.df, outcome.relative_error, bound)
        return replace(outcome, p=p, bayes_factor=np.nan, detectable_effect=np.nan)

    def methods_text(self, design: Design) -> str:
        return (
            f"Equivalence within ±{design.smallest_effect:g} standard deviations was tested by two "
            "one-sided tests, on the noncentral t distribution (Wellek, 2010)."
        )

    def question(self, comparison: Comparison, design: Design) -> str:
        return f"Is the effect within ±{design.smallest_effect:g} standard deviations of zero?"

    def caption(self, comparison: Comparison, design: Design) -> str:
        return f"{super().caption(comparison, design)} (equivalence)"

    def sentence(self, result: Result) -> str:
        row, what = result.row, sentence_case(_effect_words(result))
        if math.isnan(row.p):
            return f"{what} could not be tested for equivalence{why_not(row)}"
        verdict = "was" if row.p_adjusted < LEVEL else "was not shown to be"
        bound = f"±{result.design.smallest_effect:g} standard deviations"
        notation = self.notation_of(result)._replace(estimate="estimate", statistic="")
        numbers = evidence(row, self.estimate_unit(result.comparison, result.unit), notation)
        return f"{what} {verdict} equivalent to zero, within {bound}: {numbers}."


def _t_test(comparison: Comparison) -> Model:
    """The test within a group runs as that of everyone does."""
    if comparison.predictor:
        return SLOPE_WELCH_T if comparison.is_between_groups else SLOPE_T
    return WELCH_T if comparison.is_between_groups else PAIRED_T


def _effect_words(result: Result) -> str:
    comparison, label = result.comparison, result.label
    if comparison.predictor:
        label = f"the slope of {label} on {comparison.predictor}"
        if not comparison.is_between_groups:
            return quantity(comparison, label) + in_group(comparison)
    what, first, second = compared_sides(comparison, label)
    return f"the difference between {first} and {second} in {what}"


MODEL = Tost()
