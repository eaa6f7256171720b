"""The shape detector against two threshold detectors, on peaks whose truth is known."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray

FILTER_BAND = (10, 100)


@dataclass(frozen=True)
class Curve:
    """An ROC curve. `false_share` is the proportion of detections that are not marked."""

    threshold: FloatArray
    sensitivity: FloatArray
    specificity: FloatArray
    false_share: FloatArray


def double_threshold_scores(filtered: FloatArray, peaks: IntArray, reach: int) -> FloatArray:
    """The highest θ for which the signal is above θ at a peak, and below −θ within `reach`."""
    after = np.minimum(peaks[:, None] + np.arange(1, reach + 1), len(filtered) - 1)
    return np.asarray(np.minimum(filtered[peaks], -filtered[after].min(axis=1)))


def roc_curve(scores: FloatArray, marked: BoolArray, missed: int, thresholds: FloatArray) -> Curve:
    """A peak is detected at every threshold up to its score. `missed` marks have no peak."""
    hits = _count_at_least(scores[marked], thresholds)
    false_positives = _count_at_least(scores[~marked], thresholds)
    return Curve(
        thresholds,
        hits / (marked.sum() + missed),
        1 - false_positives / max((~marked).sum(), 1),
        false_positives / np.maximum(hits + false_positives, 1),
    )


def _count_at_least(scores: FloatArray, thresholds: FloatArray) -> IntArray:
    return len(scores) - np.searchsorted(np.sort(scores), thresholds)


def nearest(samples: IntArray, targets: IntArray) -> tuple[IntArray, FloatArray]:
    """For each of `samples`, the index of the closest of the sorted `targets`, and its distance."""
    padded = np.r_[-np.inf, targets, np.inf]
    after = np.searchsorted(padded, samples)
    index = after - (samples - padded[after - 1] <= padded[after] - samples)
    return index - 1, np.abs(padded[index] - samples)
