"""Whether one person's EEG changes over their sessions."""

from stillwave.drawing.findings import Notation
from stillwave.drawing.numbers import per
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature
from stillwave.group.model import Model, Result, Standing
from stillwave.group.models.slope_t import slope_sentence
from stillwave.group.outcome import Outcome
from stillwave.group.regression import trend

PREDICTORS = {"day": "the date", "session": "the sessions' order"}


class PracticeTrend(Model):
    name = "practice_trend"
    title = "the regression over sessions"
    order = 74
    needs = "one person's sessions, and as its predictor `day` if they have dates, else `session`"
    standing = Standing.EXPLORATORY
    notation = Notation(estimate="slope", effect="d")

    def test_name(self, design: Design) -> str:
        return self.name

    def comparisons(self, design: Design) -> list[Comparison]:
        """Whether the sessions have dates is known only from the recordings."""
        if design.unit != "session":
            return []
        return [c._replace(predictor=name) for c in design.comparisons for name in PREDICTORS]

    def run(self, feature: Feature, comparison: Comparison) -> Outcome | None:
        times = feature.cohort.times
        if times is None or comparison.predictor != feature.cohort.time_unit:
            return None
        sample = feature.sample(comparison)
        return sample.gave(trend(sample.values, times[sample.rows]))

    def methods_text(self, design: Design) -> str:
        return "Each feature was regressed on the sessions' dates, or without those on their order."

    def question(self, comparison: Comparison, design: Design) -> str:
        return "Does this person's EEG change over the sessions?"

    def estimate_unit(self, comparison: Comparison, unit: str) -> str:
        return per(unit, str(comparison.predictor))

    def sentence(self, result: Result) -> str:
        step = str(result.comparison.predictor)
        return slope_sentence(result, PREDICTORS[step], f"each {step}", self)


MODEL = PracticeTrend()
