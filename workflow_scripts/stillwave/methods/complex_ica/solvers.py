"""Two ways to the likelihood's maximum: the published natural gradient, and L-BFGS."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import ComplexArray, FloatArray
from stillwave.methods.complex_ica.likelihood import Point, evaluate

LEARNING_RATE = 0.5
MEMORY = 7
MIN_CURVATURE = 0.01
MAX_HALVINGS = 30
THINNING = 6
FRAMES_PER_WEIGHT = 3
ROUGH = 2e-3  # A fit to thinned frames need not be closer than their sampling error.

# A past step, the change of gradient that it caused, and their inner product.
Update = tuple[ComplexArray, ComplexArray, float]


@dataclass(frozen=True)
class Solution:
    """`converged` says that no entry of the relative gradient exceeds the tolerance."""

    unmixing: ComplexArray
    steps: int
    converged: bool


def natural_gradient(
    mixtures: ComplexArray, start: ComplexArray, max_steps: int, tolerance: float
) -> Solution:
    """Equation 6: W grows by a multiple of (I − ⟨v uᴴ⟩) W. A real `start` stays real."""
    point = evaluate(start, mixtures, curved=False)
    steps = 0
    while steps < max_steps and point.steepness > tolerance:
        # While the activations are far too large, so is the gradient.
        rate = LEARNING_RATE / max(1.0, float(np.linalg.norm(point.gradient, 2)))
        if (moved := _descend(point, -rate * point.gradient, mixtures, curved=False)) is None:
            break
        point = moved[0]
        steps += 1
    return Solution(point.unmixing, steps, point.steepness <= tolerance)


def lbfgs(
    mixtures: ComplexArray, start: ComplexArray, max_steps: int, tolerance: float
) -> Solution:
    """L-BFGS, preconditioned by the Hessian that independent sources would have.

    This is Picard (Ablin, Cardoso and Gramfort 2018) for complex data. Where frames are
    plentiful, a first, rough fit uses only some of them. A real `start` stays real.
    """
    steps = 0
    if mixtures.shape[1] > THINNING * FRAMES_PER_WEIGHT * max(start.size, 200):
        rough = lbfgs(mixtures[:, ::THINNING].copy(), start, max_steps // 2, max(tolerance, ROUGH))
        start = rough.unmixing
        steps = rough.steps
    point = evaluate(start, mixtures)
    updates: deque[Update] = deque(maxlen=MEMORY)
    while steps < max_steps and point.steepness > tolerance:
        if (moved := _descend(point, _direction(point, updates), mixtures)) is None:
            if not updates:
                break
            updates.clear()
            continue
        reached, step = moved
        change = reached.gradient - point.gradient
        if (agreement := _inner(step, change)) > 0:
            updates.append((step, change, agreement))
        point = reached
        steps += 1
    return Solution(point.unmixing, steps, point.steepness <= tolerance)


def _descend(
    point: Point, step: ComplexArray, mixtures: ComplexArray, *, curved: bool = True
) -> tuple[Point, ComplexArray] | None:
    """Halve the step until the loss does not rise by more than its rounding error."""
    rounding = len(step) * float(np.finfo(mixtures.dtype).eps)
    for _ in range(MAX_HALVINGS):
        reached = evaluate(point.unmixing + step @ point.unmixing, mixtures, curved=curved)
        if reached.loss < point.loss + rounding:
            return reached, step
        step = step / 2
    return None


def _direction(point: Point, updates: Sequence[Update]) -> ComplexArray:
    """The two-loop recursion of L-BFGS."""
    direction = -point.gradient
    weights = []
    for step, change, agreement in reversed(updates):
        weights.append(_inner(step, direction) / agreement)
        direction -= weights[-1] * change
    direction = _solve_hessian(point.curvature, direction)
    for (step, change, agreement), weight in zip(updates, reversed(weights), strict=True):
        direction += (weight - _inner(change, direction) / agreement) * step
    return direction


def _solve_hessian(curvature: FloatArray, target: ComplexArray) -> ComplexArray:
    """Solve h[i, j] E[i, j] + conj(E[j, i]) = target[i, j], each pair made positive definite."""
    lowest = (curvature + curvature.T - np.hypot(curvature - curvature.T, 2)) / 2
    lifted = curvature + np.maximum(MIN_CURVATURE - lowest, 0)
    solved = (lifted.T * target - target.conj().T) / (lifted * lifted.T - 1)
    np.fill_diagonal(solved, target.diagonal().real / (curvature.diagonal() + 1))
    return np.asarray(solved)


def _inner(first: ComplexArray, second: ComplexArray) -> float:
    return float(np.vdot(first, second).real)
