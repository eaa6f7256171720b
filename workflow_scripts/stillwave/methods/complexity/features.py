"""From the measures of a set of windows to this method's features."""

from collections.abc import Mapping

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.methods.complexity.declaration import ComplexitySettings
from stillwave.results.features import Feature, WindowValues


def features(windows: WindowValues, settings: ComplexitySettings) -> list[Feature]:
    return [
        Feature(condition, name, float(value), "1")
        for condition, indices in windows.by_condition().items()
        for name, value in over_windows(windows.values, indices).items()
    ]


def over_windows(values: Mapping[str, FloatArray], indices: IntArray) -> dict[str, FloatArray]:
    """The features of some windows, from arrays that are (windows,) or (windows, channels)."""
    means = {name: finite_mean(measure[indices], axis=0) for name, measure in values.items()}
    means["relative_lempel_ziv"] = means["lempel_ziv"] / means.pop("surrogate")
    return means


def finite_mean(values: FloatArray, axis: int) -> FloatArray:
    known = np.isfinite(values)
    counts = known.sum(axis=axis)
    return np.asarray(values.sum(axis=axis, where=known) / np.where(counts, counts, np.nan))
