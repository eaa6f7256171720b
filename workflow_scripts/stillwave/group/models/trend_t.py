"""Whether a feature rises or falls during a condition."""

from stillwave.drawing.findings import Notation
from stillwave.drawing.numbers import per
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature
from stillwave.group.inference import paired_t
from stillwave.group.model import Model, Result, Standing
from stillwave.group.models.slope_t import slope_sample, slope_sentence
from stillwave.group.outcome import Outcome
from stillwave.group.slopes import TIME


class TrendT(Model):
    name = "trend_t"
    title = "the t-test of individual slopes over time"
    order = 73
    needs = "three steps of `segments.seconds` in a condition"
    standing = Standing.EXPLORATORY
    notation = Notation(estimate="slope")

    def comparisons(self, design: Design) -> list[Comparison]:
        return [cell._replace(predictor=TIME) for cell in design.cells]

    def run(self, feature: Feature, comparison: Comparison) -> Outcome | None:
        if (drawn := slope_sample(feature, comparison)) is None:
            return None
        sample, _ = drawn
        if not sample.used:
            return None
        outcome = paired_t(sample.values, "slopes", is_series=feature.is_series)
        return sample.gave(outcome.describing(sample.values))

    def methods_text(self, design: Design) -> str:
        return (
            f"Each {design.unit_word}'s slope over the time in a condition was tested against "
            "zero by the t-test."
        )

    def question(self, comparison: Comparison, design: Design) -> str:
        return "Does the EEG change over time within a condition?"

    def estimate_unit(self, comparison: Comparison, unit: str) -> str:
        return per(unit, "minute")

    def sentence(self, result: Result) -> str:
        return slope_sentence(result, "the time in the condition", "each minute", self)


MODEL = TrendT()
