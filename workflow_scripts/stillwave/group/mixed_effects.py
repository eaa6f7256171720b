"""A linear mixed model with a random intercept for each participant, tested as in R's lmerTest.

Throughout, `ratio` is the variance of the intercepts over the residual variance. The formulas for
the degrees of freedom are those of Kuznetsova, Brockhoff and Christensen (2017), Journal of
Statistical Software 82(13), with exact derivatives.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg, optimize, stats
from statsmodels.regression.linear_model import OLS
from statsmodels.regression.mixed_linear_model import MixedLM, MixedLMParams
from statsmodels.tools.sm_exceptions import ConvergenceWarning

from stillwave.arrays import FloatArray, IntArray
from stillwave.group.inference import MIN_SUBJECTS, varies

MIN_FREEDOM = 2  # Both between and within participants.
MIN_RESIDUAL_SD = 1e-6  # Relative to the values' SD. Below it, MixedLM's sums lose their digits.
MIN_RATIO = 1e-6  # Any less counts as 0, where MixedLM cannot fit.
RANK_TOLERANCE = 1e-7  # For columns of about unit size.
LOG_RATIOS = np.arange(np.log(MIN_RATIO), 36)  # Up to beyond what MIN_RESIDUAL_SD allows.


class CannotFit(Exception):
    """The data do not determine the model. The text is the reason, to follow "Not tested: "."""


@dataclass(frozen=True)
class TermTest:
    """A type III F test. `estimate` and `standard_error` are NaN unless `df` is 1.

    The estimate is a slope, or the first category minus the second, or for an interaction the
    difference of such differences.
    """

    f: float
    df: int
    df_error: float
    p: float
    estimate: float
    standard_error: float


@dataclass(frozen=True)
class _Strata:
    """The design matrix, with the values as last column, split between and within participants."""

    counts: IntArray  # (subjects,)
    means: FloatArray  # (subjects, columns)
    within: FloatArray  # R of the QR decomposition of the deviations from those means

    @property
    def residual_df(self) -> int:
        return int(self.counts.sum()) - (self.means.shape[1] - 1)

    def weights(self, ratio: float) -> FloatArray:
        """The precision of each participant's mean, relative to that of one residual."""
        return self.counts / (1 + self.counts * ratio)

    def whitened(self, ratio: float) -> FloatArray:
        """R of the QR decomposition for generalised least squares: (columns, columns)."""
        between = np.sqrt(self.weights(ratio))[:, None] * self.means
        return _triangle(np.vstack([self.within, between]))

    def deviance(self, ratio: float) -> float:
        """Minus twice the profiled REML log-likelihood, up to a constant."""
        logs = 2 * np.log(np.abs(np.diag(self.whitened(ratio))))
        determinants = np.log1p(self.counts * ratio).sum() + logs[:-1].sum()
        return float(determinants + self.residual_df * logs[-1])


@dataclass(frozen=True)
class _Fit:
    coefficients: FloatArray
    residual_variance: float
    ratio: float


def mixed_model_tests(
    values: FloatArray,
    subjects: Sequence[str],
    predictors: pd.DataFrame,
    terms: Sequence[tuple[str, ...]],
) -> dict[tuple[str, ...], TermTest]:
    """Fit the model by REML, and test each term with Satterthwaite's degrees of freedom.

    Parameters
    ----------
    values
        (observations,), without NaN. Estimates are in their unit, and slopes per predictor's unit.
    subjects
        The participant of each observation.
    predictors
        A row for each observation. Numbers are centred, and Categoricals coded to sum to zero.
    terms
        The columns of `predictors` in each term. An interaction needs its lower-order terms.

    Returns
    -------
    dict
        The test of each term. If the intercepts' variance is estimated as 0, these are the tests
        of ordinary least squares, as in lmerTest.

    Raises
    ------
    CannotFit
        If these observations do not determine the model.

    Examples
    --------
    >>> predictors = pd.DataFrame({"condition": pd.Categorical(["a", "b"] * 3)})
    >>> values = np.array([2.0, 1.0, 7.0, 5.0, 12.0, 9.0])
    >>> test = mixed_model_tests(values, list("xxyyzz"), predictors, [("condition",)])["condition",]
    >>> round(test.estimate, 3), round(test.f, 3), round(test.df_error, 3)
    (2.0, 12.0, 2.0)
    """
    subject_numbers = np.unique(np.asarray(subjects), return_inverse=True)[1]
    _check_observations(values, subject_numbers)
    blocks = [_term_columns(predictors, term) for term in terms]
    design = np.column_stack([np.ones(len(values)), *blocks])
    column_terms = np.repeat(np.arange(len(terms)), [block.shape[1] for block in blocks])
    _check_rank(design, [terms[number] for number in column_terms.tolist()])

    standardised = (values - values.mean()) / values.std()
    strata = _strata(np.column_stack([design, standardised]), subject_numbers)
    _check_strata(strata)
    fit = _fit(standardised, design, subject_numbers, _best_ratio(strata))

    tests = {}
    for number, term in enumerate(terms):
        columns = 1 + np.flatnonzero(column_terms == number)
        unit = values.std() / _term_scale(predictors, term)
        tests[term] = _term_test(strata, fit, columns, unit)
    return tests


