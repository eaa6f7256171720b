"""A participant's clean segments, concatenated and cut into windows in which to count waves."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray, TextArray
from stillwave.methods.gamma_waves.breath import Breaths
from stillwave.methods.gamma_waves.declaration import PHASES
from stillwave.recording.session import Stretch

UNKNOWN = -1
MIN_PHASE_SECONDS = 3


@dataclass(frozen=True)
class Period:
    """Windows that are counted together. No `phase` means the whole condition."""

    condition: str
    phase: str | None
    windows: BoolArray
    seconds: float

    def rate(self, counts: FloatArray) -> FloatArray:
        """Waves per second, from counts whose last axis is the window."""
        return np.asarray(counts[..., self.windows].sum(axis=-1) / self.seconds)


@dataclass(frozen=True)
class Timeline:
    """`borders` and `edges` bound the segments and the windows, in concatenated samples.

    A window lasts at most a second, and has one condition, one phase (an index of `PHASES`, or
    `UNKNOWN`) and one breath, which is counted within its file and phase.
    """

    rate: float
    stretches: Sequence[Stretch]
    borders: IntArray
    edges: IntArray
    conditions: TextArray
    phases: IntArray
    breaths: IntArray

    @property
    def seconds(self) -> FloatArray:
        return np.diff(self.edges) / self.rate

    def parts(self, joined: FloatArray) -> list[FloatArray]:
        """Views of each segment of a concatenated signal."""
        return np.split(joined, self.borders[1:-1], axis=-1)

    def stretch_of(self, samples: IntArray) -> IntArray:
        return np.searchsorted(self.borders, samples, side="right") - 1

    def window_of(self, samples: IntArray) -> IntArray:
        return np.searchsorted(self.edges, samples, side="right") - 1

    def count(self, samples: IntArray) -> IntArray:
        """How many of the sorted `samples` lie in each window."""
        return np.diff(np.searchsorted(samples, self.edges))

    def in_data(self, samples: IntArray) -> FloatArray:
        """Each sample's time in the cleaned EEG, which also holds the rejected segments."""
        shifts = np.array([stretch.start for stretch in self.stretches]) - self.borders[:-1]
        return np.asarray((samples + shifts[self.stretch_of(samples)]) / self.rate)

    def in_files(self, samples: IntArray) -> tuple[TextArray, FloatArray]:
        """The file of each concatenated sample, and its seconds from that file's start."""
        index = self.stretch_of(samples)
        starts = np.array([stretch.file_seconds for stretch in self.stretches])
        files = np.array([stretch.file for stretch in self.stretches])
        return files[index], starts[index] + (samples - self.borders[index]) / self.rate

    def periods(self) -> Iterator[Period]:
        """Each whole condition, followed by those of its phases that are known."""
        for condition in np.unique(self.conditions):
            whole = self.conditions == condition
            phases = {name: whole & (self.phases == index) for index, name in enumerate(PHASES)}
            for phase, windows in [(None, whole), *phases.items()]:
                if windows.any():
                    yield Period(str(condition), phase, windows, self.seconds[windows].sum())

    def without_brief_phases(self) -> "Timeline":
        """Mark a phase as unknown in a condition that holds too little of it to give a rate."""
        phases = self.phases.copy()
        for period in self.periods():
            if period.phase and period.seconds < MIN_PHASE_SECONDS:
                phases[period.windows] = UNKNOWN
        return replace(self, phases=phases)


def lay_out(
    stretches: Sequence[Stretch], rate: float, breaths: Mapping[tuple[str, str | None], Breaths]
) -> Timeline:
    borders = np.cumsum([0, *(stretch.stop - stretch.start for stretch in stretches)])
    windows = []
    for stretch, offset in zip(stretches, borders, strict=False):
        file_breaths = breaths.get((stretch.file, stretch.audio))
        for start, stop, phase, breath in _episodes(stretch, rate, file_breaths):
            starts = np.linspace(start, stop, int(np.ceil((stop - start) / rate)), endpoint=False)
            windows += [(offset + int(first), stretch.condition, phase, breath) for first in starts]
    firsts, conditions, phases, numbers = map(np.array, zip(*windows, strict=True))
    edges = np.r_[firsts, borders[-1]]
    return Timeline(rate, stretches, borders, edges, conditions, phases, numbers)


def _episodes(
    stretch: Stretch, rate: float, breaths: Breaths | None
) -> Iterator[tuple[int, int, int, int]]:
    """The segment's parts as start, stop, phase and breath. An exhalation wins an overlap."""
    length = stretch.stop - stretch.start
    spans = []
    if breaths:
        spans = [
            np.clip(np.round((seconds - stretch.file_seconds) * rate), 0, length).astype(int)
            for seconds in (breaths.exhalations, breaths.inhalations)
        ]
    for start, stop in pairwise(np.unique(np.concatenate([[0, length], *map(np.ravel, spans)]))):
        covering = (
            (phase, int(index) + 1)
            for phase, bounds in enumerate(spans)
            for index in np.flatnonzero((bounds[:, 0] <= start) & (stop <= bounds[:, 1]))
        )
        yield start, stop, *next(covering, (UNKNOWN, 0))
