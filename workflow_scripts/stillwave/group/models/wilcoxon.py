"""The paired comparison by ranks."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from stillwave.drawing.findings import Notation
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature
from stillwave.group.inference import mean_difference, with_exact_ties
from stillwave.group.model import Standing
from stillwave.group.models.paired_t import PairedT
from stillwave.group.models.sign_flip import INDEPENDENT_SESSIONS
from stillwave.group.outcome import Outcome


class Wilcoxon(PairedT):
    name = "wilcoxon"
    title = "Wilcoxon's signed-rank test"
    order = 12
    standing = Standing.SENSITIVITY
    notation = Notation(estimate="median difference", statistic="W")
    unadjusted = "paired_t"

    def run(self, feature: Feature, comparison: Comparison) -> Outcome:
        sample = feature.sample(comparison)
        outcome = mean_difference(sample.values)
        if outcome.n:
            outcome = replace(outcome, estimate=float(np.median(sample.values)))
        if not outcome.note:
            ranked = stats.wilcoxon(with_exact_ties(sample.values))
            note = INDEPENDENT_SESSIONS if feature.is_series else ""
            outcome = replace(outcome, statistic=ranked.statistic, p=ranked.pvalue, note=note)
        return feature.paired(comparison, sample, outcome)

    def smallest_p(self, row: Any) -> float:
        return math.ldexp(2, -int(row.n))

    def methods_text(self, design: Design) -> str:
        return "Wilcoxon's signed-rank test accompanied each paired t-test of the whole sample."


MODEL = Wilcoxon()
