import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from stillwave.signals.intervals import (
    closed,
    covering_starts,
    merge,
    overlap,
    runs,
    subtract,
    total_length,
    touched,
    window_starts,
    without,
)

intervals = st.lists(
    st.tuples(st.integers(0, 80), st.integers(1, 20)).map(lambda p: (p[0], sum(p)))
)


def mask_of(parts):
    mask = np.zeros(100, bool)
    for start, stop in parts:
        mask[start:stop] = True
    return mask


@given(intervals)
def test_merging_equals_the_runs_of_the_union(parts):
    assert merge(parts) == runs(mask_of(parts))


@given(intervals)
def test_subtracting_leaves_the_complement(holes):
    assert subtract((10, 90), holes) == runs(mask_of([(10, 90)]) & ~mask_of(holes))


def test_a_hole_of_no_length_cuts():
    assert subtract((0, 10), [(4, 4)]) == [(0, 4), (4, 10)]


@given(intervals, st.integers(1, 12), st.integers(1, 12))
def test_no_window_leaves_its_interval(parts, length, hop):
    parts = merge(parts)
    for start in window_starts(parts, length, hop):
        assert any(a <= start and start + length <= b for a, b in parts)


@given(intervals, st.integers(1, 12))
def test_covering_windows_cover_exactly_the_long_intervals(parts, length):
    parts = merge(parts)
    covered = mask_of((start, start + length) for start in covering_starts(parts, length))
    assert runs(covered) == [(a, b) for a, b in parts if b - a >= length]


@given(intervals, intervals)
def test_set_operations_equal_those_of_masks(first, second):
    a, b = mask_of(first), mask_of(second)
    assert without(merge(first), second) == runs(a & ~b)
    assert overlap(first, second) == runs(a & b)
    assert total_length(first) == a.sum()


@given(intervals, st.integers(1, 12))
def test_a_window_is_touched_if_it_shares_a_sample(parts, length):
    expected = [mask_of(parts)[start : start + length].any() for start in range(100)]
    assert touched(np.arange(100), length, parts).tolist() == expected


def test_closing_joins_across_short_gaps_only():
    assert closed([(0, 2), (5, 6), (10, 11)], 3) == [(0, 6), (10, 11)]
