"""The confound check of Welch's analysis of variance."""

from dataclasses import replace

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature
from stillwave.group.model import Result, Standing
from stillwave.group.models.controlled_t import CONFOUNDS
from stillwave.group.models.welch_anova import WelchAnova
from stillwave.group.outcome import Outcome
from stillwave.group.regression import adjusted_anova


class ControlledAnova(WelchAnova):
    name = "controlled_anova"
    title = "the analysis of variance adjusted for the confounds"
    order = 84
    standing = Standing.SENSITIVITY

    def run(self, feature: Feature, comparison: Comparison) -> Outcome | None:
        return None if feature.confounds is None else super().run(feature, comparison)

    def has_covariates(self, feature: Feature, comparison: Comparison) -> BoolArray:
        return np.asarray(np.isfinite(feature.confound_values(comparison)).all(axis=1))

    def compare(
        self, feature: Feature, comparison: Comparison, values: FloatArray, used: BoolArray
    ) -> Outcome:
        _, groups = np.unique(feature.cohort.groups[used], return_inverse=True)
        return adjusted_anova(values, feature.confound_values(comparison)[used], groups)

    def sentence(self, result: Result) -> str:
        return super().sentence(replace(result, label=f"{result.label} (adjusted for {CONFOUNDS})"))

    def methods_text(self, design: Design) -> str:
        return "All groups at once were compared by Wald's F test, adjusted for the confounds."


MODEL = ControlledAnova()
