"""Standard errors for one participant's sessions, whose errors may be serially correlated.

A short series says little about its lag-1 correlation ρ, and one estimate of it gives too many
false positives. So we average over ρ (Zellner and Tiao, 1964, JASA 59:763), weighted by its REML
likelihood (Harville, 1974, Biometrika 61:383). The effective degrees of freedom are
Satterthwaite's. This combination is Stillwave's own, chosen among several on simulated null series.
"""

import numpy as np
from scipy import signal, special

from stillwave.arrays import FloatArray

CORRELATIONS = (np.arange(50) + 0.5) / 50  # Equal steps over [0, 1).


def serial_error(values: FloatArray, terms: FloatArray) -> tuple[float, float]:
    """The standard error and df of the first least-squares coefficient, under AR(1) errors.

    Parameters
    ----------
    values
        (sessions,), in time order. Consecutive sessions correlate equally, whatever their interval.
    terms
        (sessions, columns), of full rank and with at least two more rows than columns.

    Examples
    --------
    >>> np.round(serial_error(np.array([1.0, 3, 2, 5, 4, 6]), np.ones((6, 1))), 2).tolist()
    [1.77, 3.63]
    """
    errors, dfs = serial_errors(values[:, None], terms)
    return float(errors[0]), float(dfs[0])


def serial_errors(series: FloatArray, terms: FloatArray) -> tuple[FloatArray, FloatArray]:
    """`serial_error` for every column of (sessions, series) at once."""
    basis, triangle = np.linalg.qr(terms)
    residual_df = len(terms) - terms.shape[1]
    residuals = _whitened(series - basis @ (basis.T @ series))
    white_basis, white_triangle = np.linalg.qr(_whitened(basis))
    residuals -= white_basis @ (white_basis.mT @ residuals)
    # The floor keeps the logarithm finite for a perfect fit.
    squares = np.maximum(np.sum(residuals**2, axis=1), np.finfo(float).tiny)
    log_variances = np.log(squares / residual_df)
    log_determinants = (len(terms) - 1) * np.log(1 - CORRELATIONS**2)
    log_determinants += 2 * np.linalg.slogdet(white_triangle).logabsdet
    deviances = log_determinants[:, None] + residual_df * log_variances
    weights = special.softmax(-deviances / 2, axis=0)

    inflations, dfs = _sandwich(basis, np.linalg.inv(triangle)[0])
    log_errors = (log_variances + np.log(inflations)[:, None]) / 2
    return np.exp(np.sum(weights * log_errors, axis=0)), dfs @ weights


def _whitened(columns: FloatArray) -> FloatArray:
    """The Prais-Winsten transform at every ρ: (correlations, sessions, columns)."""
    rho = CORRELATIONS[:, None, None]
    innovations = (columns[1:] - rho * columns[:-1]) / np.sqrt(1 - rho**2)
    return np.insert(innovations, 0, columns[0], axis=1)


def _sandwich(basis: FloatArray, contrast: FloatArray) -> tuple[FloatArray, FloatArray]:
    """At every ρ, the contrast's variance for errors of variance 1, and tr(MR)² / tr(MRMR).

    R is the errors' correlation matrix, and M gives the residuals from the orthonormal `basis`.
    """
    lags = np.abs(np.arange(1 - len(basis), len(basis)))
    by_lag = CORRELATIONS[:, None] ** lags
    correlated = signal.fftconvolve(by_lag[:, :, None], basis[None], mode="valid", axes=1)
    covariances = basis.T @ correlated
    trace = len(basis) - np.linalg.trace(covariances)
    square_trace = by_lag**2 @ (len(basis) - lags)
    square_trace += np.sum(covariances**2, axis=(1, 2)) - 2 * np.sum(correlated**2, axis=(1, 2))
    return covariances @ contrast @ contrast, trace**2 / square_trace
