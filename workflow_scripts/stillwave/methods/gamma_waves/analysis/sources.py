"""The waves of each source, and which sources have enough of them to be kept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.marking import Tuning
from stillwave.methods.gamma_waves.analysis.timeline import Cell, Timeline
from stillwave.methods.gamma_waves.declaration import SelectionSettings
from stillwave.methods.gamma_waves.shapes import Limits, Waves

SURROGATES = 3
MIN_STANDARD_ERRORS = 4
TIMES_INVERTED = 2
OWN_TROUGHS = 0.05  # Up to about this share of true waves also passes upside down.


@dataclass(frozen=True)
class Source:
    """`course` is in µV at the strongest electrode, and is turned so that its waves point up.

    `sign` is the turn that this took, and `examples` the marks that `limits` come from. The
    counts are per window: of the waves, of those in a surrogate, of those in the course upside
    down, and of those put down to chance.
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
    chance_counts: FloatArray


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
    chance = _chance(*counts, detector.timeline)
    turned = sign * course, sign * scalp_map
    return Source(int(name), sign, *turned, limits, tuning.examples(name), waves, *counts, chance)


def _chance(
    waves: IntArray, surrogate: FloatArray, inverted: IntArray, timeline: Timeline
) -> FloatArray:
    """In each phase of each condition, the counts of whichever control has more waves there.

    Surrogates are scaled, and so miss what louder noise adds. Noise of any loudness has as many
    waves upside down. The choice is made here, so that the features are plain sums of windows.
    """
    chance = surrogate.copy()
    for condition, phase in set(zip(timeline.conditions, timeline.phases, strict=True)):
        own = (timeline.conditions == condition) & (timeline.phases == phase)
        if inverted[own].sum() > max(surrogate[own].sum(), OWN_TROUGHS * waves[own].sum()):
            chance[own] = inverted[own]
    return chance


def select_sources(
    sources: Sequence[Source], timeline: Timeline, settings: SelectionSettings
) -> list[Source]:
    """Those that pass in any one condition or phase, or in its trains, strongest first.

    Strength is the highest rate beyond the surrogates' in a whole condition, but a source that
    beats chance comes before any that does not.
    """
    counts = np.array([source.counts for source in sources])

    def passes(source: Source, cell: Cell) -> bool:
        rate = cell.rate(source.counts)
        least = max(settings.min_rate, np.percentile(cell.rate(counts), settings.percentile))
        if rate == 0 or rate < least:
            return False
        times = settings.times_chance
        return times is None or _exceeds(source, cell, times, times)

    def strength(source: Source) -> tuple[bool, float]:
        excess = source.counts - source.surrogate_counts
        highest = max(float(c.rate(excess)) for c in timeline.cells() if c.phase is None)
        return beats_chance(source, timeline, settings), highest

    kept = [s for s in sources if any(passes(s, cell) for cell in _cells(s, timeline, settings))]
    return sorted(kept, key=strength, reverse=True)


def beats_chance(source: Source, timeline: Timeline, settings: SelectionSettings) -> bool:
    """Whether it has waves at all. Noise can pass the published rule, which does not ask.

    At the published height a surrogate has over half as many waves as a true train, so no
    multiple of it is asked for.
    """
    times = settings.times_chance or TIMES_INVERTED
    return any(_exceeds(source, cell, 1, times) for cell in _cells(source, timeline, settings))


def _cells(source: Source, timeline: Timeline, settings: SelectionSettings) -> Iterator[Cell]:
    """Each condition and phase, and the windows of each that hold a train of either sign.

    Windows picked for their upright waves alone would beat the inverted ones even in noise.
    """
    yield from timeline.cells()
    # Some window of noise always looks like a train, so this needs the test against chance.
    if settings.train_waves and settings.times_chance:
        busy = np.maximum(source.counts, source.inverted_counts) >= settings.train_waves
        for cell in timeline.cells():
            if (trains := cell.windows & busy).any():
                yield replace(cell, windows=trains, seconds=timeline.seconds[trains].sum())


def _exceeds(source: Source, cell: Cell, times_surrogate: float, times_inverted: float) -> bool:
    """Bursts of noise beat a stationary surrogate, but look the same upside down."""
    waves, surrogate, inverted = (
        counts[cell.windows].sum()
        for counts in (source.counts, source.surrogate_counts, source.inverted_counts)
    )
    return clearly_more(waves, surrogate, times_surrogate) and clearly_more(
        waves, inverted, times_inverted
    )


def clearly_more(waves: float, chance: float, times: float) -> bool:
    """By a factor, and by `MIN_STANDARD_ERRORS` of the difference of two Poisson counts."""
    margin = MIN_STANDARD_ERRORS * np.sqrt(waves + chance)
    return bool(waves > 0 and waves >= times * chance and waves - chance >= margin)
