"""Amplitudes, compared between files, conditions or sessions: of one electrode, and of the cap."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.neighbours import MIN_CHANNELS
from stillwave.results.step import Messages
from stillwave.signals.head import degrees_between

# How many times an amplitude may change, beside the others' change.
DOUBTFUL_CHANGE, FAULTY_CHANGE = 2.0, 3.0
CAP_CHANGE = 2.5
WEAK_RATIO, WEAK_CHANGE = 0.4, 2.5
DEAD_MICROVOLTS = 1.5


@dataclass(frozen=True)
class Levels:
    """Each good electrode's typical amplitude `beside_alpha`, and its `ratio` to its neighbours'.

    `name` says where they were measured.
    """

    name: str
    beside_alpha: dict[str, float]
    ratio: dict[str, float]

    @property
    def of_the_cap(self) -> float:
        return float(np.median(list(self.beside_alpha.values()) or np.nan))


def ratios_to_neighbours(
    amplitude: FloatArray, positions: FloatArray, good: BoolArray
) -> FloatArray:
    """Each good electrode's amplitude over the median of the three nearest."""
    if good.sum() < 2:
        return np.ones(good.sum())
    nearest = np.argsort(degrees_between(positions[good], positions[good]).round(3), kind="stable")
    return np.asarray(
        amplitude[good] / np.maximum(np.median(amplitude[good][nearest[:, 1:4]], axis=1), 1e-9)
    )


def is_dead(part: Levels, every: Sequence[Levels]) -> bool:
    """Whether this is an amplifier's noise, beside a part that holds EEG."""
    highest = max(levels.of_the_cap for levels in every)
    return part.of_the_cap < min(DEAD_MICROVOLTS, highest / FAULTY_CHANGE)


def compare_levels(
    every: Sequence[Levels], spared: Collection[str], messages: Messages
) -> dict[str, str]:
    """The reason for each electrode whose own change is a fault. A change of all is a warning."""
    names = [name for name in every[0].ratio if all(name in part.ratio for part in every)]
    if len(every) < 2 or len(names) < 2:
        return {}
    lowest, *_, highest = sorted(every, key=lambda levels: levels.of_the_cap)
    if highest.of_the_cap > CAP_CHANGE * lowest.of_the_cap:
        messages.warn(
            "Outside the alpha band, the median electrode has an amplitude of "
            f"{highest.of_the_cap:.1f} µV in {highest.name}, but {lowest.of_the_cap:.1f} µV in "
            f"{lowest.name}. That can be mistaken for an effect. Check the gain, the unit and the "
            "reference electrode."
        )
    judged = [name for name in names if name not in spared]
    if len(names) >= MIN_CHANNELS:
        return _weakened(every, judged)
    return _changed(every, judged, messages)


def _weakened(every: Sequence[Levels], names: list[str]) -> dict[str, str]:
    """Neighbours predict a weak electrode as well as a strong one, so that test misses it."""
    reasons = {}
    for name in names:
        weak, *_, strong = sorted(every, key=lambda levels: levels.ratio[name])
        if weak.ratio[name] < min(WEAK_RATIO, strong.ratio[name] / WEAK_CHANGE):
            reasons[name] = (
                f"weak: {weak.ratio[name]:.0%} of its neighbours' amplitude, in {weak.name}"
            )
    return reasons


def _changed(every: Sequence[Levels], names: list[str], messages: Messages) -> dict[str, str]:
    """Where no neighbours can predict an electrode, it can still be compared with itself."""
    if len(names) < 2:
        return {}
    levels = np.log(
        np.maximum([[part.beside_alpha[name] for name in names] for part in every], 1e-6)
    )
    levels -= levels.mean(axis=0)
    reasons = {}
    for index, (name, changes) in enumerate(zip(names, levels.T, strict=True)):
        beyond = changes - np.median(np.delete(levels, index, axis=1), axis=1)
        # An electrode that did not change itself is not blamed for one that did.
        times = np.exp(min(np.ptp(changes), np.ptp(beyond)))
        higher, lower = every[changes.argmax()].name, every[changes.argmin()].name
        reason = (
            f"{times:.1f} times higher in amplitude in {higher} than in {lower}, unlike the other "
            "channels"
        )
        if times > FAULTY_CHANGE:
            reasons[name] = reason
        elif times > DOUBTFUL_CHANGE:
            messages.warn(f"{name} is {reason}. If it was loose, remove it in review.tsv.")
    return reasons


def pooled(name: str, every: Sequence[Levels]) -> Levels:
    """The mean of a session's parts, for the electrodes that are good in all."""
    names = [n for n in every[0].ratio if all(n in part.ratio for part in every)]
    return Levels(
        name,
        {n: float(np.mean([part.beside_alpha[n] for part in every])) for n in names},
        {n: float(np.mean([part.ratio[n] for part in every])) for n in names},
    )
