"""Tests by least squares: whether a difference remains after adjusting for covariates.

An adjusted effect size is in the unadjusted standard deviation, so that it compares with others.
"""

from dataclasses import replace

import numpy as np
from scipy import linalg
from statsmodels.regression.linear_model import OLS

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.group.effect_sizes import hedges_correction
from stillwave.group.inference import MIN_SUBJECTS, ROUNDING, pooled_deviation, varies
from stillwave.group.outcome import Outcome
from stillwave.group.serial import serial_error

MIN_FREEDOM = 2
MAX_DRIFT_DEGREE = 3


def adjusted_mean(
    changes: FloatArray, confounds: FloatArray, *, is_series: bool = False
) -> Outcome:
    """Regress the `changes` on those of the (units, confounds), and test the intercept."""
    described = Outcome(len(changes))
    others = _independent(confounds)
    terms = np.c_[np.ones(len(changes)), others]
    if len(changes) < max(terms.shape[1] + MIN_FREEDOM, MIN_SUBJECTS):
        return described.untested("too few values to adjust for the confounds")
    if _independent(terms).shape[1] < terms.shape[1]:
        return described.untested("a confound changes by the same amount in every pair")
    if not _leaves_residuals(changes, terms):
        return described.untested("the feature does not vary, or the confounds explain all of it")
    fit = OLS(changes, terms).fit()
    error, df = serial_error(changes, terms) if is_series else (fit.bse[0], fit.df_resid)
    tested = replace(described, estimate=fit.params[0]).with_t(error, df)
    return tested.with_effect(changes.std(ddof=1), error, df)


def alone_in_a_category(covariates: FloatArray) -> BoolArray:
    """Such a participant says nothing about the groups, and would make HC3 divide by 0."""
    return np.asarray((_with_intercept(covariates) ** 2).sum(axis=1) > 1 - ROUNDING)


def adjusted_difference(
    values: FloatArray, covariates: FloatArray, in_first: BoolArray, *, equal_var: bool = False
) -> Outcome:
    """First group minus second, adjusted for (units, covariates). HC3 unless `equal_var`."""
    first, second = values[in_first], values[~in_first]
    described = Outcome(len(values)).describing(first, second)
    if min(len(first), len(second)) < MIN_SUBJECTS:
        return described.untested(f"fewer than {MIN_SUBJECTS} participants in a group")
    terms = np.c_[in_first, _with_intercept(covariates)]
    if obstacle := _obstacle(values, terms):
        return described.untested(obstacle)
    fit = OLS(values, terms).fit(cov_type="nonrobust" if equal_var else "HC3")
    error = fit.bse[0]
    df = fit.df_resid
    tested = replace(described, estimate=fit.params[0]).with_t(error, df)
    return tested.with_effect(pooled_deviation(first, second), error, df, hedges_correction(df))


def adjusted_anova(values: FloatArray, covariates: FloatArray, groups: IntArray) -> Outcome:
    """Whether any groups differ after adjusting for covariates, by Wald's test with HC3 errors.

    The estimate is the range of the adjusted means.
    """
    described = Outcome(len(values))
    labels = np.unique(groups)
    if len(labels) < 2:
        return described.untested(
            f"fewer than two groups have at least {MIN_SUBJECTS} participants"
        )
    terms = np.c_[groups[:, None] == labels[1:], _with_intercept(covariates)]
    if obstacle := _obstacle(values, terms):
        return described.untested(obstacle)
    fit = OLS(values, terms).fit(cov_type="HC3")
    count = len(labels) - 1
    differences = fit.params[:count]
    f = differences @ np.linalg.solve(fit.cov_params()[:count, :count], differences) / count
    return replace(described, estimate=np.ptp([0, *differences])).with_f(f, count, fit.df_resid)


def trend(values: FloatArray, times: FloatArray) -> Outcome:
    """The slope of one participant's sessions, which are in order. Its unit is the residual SD."""
    described = Outcome(len(values))
    if len(values) < 2 + MIN_FREEDOM:
        return described.untested(f"fewer than {2 + MIN_FREEDOM} sessions")
    terms = np.c_[times, np.ones(len(times))]
    if not (varies(times) and _leaves_residuals(values, terms)):
        return described.untested("the feature or the date does not vary")
    fit = OLS(values, terms).fit()
    error, df = serial_error(values, terms)
    tested = replace(described, estimate=fit.params[0]).with_t(error, df)
    outcome = tested.with_effect(np.sqrt(fit.mse_resid), error, df)
    return replace(outcome, bayes_factor=np.nan)  # Its prior would depend on the unit of time.


def own_slope(
    values: FloatArray, predictor: FloatArray, levels: FloatArray, time: FloatArray | None = None
) -> float:
    """One participant's slope, or NaN if the data do not determine it.

    It is adjusted for the columns `levels` (the sessions' intercepts), and for a polynomial in
    `time` of the highest degree from 1 to 3 that the number of values allows.
    """
    known = np.isfinite(values + predictor)
    values, predictor = values[known], predictor[known]
    basis = _independent(levels[known])
    if time is not None and known.any():
        degree = np.clip(len(values) - basis.shape[1] - MIN_FREEDOM, 1, MAX_DRIFT_DEGREE)
        centred = time[known] - time[known].mean()
        basis = _independent(np.c_[basis, centred[:, None] ** np.arange(1, degree + 1)])
    if len(values) < basis.shape[1] + MIN_FREEDOM:
        return np.nan
    rest = predictor - basis @ (basis.T @ predictor)
    if not varies(predictor) or np.ptp(rest) < 1e-6 * np.ptp(predictor):
        return np.nan
    # Taking one value off first leaves a feature that never changes with a slope of exactly 0.
    return float(rest @ (values - values[0]) / (rest @ rest))


def _obstacle(values: FloatArray, terms: FloatArray) -> str | None:
    """Why groups cannot be compared with these terms."""
    if len(values) < terms.shape[1] + MIN_FREEDOM:
        return "too few participants for so many covariates"
    basis = _independent(terms)
    if basis.shape[1] < terms.shape[1] or (basis**2).sum(axis=1).max() > 1 - ROUNDING:
        return "the effect of group cannot be separated from the covariates"
    if not _leaves_residuals(values, terms):
        return "the feature does not vary within the groups"
    return None


def _leaves_residuals(values: FloatArray, terms: FloatArray) -> bool:
    basis = _independent(terms)
    return varies(values - basis @ (basis.T @ values) + values.mean())


def _with_intercept(covariates: FloatArray) -> FloatArray:
    if not len(covariates):
        return np.empty((0, 1))
    return _independent(np.c_[np.ones(len(covariates)), covariates - covariates.mean(axis=0)])


def _independent(columns: FloatArray) -> FloatArray:
    """Orthonormal columns that span the same. A row's sum of squares is its leverage."""
    sizes = np.linalg.norm(columns, axis=0)
    columns = columns[:, sizes > ROUNDING] / sizes[sizes > ROUNDING]
    return np.asarray(linalg.orth(columns, rcond=ROUNDING)) if columns.size else columns
