import numpy as np
import pytest

from stillwave.recording.stamps import find_losses, rough_rate

RATE, PACKET, PACKETS = 256, 12, 4000


def packetwise(values):
    return np.repeat(values, PACKET)


def arrival(times, rng):
    """Each packet is stamped when it arrives, and none overtakes another."""
    ends = times[PACKET - 1 :: PACKET]
    return packetwise(np.maximum.accumulate(ends + rng.exponential(0.01, len(ends))))


def stalling(times, rng):
    """Now and then nothing arrives for a while, and then all of it at once."""
    for start in times[2000::5000]:
        times = np.where((times >= start) & (times < start + 0.8), start + 0.8, times)
    return times


STAMPS = {
    "exact": lambda times, rng: times,
    "milliseconds": lambda times, rng: times.round(3),
    "jitter": lambda times, rng: times + rng.normal(0, 0.004, len(times)),
    "packet jitter": lambda times, rng: (
        times + packetwise(rng.uniform(0, 0.02, len(times) // PACKET))
    ),
    "arrival": arrival,
    "stalls": stalling,
}
BURSTS = {
    "half seconds": lambda times, rng: np.ceil(2 * times + 0.3) / 2,
    "whole seconds": lambda times, rng: np.floor(times + 0.3),
}


@pytest.mark.parametrize("drift", [1, 0.998, 1.002])
@pytest.mark.parametrize("kind", STAMPS | BURSTS)
def test_jitter_bursts_stalls_and_drift_are_no_losses(kind, drift):
    times = drift * np.arange(PACKETS * PACKET) / RATE
    stamps = (STAMPS | BURSTS)[kind](times, np.random.default_rng(0))
    timing = find_losses(stamps, RATE, packet=PACKET)
    assert timing.lost.sum() == 0
    assert timing.period * RATE == pytest.approx(drift, abs=3e-4)
    assert rough_rate(stamps) == pytest.approx(RATE, rel=0.035)


@pytest.mark.parametrize("share", [0.005, 0.05])
@pytest.mark.parametrize("kind", [kind for kind in STAMPS if kind != "stalls"])
def test_lost_packets_are_counted_and_placed(kind, share):
    rng = np.random.default_rng(1)
    kept = rng.random(PACKETS) > share
    kept[:30] = kept[-30:] = True
    kept[1000:1400] = False
    slots = np.flatnonzero(packetwise(kept))
    timing = find_losses(STAMPS[kind](1.0003 * slots / RATE, rng), RATE, packet=PACKET)
    assert timing.slots[-1] == pytest.approx(slots[-1], abs=0 if kind != "arrival" else 2 * PACKET)
    assert np.mean(np.abs(timing.slots - slots) <= (0 if kind != "arrival" else 2 * PACKET)) > 0.98


def test_whole_seconds_show_a_dropout_to_within_a_second():
    slots = np.r_[0:9000, 11000:20000]
    timing = find_losses(np.floor(slots / RATE + 0.3), RATE, packet=PACKET)
    assert timing.lost.sum() == pytest.approx(2000, abs=6)
    assert np.abs(np.flatnonzero(timing.lost) - 9000).max() < RATE


@pytest.mark.parametrize("loss", [1, 255, 256, 257, 2000])
def test_a_counter_and_stamps_together_count_any_loss_exactly(loss):
    slots = np.r_[0:5000, 5000 + loss : 12000]
    stamps = slots / 250 + np.random.default_rng(0).uniform(0, 0.03, len(slots))
    assert list(find_losses(stamps, 250, slots % 256).slots) == list(slots)


def test_a_garbled_count_a_wild_stamp_and_a_restart_lose_nothing():
    counter, stamps = np.arange(9000.0) % 256, np.arange(9000) / 250
    counter[700], stamps[3000], counter[5000:] = 3, 1e6, np.arange(4000) % 256
    assert find_losses(stamps, 250, counter).lost.sum() == 0


def test_after_a_pause_in_which_the_counter_restarts_the_stamps_tell_the_time():
    slots = np.r_[0:3000, 5500:9000]
    counter = np.r_[0:3000, 0:3500] % 256
    assert list(find_losses(slots / 250, 250, counter).slots) == list(slots)


def test_a_clock_that_is_set_back_is_a_reset_and_hides_no_loss():
    slots = np.r_[0:3000, 3100:9000]
    timing = find_losses(slots / RATE - 3600 * (slots > 6000), RATE)
    assert (timing.lost.sum(), list(slots[timing.resets])) == (100, [6001])
