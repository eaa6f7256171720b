import numpy as np
import pytest

from stillwave.methods.microstates.regions import mean_distance_from_cz, within
from stillwave.methods.microstates.segmentation import Peaks, find_extremes, parameters, segment
from stillwave.signals.head import place

# Five electrodes in a row, each near only to the next.
NEAR = np.abs(np.subtract.outer(np.arange(5), np.arange(5))) <= 1
PEAKS = Peaks(
    seconds=0.5,
    times=np.array([20, 60, 110, 150, 200, 260, 300, 350, 420]) / 1000,
    highest=np.array([0, 1, 1, 2, 2, 2, 1, 2, 4]),
    lowest=np.array([4, 4, 4, 4, 0, 1, 0, 1, 0]),
    strengths=np.ones(9),
)


def test_a_hand_worked_sequence_gives_its_segments_and_durations():
    """The fourth maximum is near the third, but not the first. At the fifth, the minimum jumps."""
    segments = segment(PEAKS, NEAR)
    assert list(segments.bounds) == [0, 3, 4, 8, 9]
    assert segments.dipoles() == [(1, 4), (2, 4), (2, 1), (4, 0)]
    assert 1000 * segments.durations == pytest.approx([90, 0, 150, 0])
    assert 1000 * segments.midpoint_durations == pytest.approx([130, 45, 210, 115])
    assert parameters(segments) == pytest.approx(
        {
            "peaks_per_second": 18,
            "segments_per_second": 8,
            "mean_duration": 60,
            "midpoint_duration": 125,
            "max_duration": 150,
        }
    )


def test_the_maximum_alone_ignores_a_jump_of_the_minimum():
    assert 1000 * segment(PEAKS, NEAR, maximum_only=True).durations == pytest.approx([90, 200, 0])


def test_a_shorter_block_ends_its_last_microstate():
    segments = segment(PEAKS.until(0.28), NEAR)
    assert 1000 * segments.durations == pytest.approx([90, 0, 60])
    assert 1000 * segments.midpoint_durations == pytest.approx([130, 45, 105])


def test_a_rhythm_that_changes_place_gives_two_microstates_and_two_peaks_per_cycle():
    times = np.arange(2000) / 1000
    gains = np.where(times < 1, np.arange(5, 0, -1)[:, None], np.arange(1, 6)[:, None])
    peaks = find_extremes(gains * np.sin(20 * np.pi * times), 1000, NEAR, window_seconds=0.131)
    assert peaks.times == pytest.approx(0.025 + 0.05 * np.arange(40))
    segments = segment(peaks, NEAR)
    assert segments.dipoles() == [(0, 4), (4, 0)]
    assert segments.durations == pytest.approx([0.95, 0.95])


def test_extremes_equal_those_of_a_loop_over_peaks_and_electrodes():
    alpha = np.random.default_rng(0).standard_normal((5, 200))
    peaks = find_extremes(alpha, 100, NEAR, window_seconds=0.131)
    for index, sample in enumerate(np.round(100 * peaks.times).astype(int)):
        power = (alpha[:, max(0, sample - 6) : sample + 7] ** 2).mean(axis=1)
        local = [power[near].mean() for near in NEAR]
        assert (peaks.highest[index], peaks.lowest[index]) == (np.argmax(local), np.argmin(local))
        assert peaks.strengths[index] == pytest.approx(max(local) - min(local))


def test_dn_is_the_mean_arc_from_cz_or_else_from_the_vertex():
    positions = np.array([place(10, 0), place(40, 0), place(80, 180)])
    assert mean_distance_from_cz(positions) == pytest.approx((30 + 90) / 2)
    assert mean_distance_from_cz(positions[1:]) == pytest.approx((40 + 80) / 2)
    assert within(positions, 60).sum(axis=1).tolist() == [2, 2, 1]
