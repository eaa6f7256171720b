"""Alpha that appears over the forehead for part of the time."""

from collections.abc import Mapping

import numpy as np

from stillwave.arrays import BoolArray
from stillwave.simulation.brain import rhythm
from stillwave.simulation.scene import Scene

EPISODE_SECONDS = 8
RAMP_SECONDS = 0.3


def add_frontal_alpha(scene: Scene, shares: Mapping[str, float], microvolts: float = 30) -> None:
    """For about these proportions of the conditions, a steady rhythm outweighs posterior alpha."""
    rng = scene.rng
    varied = {name: share * rng.uniform(0.8, 1.2) for name, share in shares.items()}
    ramp = np.hanning(round(RAMP_SECONDS * scene.rate))
    gate = np.convolve(episodes(scene, varied), ramp / ramp.sum(), "same")
    wave = np.sqrt(2) * np.exp(1j * np.angle(rhythm(scene, rng.uniform(8.8, 9.4))))
    frontal = scene.head.radial_map(rng.normal(52, 3), rng.normal(0, 8))
    scene.add("frontal_alpha", frontal, microvolts * gate * wave)


def episodes(scene: Scene, shares: Mapping[str, float]) -> BoolArray:
    """True for exactly the given proportion of each condition, in episodes at random times."""
    inside = np.zeros(scene.data.shape[1], bool)
    for condition, share in shares.items():
        start, stop = (round(edge * scene.rate) for edge in scene.span(condition))
        count = max(1, round(share * scene.conditions[condition] / EPISODE_SECONDS))
        slot = (stop - start) // count
        length = round(min(share, 1) * slot)
        for first in (
            start + slot * np.arange(count) + scene.rng.integers(slot - length + 1, size=count)
        ):
            inside[first : first + length] = True
    return inside
