"""How many samples were lost, and where, from a device's counter and from time stamps.

A stamp is its sample's true time plus a delay. Jitter, a burst or a stall delays some samples,
and later ones are on time again. A loss makes all later samples late. So a loss is a lasting step
in the *floor* of the lateness: its minimum over the seconds before, against that after.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from stillwave.arrays import FloatArray, IntArray

FLOOR_SECONDS = 2
CATCHING_UP = 4  # After a stall, stamps may stay late for this many times its length.
BACKWARD_SECONDS = 1  # A larger step back is no jitter: the computer's clock was set.
OVER_HALF = 0.6  # Samples. With exact stamps, a step of this size is a loss.
HALF_A_PACKET = 6  # Samples. A step of this size is a loss unless the floor itself is noisy.
MANY_LOSSES = 15
MIN_FLOORS = 14  # With fewer, true losses too often look even.
SURE = 12  # Standard errors. So many, because a packet's samples share their delay.
MAX_RATE_RATIO = 1.25  # Stamps further from the device's rate cannot show its losses.
LONG_CYCLE = 1024  # Samples. A counter of a longer cycle is more often restarted than wrapped.
PAUSE_SECONDS = (0.1, 0.4, 1.6, 6.4)  # The last two lie beyond the wait between any bursts.


@dataclass(frozen=True)
class Timing:
    """`lost` counts the samples missing before each one. `period` is a sample's, by the stamps.

    Before the samples in `resets` the stamps jump back, so nothing is known of the time there.
    """

    lost: IntArray
    resets: IntArray
    period: float

    @property
    def slots(self) -> IntArray:
        """Each sample's number, counting the lost ones."""
        return numbered(self.lost)


def numbered(missing: IntArray) -> IntArray:
    """Each sample's number, if that many are `missing` before it."""
    return np.arange(len(missing)) + np.cumsum(missing)


def find_losses(
    stamps: FloatArray | None,
    rate: float,
    counter: FloatArray | None = None,
    packet: int = 1,
    cycle: int = 0,
) -> Timing:
    """A counter is exact but wraps around, so the stamps add what it cannot see.

    `cycle` is the number of samples after which it wraps, or 0 if its own steps must tell.
    """
    counted, cycle = (None, 0) if counter is None else _counted_losses(counter, cycle)
    count = len(stamps) if stamps is not None else 0 if counter is None else len(counter)
    lost = np.zeros(count, int) if counted is None else counted
    if stamps is None or count < 3:
        return Timing(lost, np.zeros(0, int), 1 / rate)
    stamps = without_outliers(stamps - np.nanmedian(stamps))
    jumps = np.diff(stamps, prepend=stamps[0])
    resets = np.flatnonzero(jumps < -BACKWARD_SECONDS)
    stamps = stamps - np.cumsum(np.where(jumps < -BACKWARD_SECONDS, jumps - 1 / rate, 0))

    period = 1 / rate
    if cycle:
        unseen = jumps > min(cycle, LONG_CYCLE / 2) / rate
        period = _period(stamps, lost, (lost > 0) | unseen, period)
        if not 1 / MAX_RATE_RATIO < period * rate < MAX_RATE_RATIO:
            return Timing(lost, np.zeros(0, int), period)
        # A count that repeats is a sample sent twice, or nearly a whole cycle lost.
        if cycle <= LONG_CYCLE:
            lost = np.where(np.diff(np.asarray(counter), prepend=np.nan) == 0, cycle - 1, lost)
        lost = _without_false_counts(stamps, lost, period)
    more = np.zeros(count, int)
    for _ in range(2):  # The second pass knows the period.
        more = _stamped_losses(stamps, lost, period, cycle or packet, counted=bool(cycle))
        period = _period(stamps, lost + more, more > 0, 1 / rate)
    return Timing(lost + more, resets, period)


