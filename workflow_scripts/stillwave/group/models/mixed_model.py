"""The linear mixed model of `statistics.model`, which uses whatever cells a participant has."""

from collections import Counter
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import special

from stillwave.drawing.findings import apa_p
from stillwave.drawing.prose import listing, quoted
from stillwave.group.design import Comparison, Design
from stillwave.group.feature import Feature
from stillwave.group.mixed_effects import CannotFit, mixed_model_tests
from stillwave.group.models.anova import CONDITION, GROUP, SESSION, Anova
from stillwave.group.outcome import Outcome
from stillwave.group.phrases import title_words
from stillwave.results.significance import UPPER_QUANTILE
from stillwave.study.covariates import Covariates

ONE_VARIANCE = (
    "Warning: the model has no random slopes, so this p can be wrong, and is often too small, "
    "if participants differ in their effect of condition or session."
)


class MixedModel(Anova):
    name = "mixed_model"
    title = "the mixed model"
    order = 61
    needs = "`statistics.model`"
    references = (
        "Kuznetsova A, Brockhoff PB, Christensen RHB (2017). lmerTest package: tests in linear "
        "mixed effects models. Journal of Statistical Software 82(13):1.",
    )

    def comparisons(self, design: Design) -> list[Comparison]:
        return [Comparison.of_factors(factors) for factors in design.model_terms]

    def run(self, feature: Feature, comparison: Comparison) -> Outcome:
        return _fitted(feature)[comparison.factors]

    def participant_columns(self, design: Design) -> Covariates:
        return design.model_columns

    def methods_text(self, design: Design) -> str:
        terms = listing(" × ".join(map(quoted, factors)) for factors in design.model_terms)
        return (
            f"A linear mixed model had the fixed effects {terms}, and a random intercept for each "
            "participant. It was fitted by REML to all available design cells. Each term had a "
            "type III F test with Satterthwaite's degrees of freedom (Kuznetsova et al., 2017)."
        )

    def caption(self, comparison: Comparison, design: Design) -> str:
        return f"{title_words(comparison)} (mixed model)"


@lru_cache(maxsize=1)
def _fitted(feature: Feature) -> dict[tuple[str, ...], Outcome]:
    """One fit serves all of a feature's terms."""
    design, subjects = feature.design, feature.design.units
    values = np.concatenate(list(feature.cells.values()))
    owners = np.tile(subjects, len(feature.cells))
    predictors = _predictors(feature)
    known = np.isfinite(values) & predictors.notna().all(axis=1).to_numpy()
    values, owners, predictors = values[known], owners[known].tolist(), predictors[known]
    used = set(owners)
    excluded = [subject for subject in subjects if subject not in used]
    described = Outcome(len(used), used=sorted(used), excluded=excluded)
    try:
        tests = mixed_model_tests(values, owners, predictors, design.model_terms)
    except CannotFit as reason:
        return dict.fromkeys(design.model_terms, described.untested(str(reason)))
    outcomes = {}
    for factors, test in tests.items():
        outcome = described.with_f(test.f, test.df, test.df_error)
        if np.isfinite(test.estimate):
            margin = test.standard_error * special.stdtrit(test.df_error, UPPER_QUANTILE)
            low, high = test.estimate - margin, test.estimate + margin
            outcome = replace(outcome, estimate=test.estimate, ci_low=low, ci_high=high)
            outcome = outcome.noting(_direction(predictors[list(factors)]))
        if max(Counter(owners).values()) > 2 and {CONDITION, SESSION} & set(factors):
            outcome = outcome.noting(_caution(feature, factors))
        outcomes[factors] = outcome
    return outcomes


def _caution(feature: Feature, factors: tuple[str, ...]) -> str:
    """With the ANOVA's p, which has an error term of its own for each effect."""
    if not set(factors) <= {GROUP, CONDITION, SESSION}:
        return ONE_VARIANCE
    anova = Anova().run(feature, Comparison.of_factors(factors))
    if not anova.is_tested:
        return ONE_VARIANCE
    return f"{ONE_VARIANCE} The ANOVA of the {anova.n} with complete data gives {apa_p(anova.p)}."


def _predictors(feature: Feature) -> pd.DataFrame:
    """A row for each cell and subject. Baselines and earlier sessions are subtracted."""
    design = feature.design
    cells = [(*cell, subject) for cell in feature.cells for subject in design.units]
    sessions, conditions, subjects = zip(*cells, strict=True)
    columns = {
        CONDITION: pd.Categorical(conditions, _first_to_second(design)),
        SESSION: pd.Categorical(sessions, list(dict.fromkeys(sessions))[::-1]),
    }
    for name, by_subject in ({GROUP: design.groups} | design.model_columns).items():
        cells_of_column = [by_subject.get(subject) for subject in subjects]
        if any(isinstance(value, str) for value in cells_of_column):
            columns[name] = pd.Categorical(cells_of_column)
        else:
            columns[name] = np.array(cells_of_column, float)
    named = {name for factors in design.model_terms for name in factors}
    return pd.DataFrame({name: column for name, column in columns.items() if name in named})


def _first_to_second(design: Design) -> list[str]:
    """The conditions, with the first contrast's in its order."""
    in_contrasts = [name for pair in design.contrasts for name in pair]
    return list(dict.fromkeys([*in_contrasts, *design.conditions]))


def _direction(predictors: pd.DataFrame) -> str:
    parts = []
    for name, column in predictors.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            parts.append(" minus ".join(column.cat.remove_unused_categories().cat.categories))
        else:
            parts.append(f"the slope on {name}")
    return f"The estimate is {', in '.join(reversed(parts))}."


MODEL = MixedModel()
