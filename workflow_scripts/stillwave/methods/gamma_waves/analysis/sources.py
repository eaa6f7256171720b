"""The waves of each source, and which sources have enough of them to be selected."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.marking import Tuning
from stillwave.methods.gamma_waves.analysis.timeline import Period, Timeline
from stillwave.methods.gamma_waves.declaration import SelectionSettings
from stillwave.methods.gamma_waves.shapes import Limits, Waves

SURROGATES = 3
MIN_STANDARD_ERRORS = 4
TIMES_INVERTED = 2
INVERTED_LEAKAGE = 0.05  # Up to about this proportion of true waves also passes when inverted.


@dataclass(frozen=True)
class Source:
    """`time_course` is in µV at the peak electrode, and `sign` has made its main peaks positive.

    `examples` is the number of marks that `limits` were learnt from. The counts are per window:
    the waves in the source, in its surrogates, in the inverted source, and expected by chance.
    """

    number: int
    sign: int
    time_course: FloatArray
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
    time_course: FloatArray,
    scalp_map: FloatArray,
    tuning: Tuning,
    detector: Detector,
    rng: np.random.Generator,
) -> Source:
    limits = tuning.limits(name)
    sign, waves, inverted = detector.both_ways(time_course, limits, detector.deviation(time_course))
    if tuning.sign(name) == -sign:
        sign = -sign
        waves, inverted = inverted, waves
    count = detector.timeline.count
    by_chance = [
        count(detector.by_chance(time_course, limits, rng).peak) for _ in range(SURROGATES)
    ]
    counts = count(waves.peak)
    surrogate_counts = np.mean(by_chance, axis=0)
    inverted_counts = count(inverted.peak)
    return Source(
        number=int(name),
        sign=sign,
        time_course=sign * time_course,
        scalp_map=sign * scalp_map,
        limits=limits,
        examples=tuning.examples(name),
        waves=waves,
        counts=counts,
        surrogate_counts=surrogate_counts,
        inverted_counts=inverted_counts,
        chance_counts=_chance(counts, surrogate_counts, inverted_counts, detector.timeline),
    )


def _chance(
    waves: IntArray, surrogate: FloatArray, inverted: IntArray, timeline: Timeline
) -> FloatArray:
    """In each phase of each condition, the counts of whichever control has more waves there.

    Surrogates are rescaled, so they miss the waves that stronger noise adds. Noise of any amplitude
    has as many waves when inverted. Choosing here keeps the features plain sums over windows.
    """
    chance = surrogate.copy()
    for condition, phase in set(zip(timeline.conditions, timeline.phases, strict=True)):
        windows = (timeline.conditions == condition) & (timeline.phases == phase)
        leakage = INVERTED_LEAKAGE * waves[windows].sum()
        if inverted[windows].sum() > max(surrogate[windows].sum(), leakage):
            chance[windows] = inverted[windows]
    return chance


def select_sources(
    sources: Sequence[Source], timeline: Timeline, settings: SelectionSettings
) -> list[Source]:
    """The sources that pass in any one condition or phase, or in its trains, strongest first.

    Strength is the highest rate minus the surrogate rate in a whole condition, but a source that
    exceeds chance comes before any that does not.
    """
    counts = np.array([source.counts for source in sources])

    def passes(source: Source, period: Period) -> bool:
        rate = period.rate(source.counts)
        min_rate = max(settings.min_rate, np.percentile(period.rate(counts), settings.percentile))
        if rate == 0 or rate < min_rate:
            return False
        times = settings.times_chance
        return times is None or _exceeds(source, period, times, times)

    def strength(source: Source) -> tuple[bool, float]:
        excess = source.counts - source.surrogate_counts
        highest = max(float(c.rate(excess)) for c in timeline.periods() if c.phase is None)
        return exceeds_chance(source, timeline, settings), highest

    kept = [
        s
        for s in sources
        if any(passes(s, period) for period in _periods_to_test(s, timeline, settings))
    ]
    return sorted(kept, key=strength, reverse=True)


def exceeds_chance(source: Source, timeline: Timeline, settings: SelectionSettings) -> bool:
    """Whether the source's rate exceeds chance. The published rule does not test this.

    At the published height a surrogate has over half as many waves as a true train, so no
    multiple of the surrogate rate is required.
    """
    times = settings.times_chance or TIMES_INVERTED
    return any(
        _exceeds(source, period, 1, times)
        for period in _periods_to_test(source, timeline, settings)
    )


def _periods_to_test(
    source: Source, timeline: Timeline, settings: SelectionSettings
) -> Iterator[Period]:
    """Each condition and phase, and the windows of each that hold a train of either sign.

    Windows picked for their upright waves alone would exceed the inverted ones even in noise.
    """
    yield from timeline.periods()
    # Some window of noise always looks like a train, so this needs the test against chance.
    if settings.train_waves and settings.times_chance:
        has_train = np.maximum(source.counts, source.inverted_counts) >= settings.train_waves
        for period in timeline.periods():
            trains = period.windows & has_train
            if trains.any():
                yield replace(period, windows=trains, seconds=timeline.seconds[trains].sum())


def _exceeds(source: Source, period: Period, times_surrogate: float, times_inverted: float) -> bool:
    """Bursts of noise exceed a stationary surrogate, but have as many waves when inverted."""
    waves = source.counts[period.windows].sum()
    surrogate = source.surrogate_counts[period.windows].sum()
    inverted = source.inverted_counts[period.windows].sum()
    return significantly_more(waves, surrogate, times_surrogate) and significantly_more(
        waves, inverted, times_inverted
    )


def significantly_more(waves: float, chance: float, times: float) -> bool:
    """By a factor, and by `MIN_STANDARD_ERRORS` of the difference of two Poisson counts."""
    margin = MIN_STANDARD_ERRORS * np.sqrt(waves + chance)
    return bool(waves > 0 and waves >= times * chance and waves - chance >= margin)
