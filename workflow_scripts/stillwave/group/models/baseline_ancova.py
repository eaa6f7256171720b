"""A trial's test: whether the groups differ in the later session, adjusted for the earlier."""

from dataclasses import replace

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.drawing.findings import Notation
from stillwave.drawing.prose import listing, quoted
from stillwave.group.cells import compared, two_sides
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature, Kind
from stillwave.group.model import Model, Result
from stillwave.group.models.ancova import ancova
from stillwave.group.outcome import Outcome
from stillwave.study.covariates import Covariates


def baseline_ancova(feature: Feature, comparison: Comparison, covariates: FloatArray) -> Outcome:
    later, earlier = two_sides(comparison)
    baseline = compared(feature.cells, earlier)
    if (size := np.nanmax(np.abs(baseline), initial=0)) > 0:
        baseline = baseline / size  # A feature's unit may be tiny.
    return ancova(feature, later, np.c_[baseline, covariates], equal_var=True)


class BaselineAncova(Model):
    name = "baseline_ancova"
    title = "the analysis of covariance with the baseline"
    order = 51
    needs = "groups and `sessions`"
    kinds = frozenset({Kind.FEATURE, Kind.QUALITY})
    notation = Notation(estimate="adjusted difference")
    confound_check = "controlled_baseline_ancova"

    def comparisons(self, design: Design) -> list[Comparison]:
        return design.between_groups([c for c in design.comparisons if c.is_between_sessions])

    def run(self, feature: Feature, comparison: Comparison) -> Outcome | None:
        return baseline_ancova(feature, comparison, feature.cohort.covariates)

    def adjusted_for(self, comparison: Comparison, design: Design) -> list[str]:
        return ["the baseline", *design.covariates]

    def participant_columns(self, design: Design) -> Covariates:
        return design.covariates

    def caption(self, comparison: Comparison, design: Design) -> str:
        later, earlier = two_sides(comparison)
        caption = super().caption(later, design)
        if len(design.sessions) > 2 and earlier.session:
            return f"{caption} (baseline: {earlier.session.first})"
        return caption

    def sentence(self, result: Result) -> str:
        later, earlier = two_sides(result.comparison)
        sentence = super().sentence(replace(result, comparison=later))
        if len(result.design.sessions) > 2 and earlier.session:
            return f"{sentence} The baseline was session {earlier.session.first}."
        return sentence

    def methods_text(self, design: Design) -> str:
        covariates = listing(["the earlier session's value", *map(quoted, design.covariates)])
        return (
            "For each pair of groups, the later session's value was regressed on the group and on "
            f"{covariates} (analysis of covariance, with ordinary standard errors)."
        )


MODEL = BaselineAncova()
