"""AR(1) models of many windows at once, and their modes (van Engen 2022, equations 3-2, 3-3)."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import BoolArray, FloatArray

# In filtered single-precision data, a lost dimension keeps up to 1e-13 of a window's variance.
MIN_VARIANCE_PROPORTION = 1e-11


@dataclass(frozen=True)
class Modes:
    """Each window's oscillating modes, fastest first, and then NaN.

    `magnitude` and `frequency` (Hz) are (windows, modes). `weights` is (windows, modes,
    channels): the moduli of each eigenvector, divided by the largest. `fitted` is false for a
    window whose fit was singular.
    """

    magnitude: FloatArray
    frequency: FloatArray
    weights: FloatArray
    fitted: BoolArray


def transition_matrices(
    windows: FloatArray, *, min_share: float = MIN_VARIANCE_PROPORTION
) -> FloatArray:
    """Least-squares A in x(k+1) = w + A x(k), for every window at once.

    `windows` is (windows, channels, samples); the result is (windows, channels, channels).
    It is NaN for a window whose weakest dimension has less than the proportion `min_share` of
    the window's variance.
    """
    before = _centred(windows[..., :-1])
    covariance = before @ before.mT
    variances = np.linalg.eigvalsh(covariance)
    regular = variances[:, 0] > min_share * variances.sum(axis=1)
    covariance[~regular] = np.eye(windows.shape[1])
    matrices = np.linalg.solve(covariance, before @ windows[..., 1:].mT).mT
    matrices[~regular] = np.nan
    return np.asarray(matrices)


def residuals(windows: FloatArray, matrices: FloatArray) -> FloatArray:
    """x(k+1) − w − A x(k), as (windows, channels, samples − 1)."""
    return np.asarray(_centred(windows[..., 1:]) - matrices @ _centred(windows[..., :-1]))


def _centred(series: FloatArray) -> FloatArray:
    return np.asarray(series - series.mean(axis=-1, keepdims=True, dtype=float))


def oscillating_modes(
    matrices: FloatArray, rate: float, *, min_magnitude: float = 0, axes: FloatArray | None = None
) -> Modes:
    """One mode for each conjugate pair of eigenvalues whose modulus is at least `min_magnitude`.

    If the matrices were fitted in a subspace, its (channels, dimensions) `axes` take the
    eigenvectors back to the channels.
    """
    fitted = np.isfinite(matrices[:, 0, 0])
    values, vectors = np.linalg.eig(np.where(fitted[:, None, None], matrices, 0))
    magnitude = np.abs(values)
    kept = (values.imag > 0) & (magnitude >= min_magnitude)
    frequency = np.where(kept, np.angle(values) * rate / (2 * np.pi), np.nan)
    window = np.arange(len(values))[:, None]
    order = np.argsort(-frequency, axis=1)[:, : values.shape[1] // 2]
    vectors = vectors.mT[window, order].astype(np.complex64)
    moduli = np.abs(vectors if axes is None else vectors @ axes.T.astype(np.float32))
    present = np.where(kept[window, order], np.float32(1), np.nan)
    weights = moduli * (present / moduli.max(axis=2))[..., None]
    return Modes(magnitude[window, order] * present, frequency[window, order], weights, fitted)
