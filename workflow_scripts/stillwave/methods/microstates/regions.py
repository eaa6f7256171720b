"""Regions and neighbourhoods on any cap, from the electrodes' unit vectors."""

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.signals.head import degrees_between, place

# Towards the nose: between the rows FC and C, and between CP and P.
FRONT_BORDER = 0.3
BACK_BORDER = -0.45
CENTRE_DEGREES = 25
SURROUND_DEGREES = 50
CZ_DEGREES = 15


def regions_of(positions: FloatArray) -> IntArray:
    """Each electrode's index into `CLASSES`. Temporal counts as central, parietal as occipital."""
    return np.digitize(positions[:, 1], [FRONT_BORDER, BACK_BORDER])


def region_of_map(power: FloatArray, positions: FloatArray) -> int:
    """The region in which a map is highest."""
    return int(regions_of(positions)[power.argmax()])


def local_reference(positions: FloatArray) -> FloatArray:
    """The matrix that gives the mean close to each electrode, minus the mean of a wider surround.

    Whatever is common to an area cancels: the recording's reference, and with it the mirror
    image that an average reference gives a source on the far side of the head. The close mean
    keeps one noisy electrode from passing for a source.
    """
    return _blur(positions, CENTRE_DEGREES) - _blur(positions, SURROUND_DEGREES)


def mean_distance_from_cz(positions: FloatArray) -> float:
    """The thesis's Dn, in degrees of arc. On a cap without Cz, the vertex stands in."""
    from_vertex = degrees_between(place(0, 0), positions)
    if from_vertex.min() > CZ_DEGREES:
        return float(from_vertex.mean())
    cz = int(from_vertex.argmin())
    return float(np.delete(degrees_between(positions[cz], positions), cz).mean())


def local_average(positions: FloatArray, degrees: float | None) -> FloatArray:
    """Gaussian weights or, as published, equal ones within Dn, which favour the cap's rim."""
    if degrees is None:
        return within(positions, mean_distance_from_cz(positions)).astype(float)
    return _blur(positions, degrees)


def within(positions: FloatArray, degrees: float) -> BoolArray:
    """Which pairs of electrodes are no further apart than `degrees`."""
    return (degrees_between(positions, positions) <= degrees) | np.eye(len(positions), dtype=bool)


def _blur(positions: FloatArray, degrees: float) -> FloatArray:
    weights = np.exp(-((degrees_between(positions, positions) / degrees) ** 2) / 2)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
