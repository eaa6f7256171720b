"""What can be said of complex maps, each a column of (channels, maps), whatever their rotation."""

from typing import Literal

import numpy as np

from stillwave.arrays import BoolArray, ComplexArray, FloatArray
from stillwave.signals.stft import power


def delay_share(maps: ComplexArray) -> FloatArray:
    """Each map's delay fraction: the proportion of its power that no rotation makes real.

    It is 0 for a standing source, and at most 0.5, for a wave that is as strong at every phase.
    """
    return np.asarray(
        np.maximum(1 - np.abs((maps**2).sum(axis=0)) / power(maps).sum(axis=0), 0) / 2
    )


def standard_rotation(
    maps: ComplexArray, rule: Literal["least_imaginary", "zero_sum"] = "least_imaginary"
) -> ComplexArray:
    """The unit factor that brings each map to its standard phase, with its peak positive.

    `zero_sum` is equation 12. A map that sums to zero meets that at every rotation, and is
    given the least imaginary part instead.
    """
    turns = np.sqrt((maps**2).sum(axis=0).astype(complex))
    if rule == "zero_sum":
        turns = np.where(sums_to_zero(maps), turns, maps.sum(axis=0))
    turns = np.where(turns == 0, 1, np.sign(turns)).conj()
    real = (maps * turns).real
    return np.asarray(turns * np.sign(real.max(axis=0) + real.min(axis=0) + np.finfo(float).tiny))


def sums_to_zero(maps: ComplexArray) -> BoolArray:
    return np.asarray(np.abs(maps.sum(axis=0)) < 1e-4 * np.abs(maps).sum(axis=0))


def likeness(first: ComplexArray, second: ComplexArray) -> FloatArray:
    """The spatial correlation (|cos|) of each of the `first` maps with each of the `second`."""
    first, second = (maps / np.linalg.norm(maps, axis=0) for maps in (first, second))
    return np.asarray(np.abs(first.conj().T @ second))


def pattern_likeness(first: ComplexArray, second: ComplexArray) -> FloatArray:
    """`likeness` under the average reference. Another adds an offset that makes maps alike."""
    return likeness(first - first.mean(axis=0), second - second.mean(axis=0))
