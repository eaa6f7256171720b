"""Whether a difference remains once the differences in some nuisances are allowed for."""

from dataclasses import replace

import numpy as np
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
    fit = OLS(values, terms).fit(cov_type="nonrobust" if in_first is None else "HC3", use_t=True)
    estimate, (low, high) = fit.params[0], fit.conf_int(LEVEL)[0]
    size = estimate / np.sqrt(fit.mse_resid)
    return Outcome(
        CONTROLLED, len(values), estimate, low, high, size, fit.tvalues[0], fit.pvalues[0]
    )
