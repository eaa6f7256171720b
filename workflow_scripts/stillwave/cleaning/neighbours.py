"""Predict each channel from its neighbours. Brain signal spreads; an electrode's fault does not."""

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.signals.head import degrees_between
from stillwave.signals.rank import covariance

MIN_CHANNELS = 8
NEIGHBOURS = 8


def median_referenced(windows: FloatArray, good: BoolArray) -> FloatArray:
    """Subtract the median of the good channels, which no single fault can move far."""
    return np.asarray(windows - np.median(windows[good], axis=0))


def neighbour_weights(windows: FloatArray, positions: FloatArray, good: BoolArray) -> FloatArray:
    """The matrix that predicts every channel from the nearest good others, by least squares.

    `windows` is (channels, windows, samples). Weights learnt from the data follow a focal source
    or a blink, which a spline through a sparse cap cannot.
    """
    amplitude = windows.std(axis=2)
    relative_amplitude = (
        amplitude / np.maximum(np.median(amplitude, axis=1, keepdims=True), 1e-30)
    )[good]
    # A window counts at most three times the usual, so that one artifact cannot dominate the fit.
    scaled = windows / np.maximum(relative_amplitude.max(axis=0) / 3, 1)[:, None]
    products = covariance(scaled.reshape(len(windows), -1))
    distances = degrees_between(positions, positions)
    distances[:, ~good] = np.inf
    np.fill_diagonal(distances, np.inf)
    count = min(NEIGHBOURS, int(good.sum()) // 2)
    weights = np.zeros_like(products)
    for channel, near in enumerate(np.argsort(distances.round(3), kind="stable")[:, :count]):
        among = products[np.ix_(near, near)]
        weights[channel, near] = np.linalg.lstsq(among, products[near, channel], rcond=1e-6)[0]
    return weights.astype(windows.dtype)


def predict(weights: FloatArray, windows: FloatArray) -> FloatArray:
    return np.asarray(np.tensordot(weights, windows, axes=1))


def correlation(first: FloatArray, second: FloatArray) -> FloatArray:
    """Along the last axis, of signals whose mean is already about zero."""
    energies = np.vecdot(first, first).astype(float) * np.vecdot(second, second)
    return np.asarray(np.vecdot(first, second) / np.sqrt(np.maximum(energies, 1e-60)))
