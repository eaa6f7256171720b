"""Whether two groups differ, adjusted for the covariates."""

from dataclasses import replace

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.drawing.findings import Notation
from stillwave.drawing.prose import listing, quoted
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature, Kind
from stillwave.group.model import Model
from stillwave.group.outcome import Outcome
from stillwave.group.regression import MIN_FREEDOM, adjusted_difference, alone_in_a_category
from stillwave.study.covariates import Covariates


def ancova(
    feature: Feature, comparison: Comparison, covariates: FloatArray, *, equal_var: bool = False
) -> Outcome:
    """`covariates` has a row for each unit of the cohort."""
    sample = feature.sample(comparison, covariates)
    covariates = covariates[sample.rows]
    kept = ~alone_in_a_category(covariates)
    if kept.sum() < MIN_FREEDOM:  # Too few for the covariates, which the test will say.
        kept[:] = True
    outcome = adjusted_difference(
        sample.values[kept], covariates[kept], sample.in_first[kept], equal_var=equal_var
    )
    used = np.array(sample.used, str)
    if not kept.all():
        outcome = outcome.noting(f"Alone in a category: {', '.join(used[~kept])}.")
    excluded = [*sample.excluded, *used[~kept].tolist()]
    return replace(outcome, used=used[kept].tolist(), excluded=excluded)


class Ancova(Model):
    name = "ancova"
    title = "the analysis of covariance"
    order = 50
    needs = "groups and `statistics.covariates`"
    kinds = frozenset({Kind.FEATURE, Kind.SCORE, Kind.QUALITY})
    notation = Notation(estimate="adjusted difference")
    confound_check = "controlled_ancova"

    def comparisons(self, design: Design) -> list[Comparison]:
        return design.between_groups(design.comparisons) if design.covariates else []

    def run(self, feature: Feature, comparison: Comparison) -> Outcome | None:
        return ancova(feature, comparison, feature.cohort.covariates)

    def adjusted_for(self, comparison: Comparison, design: Design) -> list[str]:
        return list(design.covariates)

    def participant_columns(self, design: Design) -> Covariates:
        return design.covariates

    def methods_text(self, design: Design) -> str:
        return (
            "For each pair of groups, the same values were also regressed on the group and on "
            f"{listing(map(quoted, design.covariates))} (analysis of covariance, with HC3 standard "
            "errors). Hedges' g was the adjusted difference over the unadjusted pooled SD."
        )


MODEL = Ancova()
