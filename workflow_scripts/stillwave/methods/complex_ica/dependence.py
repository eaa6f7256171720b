"""How dependent activations still are, and how to make them independent."""

import numpy as np

from stillwave.arrays import ComplexArray


def residual_dependence(activations: ComplexArray) -> tuple[float, float]:
    """Over all pairs of (components, frames): the mean |correlation| of values, and of amplitudes.

    The first is the coherence, which counts lagged coupling too. The second sees components
    that wax and wane together.
    """
    if len(activations) < 2:
        return np.nan, np.nan
    pairs = np.triu_indices(len(activations), 1)
    values, amplitudes = (
        float(np.abs(np.corrcoef(rows)[pairs]).mean())
        for rows in (activations, np.abs(activations))
    )
    return values, amplitudes


def time_shifted(activations: ComplexArray, rng: np.random.Generator) -> ComplexArray:
    """Each row rolled in time by a different lag, with the lags evenly spaced.

    Every component keeps its amplitudes and its rhythm, and becomes independent of the others.
    """
    count, frames = activations.shape
    lags = rng.permutation(count) * frames // count
    return np.array([np.roll(row, lag) for row, lag in zip(activations, lags, strict=True)])