def _term_columns(predictors: pd.DataFrame, term: tuple[str, ...]) -> FloatArray:
    """Every product of one column of each of the term's predictors."""
    columns = np.ones((len(predictors), 1))
    for name in term:
        products = _coded(predictors[name])[:, :, None] * columns[:, None, :]
        columns = products.reshape(len(predictors), -1)
    return columns


def _coded(predictor: pd.Series) -> FloatArray:
    """Numbers as z-scores. For categories, each coefficient is the first minus one other."""
    if not isinstance(predictor.dtype, pd.CategoricalDtype):
        numbers = predictor.to_numpy(float)
        if not varies(numbers):
            raise CannotFit(f"{predictor.name} does not vary")
        return ((numbers - numbers.mean()) / numbers.std())[:, None]
    used, codes = np.unique(predictor.array.codes, return_inverse=True)
    if len(used) < 2:
        raise CannotFit(f'{predictor.name} has only one level with data, "{predictor.iloc[0]}"')
    return 1 / len(used) - np.eye(len(used))[codes, 1:]


def _term_scale(predictors: pd.DataFrame, term: tuple[str, ...]) -> float:
    """What `_coded` divided the term's columns by."""
    numeric = [name for name in term if not isinstance(predictors[name].dtype, pd.CategoricalDtype)]
    return float(np.prod([predictors[name].to_numpy(float).std() for name in numeric]))


def _triangle(columns: FloatArray) -> FloatArray:
    """R of the QR decomposition: the same cross-products, without the rounding of forming them."""
    return np.asarray(np.linalg.qr(columns, mode="r"))


def _strata(columns: FloatArray, subject_numbers: IntArray) -> _Strata:
    counts = np.bincount(subject_numbers)
    sums = np.column_stack([np.bincount(subject_numbers, column) for column in columns.T])
    means = sums / counts[:, None]
    return _Strata(counts, means, _triangle(columns - means[subject_numbers]))


def _check_observations(values: FloatArray, subject_numbers: IntArray) -> None:
    counts = np.bincount(subject_numbers)
    if len(counts) < MIN_SUBJECTS:
        raise CannotFit(f"fewer than {MIN_SUBJECTS} participants")
    if counts.max() == 1:
        raise CannotFit(
            "each participant has only one value, and a mixed model needs repeated measures"
        )
    if not varies(values):
        raise CannotFit("the feature does not vary")


def _check_rank(design: FloatArray, column_terms: Sequence[tuple[str, ...]]) -> None:
    """`column_terms` has the term of each column after the intercept."""
    if len(design) <= design.shape[1]:
        raise CannotFit("too few values for so many terms")
    independent_parts = np.abs(np.diag(_triangle(design)))
    for term, size in zip(column_terms, independent_parts[1:], strict=True):
        if size < RANK_TOLERANCE:
            raise CannotFit(
                f"the effect of {' × '.join(term)} cannot be separated from the other terms, "
                "because they are confounded or a combination of levels has no data"
            )


def _check_strata(strata: _Strata) -> None:
    """Each of the two variances must have something left to be estimated from."""
    directions, sizes, _ = np.linalg.svd(strata.within[:, :-1])
    within_rank = np.count_nonzero(sizes > RANK_TOLERANCE)
    within_df = strata.counts.sum() - len(strata.counts) - within_rank
    if strata.residual_df - within_df < MIN_FREEDOM:
        raise CannotFit("too few participants for so many terms")
    if within_df < MIN_FREEDOM:
        raise CannotFit("too few repeated values for so many terms")
    residuals = directions[:, within_rank:].T @ strata.within[:, -1]
    if np.sqrt(residuals @ residuals / within_df) < MIN_RESIDUAL_SD:
        raise CannotFit("the model leaves no residual variance within participants")


