"""Electrodes that gel or sweat has joined, by their electrical distance."""

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.signals.rank import covariance

MAX_DISTANCE = 5.0  # µV²
MAX_SHARE_OF_USUAL = 0.05
UNDONE = 10


def electrical_distances(windows: FloatArray) -> FloatArray:
    """The variance of each pair's difference, in the quieter half of the windows."""
    amplitude = np.median(windows.std(axis=2), axis=0)
    quiet = windows[:, amplitude <= np.median(amplitude)]
    products = covariance((quiet - quiet.mean(axis=2, keepdims=True)).reshape(len(windows), -1))
    variances = np.diag(products)
    return np.asarray(variances[:, None] + variances - 2 * products)


def bridged_pairs(distances: FloatArray, good: BoolArray) -> BoolArray:
    """(channels, channels): pairs far closer than an electrode and its closest usually are."""
    among = np.outer(good, good) & ~np.eye(len(good), dtype=bool)
    if good.sum() < 3:
        return np.zeros_like(among)
    closest = np.min(distances, axis=1, where=among, initial=np.inf)[good]
    limit = min(MAX_DISTANCE, MAX_SHARE_OF_USUAL * np.quantile(closest, 0.75))
    return np.asarray(among & (distances < limit))


def find_bridges(parts: list[FloatArray], good: BoolArray) -> tuple[BoolArray, BoolArray]:
    """From each part's distances: the pairs bridged in any, and those of them undone in another."""
    bridged = np.any([bridged_pairs(distances, good) for distances in parts], axis=0)
    undone = np.max(parts, axis=0) > np.maximum(UNDONE * np.min(parts, axis=0), MAX_DISTANCE / 2)
    return bridged, bridged & undone
