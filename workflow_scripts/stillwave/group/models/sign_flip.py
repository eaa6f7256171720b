"""The paired comparison, without assuming a normal distribution."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from stillwave.drawing.findings import Notation
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature
from stillwave.group.inference import mean_difference
from stillwave.group.model import Standing
from stillwave.group.models.paired_t import PairedT
from stillwave.group.outcome import Outcome
from stillwave.results.step import derive_seed

INDEPENDENT_SESSIONS = "This test takes the sessions to be independent."


class SignFlip(PairedT):
    name = "sign_flip"
    title = "the sign-flip permutation test"
    order = 11
    standing = Standing.SENSITIVITY
    notation = Notation(statistic="")
    unadjusted = "paired_t"

    def run(self, feature: Feature, comparison: Comparison) -> Outcome:
        sample = feature.sample(comparison)
        outcome = mean_difference(sample.values)
        if not outcome.note:
            seed = derive_seed(feature.design.seed, comparison.condition.name)
            flipped = stats.permutation_test(
                (sample.values,),
                np.mean,
                permutation_type="samples",
                n_resamples=feature.design.permutations,
                rng=np.random.default_rng(seed),
            )
            note = INDEPENDENT_SESSIONS if feature.is_series else ""
            outcome = replace(outcome, statistic=flipped.statistic, p=flipped.pvalue, note=note)
        return feature.paired(comparison, sample, outcome)

    def smallest_p(self, row: Any) -> float:
        return math.ldexp(2, -int(row.n))

    def methods_text(self, design: Design) -> str:
        return (
            "The pairs were also compared by a sign-flip permutation test, with up to "
            f"{design.permutations} permutations."
        )


MODEL = SignFlip()
