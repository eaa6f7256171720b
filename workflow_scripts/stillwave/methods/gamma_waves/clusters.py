"""Two kinds of wave, by k-means."""

import numpy as np

from stillwave.arrays import FloatArray, IntArray

MAX_STEPS = 300


def two_clusters(peak_times: FloatArray, trough_times: FloatArray, slopes: FloatArray) -> IntArray:
    """1 for the waves of the steeper cluster and 2 for the others, on standardised measures."""
    measures = np.c_[peak_times, trough_times, slopes].astype(float)
    varying = measures[:, np.ptp(measures, axis=0) > 0] if len(measures) else measures
    if not varying.size:
        return np.ones(len(measures), int)
    points = (varying - varying.mean(axis=0)) / varying.std(axis=0)
    # Starting from a cut across each principal axis and each measure needs no random numbers.
    axes = np.c_[np.linalg.eigh(points.T @ points)[1], np.eye(points.shape[1])]
    cuts = [side for side in (points @ axes > 1e-9).T if side.any()]
    _, side = min((_k_means(points, cut) for cut in cuts), key=lambda outcome: outcome[0])
    return np.where(side == (slopes[side].mean() >= slopes[~side].mean()), 1, 2)


def _k_means(points: FloatArray, side: FloatArray) -> tuple[float, FloatArray]:
    """Lloyd's algorithm: the within-cluster sum of squares, and a mask of the first cluster."""
    for _ in range(MAX_STEPS):
        first = side @ points / side.sum()
        second = ~side @ points / (~side).sum()
        before = side
        side = (points - (first + second) / 2) @ (first - second) > 0
        if (side == before).all():
            break
    return float(np.sum((points - np.where(side[:, None], first, second)) ** 2)), side