def shows_another_rate(stamps: FloatArray, lost: IntArray, rate: float) -> bool:
    """Whether the "losses" are only what every chunk lacks at a rate that is too high."""
    at = np.flatnonzero(lost)
    if len(at) < MANY_LOSSES:
        return False
    if len(at) > len(_burst_ends(stamps, 1 / rate)) / 2:
        return True
    if _recur_steadily(lost, rate):
        return not are_every_nth_packet(lost, rate)
    return _lags_evenly(stamps, lost, rate) and not _recur_exactly(lost)


def are_every_nth_packet(lost: IntArray, rate: float) -> bool:
    """Then the stamps cannot tell whether packets were lost, or the rate is too high."""
    at = np.flatnonzero(lost)
    if len(at) < MANY_LOSSES or not _recur_steadily(lost, rate):
        return False
    spacing = np.median(np.diff(at))
    size = np.median(lost[at[1:]])
    return bool(size > 3 and spacing >= 2 * size and spacing % size == 0)


def _recur_steadily(lost: IntArray, rate: float) -> bool:
    """Whether the losses come often, each in proportion to the samples since the last."""
    at = np.flatnonzero(lost)
    spacings = np.diff(at)
    proportions = lost[at[1:]] / spacings
    steady = np.mean(np.abs(proportions / np.median(proportions) - 1) < 0.3) > 0.7
    return bool(steady and np.median(spacings) < FLOOR_SECONDS * rate)


def _recur_exactly(lost: IntArray) -> bool:
    """Whether the losses have one size and one spacing, which jitter would not give them."""
    at = np.flatnonzero(lost)
    spacings = np.diff(at)
    sizes = lost[at[1:]]
    is_alike = (spacings == np.median(spacings)) & (sizes == np.median(sizes))
    return bool(is_alike.mean() > 0.7)


def _lags_evenly(stamps: FloatArray, lost: IntArray, rate: float) -> bool:
    """Whether the floor rises far more evenly than it would if such losses came by chance.

    That shows a wrong rate where jitter has gathered what the chunks lack into uneven "losses".
    """
    late = rate * _lateness(without_outliers(stamps), np.zeros_like(lost), 1 / rate)
    floors = _floors(late, round(FLOOR_SECONDS * rate))
    if len(floors) < MIN_FLOORS:
        return False
    low, usual, high = np.quantile(floors[2:] - floors[:-2], [0.1, 0.5, 0.9])
    if usual < lost.sum() / len(floors) / 2:  # Most of the time, nothing is missing.
        return False
    deviation_by_chance = np.sqrt(usual * np.median(lost[lost > 0]))
    return bool(high - low < 0.6 * deviation_by_chance)  # Chance makes it 2.6 deviations.


def overall_rate(stamps: FloatArray) -> float:
    """Samples a second over a few seconds of an unbroken run, with no regard to short losses."""
    stamps = without_outliers(stamps)
    every = np.arange(len(stamps))
    runs = _run_numbers(stamps)
    return _median_rate(stamps, every, runs, _few_seconds(runs))


def without_outliers(stamps: FloatArray) -> FloatArray:
    """Fill in missing stamps, and replace those that lie far from their neighbours."""
    known = np.flatnonzero(np.isfinite(stamps))
    stamps = np.interp(np.arange(len(stamps)), known, stamps[known])
    smooth = median_filter(stamps, 5, mode="nearest")
    stamps = np.where(np.abs(stamps - smooth) > BACKWARD_SECONDS, smooth, stamps)
    return np.asarray(stamps)


