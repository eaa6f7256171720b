"""Maximum-likelihood ICA of one band's short-time spectra, or of real signals."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from stillwave.arrays import ComplexArray, FloatArray
from stillwave.methods.complex_ica.solvers import lbfgs, natural_gradient
from stillwave.signals.rank import covariance, principal_axes

MIN_VARIANCE = 1e-10  # Of the largest. A weaker dimension holds only rounding error.


@dataclass(frozen=True)
class Components:
    """`mixing` is (channels, components), and `unmixing` (components, channels)."""

    mixing: ComplexArray
    unmixing: ComplexArray
    steps: int
    converged: bool


def complex_ica(
    mixtures: ComplexArray,
    *,
    components: int | None = None,
    real_maps: bool = False,
    solver: Literal["lbfgs", "natural_gradient"] = "lbfgs",
    start: ComplexArray | None = None,
    max_steps: int = 1000,
    tolerance: float = 1e-4,
) -> Components:
    """Decompose one frequency band, as in Anemüller, Sejnowski and Makeig (2003).

    The data is first reduced along real principal axes, so a fit with `real_maps` is a special
    case of one without. Real data gives ordinary infomax.

    Parameters
    ----------
    mixtures : (channels, frames) array
        Short-time Fourier coefficients with zero mean, in any unit.
    components : int, optional
        The largest number of components. The data's rank also limits it.
    real_maps : bool
        Constrain the maps to be real.
    solver : {"lbfgs", "natural_gradient"}
        By default `lbfgs` starts from sphered data, and `natural_gradient` from the identity.
    start : (components, channels) array, optional
        The `unmixing` of an earlier fit in the same space, to start from.
    max_steps : int
        The largest number of iterations.
    tolerance : float
        The fit has converged when no entry of the relative gradient is larger.

    Returns
    -------
    Components
        `mixing` is in the unit of `mixtures`.

    Examples
    --------
    >>> fit = complex_ica(mixtures, components=10)
    >>> activations = fit.unmixing @ mixtures
    """
    # With real and imaginary parts side by side, this is the covariance's real part, halved.
    products = covariance(np.ascontiguousarray(mixtures).view(mixtures.real.dtype))
    variances, axes = principal_axes(products, components or len(mixtures))
    count = len(start) if start is not None else (variances > MIN_VARIANCE * variances[0]).sum()
    variances = variances[:count]
    axes = axes[:, :count]
    reduced = axes.T.astype(mixtures.dtype) @ mixtures
    free = np.iscomplexobj(mixtures) and not real_maps
    if start is not None:
        first = start @ axes
    elif solver == "lbfgs":
        first = _sphering(reduced, variances) if free else np.diag(variances**-0.5)
    else:
        first = axes if count == len(mixtures) else np.eye(count)
    solve = lbfgs if solver == "lbfgs" else natural_gradient
    solution = solve(reduced, first.astype(complex if free else float), max_steps, tolerance)
    mixing = axes @ np.linalg.inv(solution.unmixing)
    return Components(mixing, solution.unmixing @ axes.T, solution.steps, solution.converged)


def _sphering(reduced: ComplexArray, variances: FloatArray) -> ComplexArray:
    """Remove the lagged correlations that real axes leave."""
    scaling = np.diag(variances**-0.5)
    products = scaling @ (reduced @ reduced.conj().T) @ scaling / reduced.shape[1]
    sizes, axes = np.linalg.eigh(products / 2)
    return np.asarray((axes / np.sqrt(np.maximum(sizes, 1e-6))) @ axes.conj().T @ scaling)
