"""Tests by least squares: whether a difference remains once something else is allowed for."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import linalg
from statsmodels.regression.linear_model import OLS

from stillwave.arrays import BoolArray, FloatArray
from stillwave.group.inference import MIN_SUBJECTS, Outcome, varies
from stillwave.results.significance import CONTROLLED, LEVEL

MIN_FREEDOM = 2


def controlled_t(
    values: FloatArray, nuisances: FloatArray, in_first: BoolArray | None = None
) -> Outcome:
    """Regress the subjects' `values` on (subjects, nuisances), and test the intercept.

    With `in_first`, test the first group's lead instead. Its standard error is then HC3, since
    Welch's test, which this checks, does not take the groups' variances to be equal either.
    """
    ones = np.ones(len(values))
    leading = [ones] if in_first is None else [in_first, ones]
    # A nuisance that is the same everywhere tells apart neither groups nor, if 0, conditions.
    telling = [n for n in nuisances.T if n.any() and (in_first is None or varies(n))]
    terms = np.column_stack([*leading, *telling])
    described = Outcome(CONTROLLED, len(values), np.nan)
    smallest = len(values) if in_first is None else min(in_first.sum(), (~in_first).sum())
    if len(values) < terms.shape[1] + MIN_FREEDOM or smallest < MIN_SUBJECTS:
        return replace(described, note="Not tested: too few subjects to allow for the levels.")
    if not varies(values):
        return replace(described, note="Not tested: the feature does not vary.")
    if np.linalg.matrix_rank(terms) == np.linalg.matrix_rank(terms[:, 1:]):
        return replace(described, note="Not tested: a level differs alike in everyone.")
    if np.linalg.matrix_rank(terms) < terms.shape[1]:
        terms = terms[:, :-1]  # The two levels move as one.
    return _first_term(described, values, terms, robust=in_first is not None)


def ancova(values: pd.Series, covariates: pd.DataFrame, in_first: BoolArray) -> Outcome:
    """The first group's lead at equal covariates, which are numbers or words. Errors are HC3."""
    described = Outcome("ancova", len(values), np.nan)
    if min(in_first.sum(), (~in_first).sum()) < MIN_SUBJECTS:
        return replace(described, note=f"Not tested: fewer than {MIN_SUBJECTS} in a group.")
    coded = pd.get_dummies(covariates.infer_objects()).to_numpy(float)
    others = _independent(np.c_[np.ones(len(values)), coded - coded.mean(axis=0)])
    # Someone alone in a category says nothing about the groups, and would make HC3 divide by 0.
    alone = (others**2).sum(axis=1) > 1 - 1e-9
    note = f"Alone in a category: {', '.join(values.index[alone])}." if alone.any() else ""
    terms, kept = np.c_[in_first[~alone], _independent(others[~alone])], values[~alone].to_numpy()
    described = replace(described, n=len(kept), note=note)
    if len(kept) < terms.shape[1] + MIN_FREEDOM:
        return replace(described, note="Not tested: too few subjects for so many covariates.")
    basis = _independent(terms)
    if basis.shape[1] < terms.shape[1] or (basis**2).sum(axis=1).max() > 1 - 1e-9:
        return replace(described, note="Not tested: the covariates tell the groups apart.")
    if not varies(kept - basis @ (basis.T @ kept) + kept.mean()):
        return replace(described, note="Not tested: the feature does not vary within the groups.")
    return _first_term(described, kept, terms, robust=True)


def trend(values: FloatArray, times: FloatArray) -> Outcome:
    """The slope of one person's sessions."""
    described = Outcome("practice_trend", len(values), np.nan)
    if len(values) < 2 + MIN_FREEDOM:
        return replace(described, note=f"Not tested: fewer than {2 + MIN_FREEDOM} sessions.")
    if not (varies(values) and varies(times)):
        return replace(described, note="Not tested: the feature or the date does not vary.")
    return _first_term(described, values, np.c_[times, np.ones(len(times))], robust=False)


def own_slope(values: FloatArray, predictor: FloatArray, allowed: FloatArray) -> float:
    """One person's slope, given the columns `allowed`. NaN if those leave nothing to go by."""
    known = np.isfinite(values + predictor)
    basis, predictor = _independent(allowed[known]), predictor[known]
    if known.sum() < basis.shape[1] + MIN_FREEDOM:
        return np.nan
    rest = predictor - basis @ (basis.T @ predictor)
    if not varies(predictor) or np.ptp(rest) < 1e-6 * np.ptp(predictor):
        return np.nan
    # Taking one value off first leaves a feature that never changes with a slope of exactly 0.
    return float(rest @ (values[known] - values[known][0]) / (rest @ rest))


def _independent(columns: FloatArray) -> FloatArray:
    """Orthonormal columns that span the same. A row's sum of squares is its leverage."""
    if not columns.size:
        return columns
    sizes = np.linalg.norm(columns, axis=0)
    return np.asarray(linalg.orth(columns[:, sizes > 1e-9] / sizes[sizes > 1e-9], rcond=1e-9))


def _first_term(
    described: Outcome, values: FloatArray, terms: FloatArray, *, robust: bool
) -> Outcome:
    fit = OLS(values, terms).fit(cov_type="HC3" if robust else "nonrobust", use_t=True)
    estimate, (low, high) = fit.params[0], fit.conf_int(LEVEL)[0]
    size = estimate / np.sqrt(fit.mse_resid)
    found = {"estimate": estimate, "ci_low": low, "ci_high": high, "effect_size": size}
    return replace(described, **found, statistic=fit.tvalues[0], p=fit.pvalues[0])
