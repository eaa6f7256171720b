"""Whether a primary feature goes with a participant's score."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
from scipy import special, stats

from stillwave.arrays import FloatArray
from stillwave.drawing.findings import Notation, judged, reason
from stillwave.drawing.numbers import sentence_case
from stillwave.drawing.prose import listing, quoted
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature
from stillwave.group.inference import varies, with_exact_ties
from stillwave.group.model import Model, Result, Standing
from stillwave.group.outcome import Outcome
from stillwave.group.phrases import in_group, quantity, title_words
from stillwave.group.scores import score_values
from stillwave.results.significance import UPPER_QUANTILE

MIN_PAIRS, MAX_EXACT = 4, 12
POOLED = (
    "Warning: this pools the groups, so a difference between them can pass for a correlation. "
    "The correlations within each group (spearman_in_group) are free of that."
)


def spearman(first: FloatArray, second: FloatArray) -> Outcome:
    """The rank correlation, with Bonett and Wright's 95% CI."""
    n = len(first)
    described = Outcome(n)
    if n < MIN_PAIRS:
        return described.untested(f"fewer than {MIN_PAIRS} complete pairs")
    if not (varies(first) and varies(second)):
        return described.untested("the feature or the score does not vary")
    first, second = with_exact_ties(first), with_exact_ties(second)
    rho, p = stats.spearmanr(first, second)
    # The approximation can give 0, but two of the n! orders are always as extreme.
    p = _exact_p(first, second) if n <= MAX_EXACT else max(p, 2 / special.factorial(n))
    tested = Outcome(n, rho, effect_size=rho, statistic=rho, df=n - 2, p=p)
    if abs(rho) > 1 - 1e-12:
        return tested
    margin = stats.norm.ppf(UPPER_QUANTILE) * np.sqrt((1 + rho**2 / 2) / (n - 3))
    low, high = np.tanh(np.arctanh(rho) + np.array([-margin, margin]))
    return replace(tested, ci_low=low, ci_high=high, effect_ci_low=low, effect_ci_high=high)


def _exact_p(first: FloatArray, second: FloatArray) -> float:
    """The proportion of all pairings whose rank correlation is as far from 0. Ties are allowed."""
    a, b = ((2 * stats.rankdata(values)).astype(int) for values in (first, second))
    counts = _sums_of_products(tuple(sorted(a)), tuple(sorted(b)))
    distances = np.abs(len(a) * np.arange(len(counts)) - a.sum() * b.sum())
    return float(counts[distances >= distances[a @ b]].sum() / counts.sum())


@cache
def _sums_of_products(a: tuple[int, ...], b: tuple[int, ...]) -> FloatArray:
    """How many pairings of two sorted lists give each sum. A row is a set of `b` already paired."""
    counts = np.zeros((2 ** len(b), np.dot(a, b) + 1))
    counts[0, 0] = 1
    for used, row in enumerate(counts[:-1]):
        for index, rank in enumerate(b):
            if not used >> index & 1:
                product = a[used.bit_count()] * rank
                counts[used | 1 << index, product:] += row[:-product]
    return np.array(counts[-1])


class Spearman(Model):
    name = "spearman"
    title = "Spearman's correlation"
    order = 90
    needs = "`statistics.scores`"
    standing = Standing.EXPLORATORY
    notation = Notation(estimate="", statistic="", effect="ρ")

    def comparisons(self, design: Design) -> list[Comparison]:
        """With the feature's change or, in a study without contrasts, with its value."""
        return [
            comparison._replace(predictor=score)
            for comparison in design.comparisons
            if comparison.condition.is_difference or not design.contrasts
            for score in design.scores
        ]

    def run(self, feature: Feature, comparison: Comparison) -> Outcome | None:
        design = feature.design
        if feature.name not in design.checked(feature.method):
            return None
        scores = score_values(design, str(comparison.predictor))
        sample = feature.sample(comparison, scores[:, None])
        outcome = spearman(sample.values, scores[sample.rows])
        if outcome.is_tested and design.group_names and comparison.groups is None:
            outcome = outcome.noting(POOLED)
        return sample.gave(outcome)

    def methods_text(self, design: Design) -> str:
        return (
            f"The scores {listing(map(quoted, design.scores))} were related to the primary "
            f"features by Spearman's correlation, with an exact p for up to {MAX_EXACT} "
            "participants. A score that was given twice entered as its change, and was also tested "
            "as a feature was."
        )

    def question(self, comparison: Comparison, design: Design) -> str:
        return "Does the EEG correlate with the participants' scores?"

    def estimate_unit(self, comparison: Comparison, unit: str) -> str:
        return "1"

    def caption(self, comparison: Comparison, design: Design) -> str:
        where = title_words(comparison._replace(predictor=None))
        return f"correlation with {comparison.predictor}, {where}"

    def sentence(self, result: Result) -> str:
        row, comparison = result.row, result.comparison
        what = sentence_case(quantity(comparison, result.label) + in_group(comparison))
        if math.isnan(row.p):
            return f"{what} could not be related to {comparison.predictor}. {reason(row)}"
        direction = "positively" if row.estimate > 0 else "negatively"
        stated = f"{what} correlated {direction} with {comparison.predictor}"
        denied = f"{what} did not correlate significantly with {comparison.predictor}"
        notation = self.notation_of(result)._replace(estimate="ρ =", effect="")
        return judged(row, "1", stated, denied, notation)


MODEL = Spearman()
