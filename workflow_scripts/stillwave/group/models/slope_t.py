"""Whether a feature is related to the ratings within participants."""

import math
from dataclasses import replace

from stillwave.drawing.findings import Notation, judged, reason
from stillwave.drawing.numbers import number, sentence_case, with_unit
from stillwave.drawing.prose import listing, quoted
from stillwave.group.cells import weights
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature, Sample
from stillwave.group.inference import MIN_SUBJECTS, paired_t
from stillwave.group.model import Model, Result
from stillwave.group.outcome import Outcome
from stillwave.group.phrases import in_group, quantity
from stillwave.study.ratings import MIN_RATINGS


def slope_sample(feature: Feature, comparison: Comparison) -> tuple[Sample, list[str]] | None:
    """The units' slopes, and in whom the predictor never varies. None where nobody has it."""
    slopes, (cell,) = feature.slopes.get(str(comparison.predictor)), weights(comparison)
    if slopes is None or cell not in slopes.cells:
        return None
    sample = replace(feature, cells=slopes.cells).sample(comparison)
    return sample, [unit for unit in slopes.steady[cell] if unit in sample.excluded]


def slope_sentence(result: Result, predictor: str, step: str, model: Model) -> str:
    """`step` is one unit of the `predictor`, as in "each minute"."""
    row, comparison = result.row, result.comparison
    what = sentence_case(quantity(comparison, result.label) + in_group(comparison))
    if math.isnan(row.estimate):
        return f"{what} could not be related to {predictor}. {reason(row)}"
    size = with_unit(number(abs(row.estimate)), result.unit)
    stated = f"{what} {'fell' if row.estimate < 0 else 'rose'} by {size} for {step}"
    if not row.estimate:
        stated = f"{what} did not change with {predictor}"
    denied = f"{what} was not significantly related to {predictor}"
    unit = model.estimate_unit(comparison, result.unit)
    return judged(row, unit, stated, denied, model.notation_of(result))


class SlopeT(Model):
    name = "slope_t"
    title = "the t-test of individual slopes"
    order = 70
    needs = "`ratings`"
    notation = Notation(estimate="slope")

    def comparisons(self, design: Design) -> list[Comparison]:
        return [cell._replace(predictor=name) for cell in design.cells for name in design.ratings]

    def run(self, feature: Feature, comparison: Comparison) -> Outcome | None:
        if (drawn := slope_sample(feature, comparison)) is None:
            return None
        sample, steady = drawn
        outcome = self.test(sample, feature)
        if outcome.n < MIN_SUBJECTS:
            outcome = outcome.noting(
                f"Each needs {MIN_RATINGS} ratings with a value of this feature."
            )
        if steady:
            outcome = outcome.noting(f"The rating never varies in {', '.join(steady)}.")
        return sample.gave(outcome)

    def test(self, sample: Sample, feature: Feature) -> Outcome:
        outcome = paired_t(sample.values, "slopes", is_series=feature.is_series)
        return outcome.describing(sample.values)

    def methods_text(self, design: Design) -> str:
        return (
            f"Each {design.unit_word}'s values were regressed on the rating "
            f"({listing(map(quoted, design.ratings), 'or')}), on the session, and on the time "
            "into the condition, as a cubic polynomial or as high a degree as the number of "
            "ratings allowed. These slopes were tested against zero by the t-test. A "
            f"{design.unit_word} whose rating never varied had no slope."
        )

    def question(self, comparison: Comparison, design: Design) -> str:
        return "Is the EEG related to the ratings within participants?"

    def sentence(self, result: Result) -> str:
        rating = str(result.comparison.predictor)
        return slope_sentence(result, rating, f"each point of {rating}", self)


MODEL = SlopeT()