def rough_rate(stamps: FloatArray, counter: FloatArray | None = None, cycle: int = 0) -> float:
    """Samples a second within unbroken runs, little moved by losses, jitter or bursts.

    It is infinite if the stamps stand still.
    """
    if np.isfinite(stamps).sum() < 2:
        return np.inf
    stamps = without_outliers(stamps)
    runs = _run_numbers(stamps)
    slots = find_losses(None, 1, counter, cycle=cycle).slots
    slots = slots if len(slots) else np.arange(len(stamps))
    lag = _few_seconds(runs)
    overall = _median_rate(stamps, np.arange(len(stamps)), runs, lag)
    ends = _burst_ends(stamps, 1 / overall)
    if len(ends) < len(stamps) - 1:
        lag = max(1, min(len(ends) // 2, lag * len(ends) // len(stamps)))
    elif np.mean(np.diff(stamps) > 0.5 / overall) > 0.9:
        lag = min(HALF_A_PACKET, len(ends) - 1)  # Regular stamps show the rate between losses.
    if not len(ends) > lag > 0:
        return overall
    return _median_rate(stamps[ends], slots[ends], runs[ends], lag)


def _run_numbers(stamps: FloatArray) -> IntArray:
    """Each sample's unbroken run. A step is a pause only if most samples lie in far longer runs.

    Otherwise it is the wait for the next burst, within which the stamps hardly advance.
    """
    steps = np.abs(np.diff(stamps, prepend=stamps[0]))
    for shortest in PAUSE_SECONDS:
        is_pause = steps > shortest
        runs = np.cumsum(is_pause)
        seconds = np.bincount(runs, np.where(is_pause, 0, steps))
        if np.median(seconds[runs]) > 3 * shortest:
            return runs
    return np.zeros(len(stamps), int)


def _few_seconds(runs: IntArray) -> int:
    """A number of samples that is short beside the usual run."""
    return min(1000, int(np.median(np.bincount(runs)[runs])) // 4 + 1)


def _median_rate(stamps: FloatArray, slots: IntArray, runs: IntArray, lag: int) -> float:
    unbroken = runs[lag:] == runs[:-lag]
    periods = ((stamps[lag:] - stamps[:-lag]) / (slots[lag:] - slots[:-lag]))[unbroken]
    period = float(np.median(periods)) if len(periods) else 0
    return 1 / period if period > 0 else np.inf


def _counted_losses(counter: FloatArray, cycle: int) -> tuple[IntArray | None, int]:
    """The losses, and the length of the counter's cycle. None if it does not count samples."""
    steps = np.nan_to_num(np.diff(counter))
    usual = float(np.median(steps)) if len(steps) else 0  # A 16-channel board counts in twos.
    if usual <= 0 or np.mean(steps == usual) < 0.6:
        return None, 0
    if not cycle:
        wraps, times = np.unique(steps[steps < 0], return_counts=True)
        span = np.nanmax(counter) - np.nanmin(counter)
        # A loss shortens a wrap, and a garbled count, which does not recur, may lengthen one.
        cycle = round((-wraps[times > 1].min() if (times > 1).any() else span) / usual) + 1
    lost = np.where(steps == 0, 0, (np.round(steps / usual) - 1) % cycle).astype(int)
    # One garbled count makes two jumps that add up to a whole cycle.
    garbled = np.flatnonzero((lost[:-1] > 0) & (lost[:-1] + lost[1:] == cycle))
    lost[garbled] = lost[garbled + 1] = 0
    if cycle > LONG_CYCLE:
        lost[(steps < 0) & (lost > LONG_CYCLE)] = 0  # Only the stamps can time a restart.
    return np.r_[0, lost], cycle


def _without_false_counts(stamps: FloatArray, lost: IntArray, period: float) -> IntArray:
    """A counter also jumps when a board restarts, though the stamps show that no time passed."""
    late = _lateness(stamps, lost, period)
    at = np.flatnonzero(lost * period > 0.2)
    steps = _floor_steps(late, at, np.full(len(at), round(FLOOR_SECONDS / period)))
    false = at[steps < -np.minimum(0.75 * lost[at] * period, FLOOR_SECONDS)]
    return np.where(np.isin(np.arange(len(lost)), false), 0, lost)


def _stamped_losses(
    stamps: FloatArray, known: IntArray, period: float, packet: int, *, counted: bool
) -> IntArray:
    late = _lateness(stamps, known, period) / period  # In samples.
    jumps = np.diff(late, prepend=late[0])
    burst = len(late) / max(1, len(_burst_ends(stamps, period)))
    jitter = max(-np.quantile(jumps, 0.01), burst / 2)
    noise = max(_floor_noise(late, round(max(s / period, 2 * burst))) for s in (0.5, FLOOR_SECONDS))
    smallest = max(OVER_HALF, min(jitter, HALF_A_PACKET), 3 * noise)
    # Rough stamps cannot measure a loss to the sample, but packets are lost whole.
    in_packets = counted or (packet > 1 and smallest > OVER_HALF)
    # Further than this from whole turns, a counter has restarted, and only the stamps can tell.
    tolerance = max(2 * smallest, 0.1 / period) if counted else np.inf
    if in_packets:
        smallest = max(smallest, packet / 2 if packet <= LONG_CYCLE else 0.5 / period)

    at = np.flatnonzero(jumps > 0.5)
    while len(at):
        reach = np.round(FLOOR_SECONDS / period + CATCHING_UP * jumps[at]).astype(int)
        steps = _floor_steps(late, at, reach, before=round(FLOOR_SECONDS / period))
        if len(late) - at[-1] < burst and steps[-1] < burst + smallest:
            steps[-1] = 0  # The file ends within a burst, before its samples are on time.
        # Dropping a candidate lowers its neighbours' floors, so the weakest go first.
        weakest = (steps <= np.r_[np.inf, steps[:-1]]) & (steps <= np.r_[steps[1:], np.inf])
        dropped = (steps <= 0) | (weakest & (steps < smallest))
        if not dropped.any():
            break
        at = at[~dropped]
    lost = np.zeros(len(late), int)
    if len(at):
        unit = packet if in_packets else 1
        whole = unit * np.round(steps / unit)
        lost[at] = np.where(abs(steps - whole) <= tolerance, whole, np.round(steps))
    return lost


def _lateness(stamps: FloatArray, lost: IntArray, period: float) -> FloatArray:
    return np.asarray(stamps - period * numbered(lost))


def _burst_ends(stamps: FloatArray, period: float) -> IntArray:
    """The last sample of each burst, which is the one on time. Without bursts, all but the last."""
    steps = np.diff(stamps)
    advancing = steps > period / 2
    return np.flatnonzero(advancing) if advancing.mean() < 0.4 else np.arange(len(steps))


def _floor_noise(late: FloatArray, block: int) -> float:
    """How far the floor moves by chance. Only its falls count, since losses only raise it."""
    floors = _floors(late, block)
    return float(-np.quantile(np.diff(floors), 0.1)) if len(floors) > 2 else 0


def _floors(late: FloatArray, block: int) -> FloatArray:
    return np.asarray(late[: len(late) // block * block].reshape(-1, block).min(axis=1))


def _floor_steps(
    late: FloatArray, at: IntArray, reach: IntArray, before: int | None = None
) -> FloatArray:
    """The floor after each of `at`, minus that before it. Neither looks past a neighbour."""
    firsts = np.maximum(np.r_[0, at[:-1]], at - (reach if before is None else before))
    lasts = np.minimum(np.r_[at[1:], len(late)], at + reach)
    edges = np.c_[firsts, at, lasts].ravel().astype(int)
    floors = np.minimum.reduceat(np.r_[late, np.inf], edges)
    return np.asarray(floors[1::3] - floors[0::3])


def _period(stamps: FloatArray, lost: IntArray, breaks: IntArray, guess: float) -> float:
    """The slope of the stamps between the `breaks`, or the `guess` if they cannot tell it apart."""
    ends = np.flatnonzero(np.diff(stamps) > guess / 2)  # The rest are catching up.
    run = np.cumsum(breaks)[ends]
    sizes = np.maximum(np.bincount(run), 1)
    slots, times = (
        values[ends] - (np.bincount(run, values[ends]) / sizes)[run]
        for values in (numbered(lost), stamps)
    )
    if slots @ times <= 0:
        return guess
    slope = float(slots @ times / (slots @ slots))
    error = np.std(times - slope * slots) / np.linalg.norm(slots)
    return slope if abs(slope - guess) > SURE * error else guess
