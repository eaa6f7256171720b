"""Half-open intervals of samples, and windows that never leave them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

import numpy as np

from stillwave.arrays import BoolArray, IntArray

Interval = tuple[int, int]


def runs(mask: BoolArray, min_length: int = 1) -> list[Interval]:
    """Where `mask` is true for at least `min_length` samples in a row."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return [(int(a), int(b)) for a, b in edges[edges[:, 1] - edges[:, 0] >= min_length]]


def merge(intervals: Iterable[Interval], *, touching: bool = True) -> list[Interval]:
    """Sort, and join the intervals that overlap or, unless told otherwise, touch."""
    merged: list[Interval] = []
    for start, stop in sorted(intervals):
        if merged and start < merged[-1][1] + touching:
            merged[-1] = (merged[-1][0], max(stop, merged[-1][1]))
        else:
            merged.append((start, stop))
    return merged


def closed(intervals: Iterable[Interval], gap: int) -> list[Interval]:
    """Merged also across gaps of up to this length."""
    return [(start, stop - gap) for start, stop in merge((a, b + gap) for a, b in intervals)]


def subtract(interval: Interval, holes: Iterable[Interval]) -> list[Interval]:
    """What is left of `interval`. A hole of no length still cuts it in two."""
    start, stop = interval
    left = []
    for hole_start, hole_stop in merge(h for h in holes if h[0] < stop and h[1] > start):
        left.append((start, hole_start))
        start = hole_stop
    return [(a, b) for a, b in [*left, (start, stop)] if a < b]


def without(intervals: Iterable[Interval], holes: Iterable[Interval]) -> list[Interval]:
    """`subtract` from each of the intervals, quickly also where both are many."""
    holes = merge(holes)
    starts = [start for start, _ in holes]
    stops = [stop for _, stop in holes]
    return [
        left
        for start, stop in intervals
        for left in subtract(
            (start, stop), holes[bisect_right(stops, start) : bisect_left(starts, stop)]
        )
    ]


def overlap(intervals: Iterable[Interval], others: Iterable[Interval]) -> list[Interval]:
    """What lies in both."""
    intervals = merge(intervals)
    return without(intervals, without(intervals, others))


def total_length(intervals: Iterable[Interval]) -> int:
    return sum(stop - start for start, stop in merge(intervals))


def touched(starts: IntArray, length: int, intervals: Iterable[Interval]) -> BoolArray:
    """Which of the windows share a sample with an interval."""
    edges = np.array(merge(intervals), int).reshape(-1, 2)
    begun = np.searchsorted(edges[:, 0], starts + length)
    return np.asarray(begun > np.searchsorted(edges[:, 1], starts, side="right"))


def window_starts(intervals: Iterable[Interval], length: int, hop: int) -> IntArray:
    """The first samples of windows that lie wholly inside an interval."""
    starts = [np.arange(start, stop - length + 1, hop) for start, stop in intervals]
    return np.concatenate([np.empty(0, int), *starts])


def covering_starts(intervals: Iterable[Interval], length: int) -> IntArray:
    """The fewest evenly spread windows that cover every interval long enough to hold one."""
    starts = [
        np.linspace(start, stop - length, -((start - stop) // length)).round().astype(int)
        for start, stop in intervals
        if stop - start >= length
    ]
    return np.concatenate([np.empty(0, int), *starts])


def spread(count: int, at_most: int) -> IntArray:
    """Indices of all `count` items, or of `at_most` of them at even steps."""
    return np.linspace(0, count - 1, min(count, at_most)).round().astype(int)
