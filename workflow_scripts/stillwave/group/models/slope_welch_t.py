"""Whether a feature goes with the ratings more in one group than in another."""

from dataclasses import replace

from stillwave.drawing.findings import Notation
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature, Sample
from stillwave.group.inference import welch_t
from stillwave.group.model import Model, Result
from stillwave.group.models.slope_t import SlopeT
from stillwave.group.outcome import Outcome


class SlopeWelchT(SlopeT):
    name = "slope_welch_t"
    title = "Welch's t-test of individual slopes"
    order = 72
    needs = "`ratings` and groups"
    notation = Notation()

    def comparisons(self, design: Design) -> list[Comparison]:
        return design.between_groups(super().comparisons(design))

    def test(self, sample: Sample, feature: Feature) -> Outcome:
        return welch_t(sample.first, sample.second)

    def methods_text(self, design: Design) -> str:
        return "The groups' slopes were compared by Welch's t-test."

    def question(self, comparison: Comparison, design: Design) -> str:
        return "Does the relation between the EEG and the ratings differ between groups?"

    def sentence(self, result: Result) -> str:
        label = f"the slope of {result.label} on {result.comparison.predictor}"
        unit = self.estimate_unit(result.comparison, result.unit)
        return Model.sentence(self, replace(result, label=label, unit=unit))


MODEL = SlopeWelchT()
