"""The loss that infomax minimises, for real or circular complex sources, and its derivatives.

For u = W x the loss is Σ⟨G(|u|)⟩ − log|det W|, with G(r) = 2 log cosh(r/2). Derivatives are
relative: they are taken in E, for a step from W to (I + E) W.
"""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import VALUES_IN_CACHE, ComplexArray, FloatArray

TINY = 1e-12


@dataclass(frozen=True)
class Point:
    """`gradient` is ⟨v uᴴ⟩ − I, and `curvature[i, j]` the second derivative in E[i, j]."""

    unmixing: ComplexArray
    loss: float
    gradient: ComplexArray
    curvature: FloatArray

    @property
    def steepness(self) -> float:
        return float(np.abs(self.gradient).max())


def evaluate(unmixing: ComplexArray, mixtures: ComplexArray, *, curved: bool = True) -> Point:
    """The loss on (dimensions, frames). A real `unmixing` gets a real gradient (equation 11)."""
    size, frames = mixtures.shape
    # Real weights treat real and imaginary parts alike, side by side, in half the operations.
    kind = mixtures.dtype if np.iscomplexobj(unmixing) else mixtures.real.dtype
    weights = unmixing.astype(kind)
    cost = 0.0
    products = np.zeros_like(unmixing)
    curvature = np.zeros((size, size))
    step = VALUES_IN_CACHE // size
    for first in range(0, frames, step):
        u = (weights @ mixtures[:, first : first + step].view(kind)).view(mixtures.dtype)
        r = np.abs(u)
        r += TINY
        slope = np.tanh(r / 2)
        gain = slope / r  # v = gain × u: equations 8 and 10, with the sign that gives infomax.
        cost += (r - 2 * np.log(1 + slope)).sum(axis=1).sum(dtype=float)
        products += (gain * u).view(kind) @ u.view(kind).conj().T
        if curved:
            radial = (1 - slope * slope) / 2
            # Another circular source pushes u along its radius and across it equally often.
            mean = (radial + gain) / 2 if np.iscomplexobj(u) else radial
            r *= r
            batch = mean @ r.T
            np.fill_diagonal(batch, np.vecdot(radial, r))
            curvature += batch
    return Point(
        unmixing,
        cost / frames - np.linalg.slogdet(unmixing).logabsdet,
        products / frames - np.eye(size),
        curvature / frames,
    )
