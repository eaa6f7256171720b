"""The waves of each source, and which sources have enough of them to be kept."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.marking import Tuning
from stillwave.methods.gamma_waves.analysis.timeline import Cell
from stillwave.methods.gamma_waves.declaration import SelectionSettings
from stillwave.methods.gamma_waves.shapes import Limits, Waves

SURROGATES = 3
MIN_STANDARD_ERRORS = 4


@dataclass(frozen=True)
class Source:
    """`course` is in µV at the strongest electrode, and is turned so that its waves point up.

    `sign` is the turn that this took, and `examples` the marks that `limits` come from. The
    three counts are per window: of the waves, of those in a surrogate, and of those in the course
    upside down.
    """

    number: int
    sign: int
    course: FloatArray
    scalp_map: FloatArray
    limits: Limits
    examples: int
    waves: Waves
    counts: IntArray
    surrogate_counts: FloatArray
    inverted_counts: IntArray


def examine_source(
    name: str,
    course: FloatArray,
    scalp_map: FloatArray,
    tuning: Tuning,
    detector: Detector,
    rng: np.random.Generator,
) -> Source:
    limits = tuning.limits(name)
    sign, waves, inverted = detector.both_ways(course, limits, detector.deviation(course))
    if tuning.sign(name) == -sign:
        sign, waves, inverted = -sign, inverted, waves
    count = detector.timeline.count
    by_chance = [count(detector.by_chance(course, limits, rng).peak) for _ in range(SURROGATES)]
    counts = count(waves.peak), np.mean(by_chance, axis=0), count(inverted.peak)
    turned = sign * course, sign * scalp_map
    return Source(int(name), sign, *turned, limits, tuning.examples(name), waves, *counts)


def select_sources(
    sources: Sequence[Source], cells: Sequence[Cell], settings: SelectionSettings
) -> list[Source]:
    """Those that pass in any one condition or phase, strongest first.

    Strength is the highest rate beyond the surrogates' in a whole condition.
    """
    counts = np.array([source.counts for source in sources])
    surrogate = np.array([source.surrogate_counts for source in sources])
    inverted = np.array([source.inverted_counts for source in sources])
    kept = np.zeros(len(sources), bool)
    for cell in cells:
        rates = cell.rate(counts)
        passes = (rates > 0) & (rates >= settings.min_rate)
        passes &= rates >= np.percentile(rates, settings.percentile)
        if settings.times_chance is not None:
            # Bursts of noise beat a stationary surrogate, but look the same upside down.
            chance = np.maximum(cell.rate(surrogate), cell.rate(inverted))
            standard_error = np.sqrt((rates + chance) / cell.seconds)
            passes &= rates >= settings.times_chance * chance
            passes &= rates - chance >= MIN_STANDARD_ERRORS * standard_error
        kept |= passes
    strength = np.max([c.rate(counts - surrogate) for c in cells if c.phase is None], axis=0)
    return [sources[index] for index in np.argsort(-strength, kind="stable") if kept[index]]
