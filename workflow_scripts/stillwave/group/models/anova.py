"""The repeated-measures or mixed ANOVA over all conditions, sessions and groups."""

import math
from dataclasses import replace
from functools import reduce
from itertools import compress, product

import numpy as np
from scipy import linalg

from stillwave.arrays import FloatArray, IntArray
from stillwave.drawing.findings import Notation, evidence, reason, why_not
from stillwave.group.design import ALL, Comparison, Design
from stillwave.group.feature import NO_GROUP, Feature
from stillwave.group.inference import MIN_SUBJECTS, varies
from stillwave.group.model import Model, Result
from stillwave.group.outcome import Outcome
from stillwave.group.phrases import term_words
from stillwave.results.significance import LEVEL

GROUP, CONDITION, SESSION = "group", "condition", "session"


def anova_term(values: FloatArray, groups: IntArray, factors: tuple[str, ...]) -> Outcome:
    """One term's type III test, with the degrees of freedom of Greenhouse and Geisser.

    `values` is (subjects, conditions, sessions), and `groups` numbers the groups from 0.
    """
    described, sizes = Outcome(len(values)), np.bincount(groups)
    if len(values) < MIN_SUBJECTS:
        return described.untested(f"fewer than {MIN_SUBJECTS} participants have every design cell")
    if GROUP in factors and len(sizes) < 2:
        return described.untested(
            f"no two groups have {MIN_SUBJECTS} members with every design cell"
        )
    counts = {CONDITION: values.shape[1], SESSION: values.shape[2]}
    within = reduce(np.kron, [_contrasts(n, name in factors) for name, n in counts.items()])
    scores = values.reshape(len(values), -1) @ within.T
    means = np.array([scores[groups == group].mean(axis=0) for group in range(len(sizes))])
    residuals = scores - means[groups]
    if not varies(residuals + np.abs(values).max()):
        return described.untested("the feature does not vary between participants")
    between = _contrasts(len(sizes), GROUP in factors)
    effects = between @ means
    squares = np.trace(effects.T @ np.linalg.solve(between / sizes @ between.T, effects))
    errors = residuals.T @ residuals
    df, df_error = len(between) * len(within), (len(values) - len(sizes)) * len(within)
    f = (squares / df) / (np.trace(errors) / df_error)
    if len(within) == 1:
        return described.with_f(f, df, df_error)
    epsilon = np.trace(errors) ** 2 / (len(within) * np.sum(errors**2))
    outcome = described.with_f(f, epsilon * df, epsilon * df_error)
    return outcome.noting(f"Greenhouse-Geisser ε = {epsilon:.2f}.")


def _contrasts(levels: int, is_in_term: bool) -> FloatArray:
    """Orthonormal rows: the differences between a factor's levels, or else their mean."""
    rows = linalg.helmert(levels, full=True)
    return np.asarray(rows[1:] if is_in_term else rows[:1])


class Anova(Model):
    name = "anova"
    title = "the analysis of variance"
    order = 60
    needs = "two or more conditions or `sessions`"
    notation = Notation(estimate="estimate", statistic="F", effect="ηp²")
    references = (
        "Greenhouse SW, Geisser S (1959). On methods in the analysis of profile data. "
        "Psychometrika 24:95.",
    )

    def comparisons(self, design: Design) -> list[Comparison]:
        """Two conditions and sessions have their t-tests, and this only as the main test."""
        fewest = 2 if design.main.test == self.name else 3
        if design.sittings or max(len(design.conditions), len(design.sessions)) < fewest:
            return []
        factors = _factors(design)
        chosen = list(product([False, True], repeat=len(factors)))[1:]
        return [Comparison.of_factors(tuple(compress(factors, marks[::-1]))) for marks in chosen]

    def run(self, feature: Feature, comparison: Comparison) -> Outcome:
        cohort, design = feature.cohort, feature.design
        sessions = design.sessions or [ALL]
        cells = [[feature.cells[s, c] for s in sessions] for c in design.conditions]
        values: FloatArray = np.moveaxis(np.array(cells), -1, 0)
        used = known = np.isfinite(values).all(axis=(1, 2))
        groups, too_small = np.zeros(len(values), int), ""
        if design.group_names:
            known = known & (cohort.groups != NO_GROUP)
            used, too_small = cohort.in_large_groups(known)
            groups[used] = np.unique(cohort.groups[used], return_inverse=True)[1]
        outcome = anova_term(values[used], groups[used], comparison.factors).noting(too_small)
        return replace(
            outcome, used=cohort.units[used].tolist(), excluded=cohort.units[~used].tolist()
        )

    def methods_text(self, design: Design) -> str:
        kind = "mixed" if design.group_names else "repeated-measures"
        return (
            f"Participants with every design cell entered a {kind} analysis of variance "
            f"({' × '.join(_factors(design))}), with type III sums of squares, partial η², and the "
            "correction of Greenhouse and Geisser (1959)."
        )

    def caption(self, comparison: Comparison, design: Design) -> str:
        return f"{super().caption(comparison, design)} (ANOVA)"

    def sentence(self, result: Result) -> str:
        row = result.row
        term = f"the {term_words(result.comparison.factors)}"
        opening = f"In {self.title} of {result.label}, {term}"
        if math.isnan(row.p):
            return f"{opening} could not be tested{why_not(row)}"
        verdict = "significant" if row.p_adjusted < LEVEL else "not significant"
        if row.p < LEVEL <= row.p_adjusted:
            verdict += " after correction for multiple tests"
        numbers = evidence(row, result.unit, self.notation_of(result))
        return f"{opening} was {verdict}: {numbers}. {reason(row)}".strip()


def _factors(design: Design) -> list[str]:
    levels = {GROUP: design.group_names, CONDITION: design.conditions, SESSION: design.sessions}
    return [name for name, names in levels.items() if len(names) > 1]


MODEL = Anova()