def _best_ratio(strata: _Strata) -> float:
    """The REML estimate. The search starts on a grid, as the likelihood can have two peaks."""

    def deviance(log_ratio: float) -> float:
        return strata.deviance(np.exp(log_ratio))

    nearest = min(LOG_RATIOS.tolist(), key=deviance)
    best = optimize.minimize_scalar(
        deviance, bounds=(nearest - 1, nearest + 1), method="bounded", options={"xatol": 1e-7}
    )
    ratio = float(np.exp(best.x))
    return ratio if ratio > MIN_RATIO else 0.0


def _fit(values: FloatArray, design: FloatArray, subject_numbers: IntArray, ratio: float) -> _Fit:
    """From its own start, MixedLM is slow and can stop short. So it starts at the optimum."""
    if ratio == 0:
        ordinary = OLS(values, design).fit()
        return _Fit(ordinary.params, ordinary.scale, 0.0)
    start = MixedLMParams.from_components(np.zeros(design.shape[1]), cov_re=np.array([[ratio]]))
    with warnings.catch_warnings():
        # It says this of every variance below 0.01, however well that is determined.
        warnings.filterwarnings("ignore", "The MLE may be on the boundary", ConvergenceWarning)
        mixed = MixedLM(values, design, subject_numbers).fit(start, reml=True)
    return _Fit(mixed.fe_params, mixed.scale, mixed.cov_re_unscaled[0, 0])


def _term_test(strata: _Strata, fit: _Fit, columns: IntArray, unit: float) -> TermTest:
    """F is the mean of t squared over uncorrelated contrasts of the term's coefficients."""
    # MixedLM's own covariance also inverts the variances' part of the Hessian, unlike lme4's.
    root = linalg.inv(strata.whitened(fit.ratio)[:-1, :-1])
    covariance = fit.residual_variance * root[columns] @ root[columns].T
    variances, rotation = np.linalg.eigh(covariance)
    estimates = rotation.T @ fit.coefficients[columns]
    f = float(np.mean(estimates**2 / variances))
    df_error = _combined_df(_satterthwaite_df(strata, fit, root, rotation.T @ root[columns]))
    p = float(stats.f.sf(f, len(columns), df_error))
    if len(columns) > 1:
        return TermTest(f, len(columns), df_error, p, np.nan, np.nan)
    estimate = float(unit * fit.coefficients[columns[0]])
    return TermTest(f, 1, df_error, p, estimate, float(unit * np.sqrt(variances[0])))


def _satterthwaite_df(
    strata: _Strata, fit: _Fit, root: FloatArray, contrasts: FloatArray
) -> FloatArray:
    """For each contrast, 2 over the variance of the logarithm of its estimated variance.

    `root` makes the whitened design orthonormal, and `contrasts` are rows in that basis.
    """
    if fit.ratio == 0:
        return np.full(len(contrasts), float(strata.residual_df))
    weights = strata.weights(fit.ratio)
    mean_residuals = strata.means[:, -1] - strata.means[:, :-1] @ fit.coefficients
    scores = weights * mean_residuals / np.sqrt(fit.residual_variance)
    loadings = weights[:, None] * (strata.means[:, :-1] @ root)
    # Z'PZ, where Z marks the participants and P is REML's projection.
    projection = np.diag(weights) - loadings @ loadings.T

    # Derivatives by the ratio, along the profile: the residual variance follows its optimum.
    residual_slope = -(scores @ scores) / strata.residual_df
    curvature = 2 * scores @ projection @ scores - np.sum(projection**2)
    curvature -= strata.residual_df * residual_slope**2
    contrast_slopes = np.sum((contrasts @ loadings.T) ** 2, axis=1) / np.sum(contrasts**2, axis=1)
    return 1 / (1 / strata.residual_df + (contrast_slopes + residual_slope) ** 2 / curvature)


def _combined_df(dfs: FloatArray) -> float:
    """Those of the F distribution whose mean is that of the contrasts' t squared."""
    if np.allclose(dfs, dfs[0], rtol=1e-6):
        return float(dfs.mean())
    if dfs.min() <= 2:
        return 2.0
    expected = np.mean(dfs / (dfs - 2))
    return float(2 * expected / (expected - 1))
