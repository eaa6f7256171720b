"""Fourier-ICA: complex FastICA (Bingham and Hyvärinen 2000) on short-time spectra."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import VALUES_IN_CACHE, ComplexArray, FloatArray
from stillwave.signals.rank import principal_axes
from stillwave.signals.stft import power

CONTRAST_OFFSET = 0.1  # The contrast function is log(0.1 + |y|²).
MIN_VARIANCE = 1e-7
ROUGH_STEPS = 150  # Enough to compare starts.


@dataclass(frozen=True)
class FourierComponents:
    """Components in the order of their `score`, lowest (sparsest) first.

    `mixing` is (channels, components), and `sources` (components, windows, frequencies) with
    unit variance. `stability` is each component's mean |cos| with its best match in the other
    starts: 1 if it always recurs, NaN for a single start.
    """

    mixing: ComplexArray
    sources: ComplexArray
    score: FloatArray
    stability: FloatArray
    iterations: int
    converged: bool


def fourier_ica(
    spectra: ComplexArray,
    *,
    components: int = 15,
    starts: int = 8,
    seed: int = 0,
    max_iterations: int = 1000,
    tolerance: float = 1e-7,
) -> FourierComponents:
    """Decompose short-time spectra (channels, windows, frequencies).

    Of several random starts, the one whose components recur best in the others is refined.
    """
    whitened, unwhitening = whiten(spectra.reshape(len(spectra), -1), components)
    rng = np.random.default_rng(seed)
    size = (starts, len(whitened), len(whitened))
    guesses = rng.standard_normal(size) + 1j * rng.standard_normal(size)
    rough = np.array(
        [complex_fastica(whitened, guess, ROUGH_STEPS, tolerance)[0] for guess in guesses]
    )
    best = int(np.nan_to_num(recurrence(rough)).mean(axis=1).argmax())
    rotation, iterations = complex_fastica(whitened, rough[best], max_iterations, tolerance)
    rough[best] = rotation
    stability = recurrence(rough)

    sources = rotation.astype(whitened.dtype) @ whitened
    score = np.log1p(power(sources)).mean(axis=1, dtype=float)
    order = np.argsort(score)
    mixing = unwhitening @ rotation[order].conj().T
    # A component's phase is arbitrary. Make each map's largest entry real and positive.
    turn = np.sign(mixing[np.abs(mixing).argmax(axis=0), np.arange(len(order))])
    return FourierComponents(
        mixing / turn,
        (sources[order] * turn[:, None].astype(sources.dtype)).reshape(-1, *spectra.shape[1:]),
        score[order],
        stability[best, order],
        iterations,
        converged=iterations < max_iterations,
    )


def whiten(mixtures: ComplexArray, components: int) -> tuple[ComplexArray, ComplexArray]:
    """Centred principal components of unit variance, and the matrix back to the channels."""
    centred = mixtures - mixtures.mean(axis=1, keepdims=True)
    products = (centred @ centred.conj().T).astype(complex) / centred.shape[1]
    variances, axes = principal_axes(products, components)
    real = variances > MIN_VARIANCE * variances[0]
    scales = np.sqrt(variances[real])
    axes = axes[:, real]
    return (axes / scales).conj().T.astype(centred.dtype) @ centred, axes * scales


def complex_fastica(
    whitened: ComplexArray, guess: ComplexArray, max_iterations: int, tolerance: float
) -> tuple[ComplexArray, int]:
    """The unitary matrix whose rows unmix `whitened`, and the number of steps taken.

    For y = b z, every row b moves at once to E{g y zᴴ} - E{g + |y|² g'} b, where
    g = 1 / (0.1 + |y|²) and therefore g + |y|² g' = 0.1 g².
    """
    samples = whitened.shape[1]
    step = VALUES_IN_CACHE // len(whitened)
    chunks = [whitened[:, first : first + step].copy() for first in range(0, samples, step)]
    adjoints = [chunk.conj().T for chunk in chunks]
    rotation = _nearest_unitary(guess)
    for iteration in range(1, max_iterations):
        weights = rotation.astype(whitened.dtype)
        pull = np.zeros_like(rotation)
        shrinkage = np.zeros(len(rotation))
        for chunk, adjoint in zip(chunks, adjoints, strict=True):
            sources = weights @ chunk
            g = 1 / (CONTRAST_OFFSET + power(sources))
            sources *= g
            pull += sources @ adjoint
            shrinkage += CONTRAST_OFFSET * np.vecdot(g, g)
        updated = _nearest_unitary((pull - shrinkage[:, None] * rotation) / samples)
        change = 1 - np.abs(np.vecdot(updated, rotation)).min()
        rotation = updated
        if change < tolerance:
            return rotation, iteration
    return rotation, max_iterations


def _nearest_unitary(matrix: ComplexArray) -> ComplexArray:
    """Symmetric decorrelation, (B Bᴴ)^(-1/2) B."""
    left, _, right = np.linalg.svd(matrix)
    return np.asarray(left @ right)


def recurrence(rotations: ComplexArray) -> FloatArray:
    """(starts, components): the mean |cos| with the best match in each of the other starts."""
    if len(rotations) == 1:
        return np.full(rotations.shape[:2], np.nan)
    matches = np.abs(np.einsum("aik,bjk->aibj", rotations, rotations.conj())).max(axis=3)
    return np.asarray((matches.sum(axis=2) - 1) / (len(rotations) - 1))
