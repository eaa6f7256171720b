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
SURE = 12  # Standard errors. So many, because a packet's samples share their delay.
MAX_RATE_RATIO = 1.25  # Stamps further from the device's rate are those of a playback.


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
    stamps: FloatArray | None, rate: float, counter: FloatArray | None = None, packet: int = 1
) -> Timing:
    """A counter is exact but wraps around, so the stamps add what it cannot see."""
    counted, cycle = (None, 0) if counter is None else _counted_losses(counter)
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
        period = _period(stamps, lost, (lost > 0) | (jumps > cycle / rate), period)
        if not 1 / MAX_RATE_RATIO < period * rate < MAX_RATE_RATIO:
            return Timing(lost, np.zeros(0, int), period)
        # A count that repeats is a sample sent twice, or nearly a whole cycle lost.
        repeats = np.diff(np.asarray(counter), prepend=np.nan) == 0
        lost = _without_false_counts(stamps, np.where(repeats, cycle - 1, lost), period)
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
    spacings, sizes = np.diff(at), lost[at[1:]]
    spacing, size, shares = np.median(spacings), np.median(sizes), sizes / spacings
    every_nth_packet = size > 3 and spacing >= 2 * size and spacing % size == 0
    steady = np.mean(np.abs(shares / np.median(shares) - 1) < 0.3) > 0.7
    return bool(steady and spacing < FLOOR_SECONDS * rate and not every_nth_packet)


def overall_rate(stamps: FloatArray) -> float:
    """Samples per unit of the stamps over a few seconds, which long gaps do not move."""
    lag = min(1000, len(stamps) // 4 + 1)
    span = float(np.nanmedian(stamps[lag:] - stamps[:-lag]))
    return lag / span if span > 0 else np.inf


def without_outliers(stamps: FloatArray) -> FloatArray:
    """Fill in missing stamps, and replace those that lie far from their neighbours."""
    known = np.flatnonzero(np.isfinite(stamps))
    stamps = np.interp(np.arange(len(stamps)), known, stamps[known])
    smooth = median_filter(stamps, 5, mode="nearest")
    stamps = np.where(np.abs(stamps - smooth) > BACKWARD_SECONDS, smooth, stamps)
    return np.asarray(stamps)


def rough_rate(stamps: FloatArray) -> float:
    """Samples per unit of the stamps, little moved by losses, jitter or stamps that repeat."""
    stamps = without_outliers(stamps)
    lag = min(1000, len(stamps) // 4 + 1)
    period = 1 / overall_rate(stamps)
    ends = _burst_ends(stamps, period)
    if len(ends) < len(stamps) - 1:
        lag = max(1, min(len(ends) // 2, lag * len(ends) // len(stamps)))
    else:
        lag = min(HALF_A_PACKET, len(ends) - 1)
    if len(ends) > lag > 0:
        spans = (stamps[ends[lag:]] - stamps[ends[:-lag]]) / (ends[lag:] - ends[:-lag])
        period = float(np.median(spans))
    return 1 / period if period > 0 else np.inf


def _counted_losses(counter: FloatArray) -> tuple[IntArray | None, int]:
    """The losses, and the length of the counter's cycle. None if it does not count samples."""
    steps = np.nan_to_num(np.diff(counter))
    usual = float(np.median(steps)) if len(steps) else 0  # A 16-channel board counts in twos.
    if usual <= 0 or np.mean(steps == usual) < 0.6:
        return None, 0
    wraps, times = np.unique(steps[steps < 0], return_counts=True)
    span = np.nanmax(counter) - np.nanmin(counter)
    cycle = round((-wraps[times.argmax()] if times.max(initial=0) > 1 else span) / usual) + 1
    lost = np.where(steps == 0, 0, (np.round(steps / usual) - 1) % cycle).astype(int)
    # One garbled count makes two jumps that add up to a whole cycle.
    garbled = np.flatnonzero((lost[:-1] > 0) & (lost[:-1] + lost[1:] == cycle))
    lost[garbled] = lost[garbled + 1] = 0
    return np.r_[0, lost], cycle


def _without_false_counts(stamps: FloatArray, lost: IntArray, period: float) -> IntArray:
    """A counter also jumps when a board restarts, though the stamps show that no time passed."""
    late = _lateness(stamps, lost, period)
    at = np.flatnonzero(lost * period > 0.2)
    steps = _floor_steps(late, at, np.full(len(at), round(FLOOR_SECONDS / period)))
    false = at[steps < -0.75 * lost[at] * period]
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
        smallest = max(smallest, packet / 2)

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
    floors = late[: len(late) // block * block].reshape(-1, block).min(axis=1)
    return float(-np.quantile(np.diff(floors), 0.1)) if len(floors) > 2 else 0


def _floor_steps(
    late: FloatArray, at: IntArray, reach: IntArray, before: int | None = None
) -> FloatArray:
    """The floor after each of `at`, less that before it. Neither looks past a neighbour."""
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
