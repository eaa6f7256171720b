import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from stillwave.recording.faults import Faults, find_faults, rounding_step

RATE = 256
seeds = st.integers(0, 1000)


def eeg(seed, step=0.5, top=40, rate=RATE):
    lowpass = signal.butter(4, top, fs=rate, output="sos")
    samples = signal.sosfilt(lowpass, np.random.default_rng(seed).standard_normal(30 * rate))
    return np.round(20 * samples[rate:] / samples.std() / step) * step


def faults(samples, rate=RATE):
    return find_faults(samples, rounding_step(samples), rate)


@given(seeds, st.sampled_from([0.01, 0.5, 2, 8]), st.sampled_from([256, 2048]))
def test_runs_that_rounding_explains_are_no_fault(seed, step, rate):
    assert faults(eeg(seed, step, top=10, rate=rate), rate) == Faults([], [])


@given(seeds, st.integers(100, 5000), st.sampled_from([0, 150, 800]))
def test_one_packet_of_zeros_is_found_and_is_no_clipping(seed, start, offset):
    samples = eeg(seed) + offset
    samples[[start - 1, start + 12]] = offset + 10
    samples[start : start + 12] = 0
    assert faults(samples) == Faults([(start, start + 12)], [])


@given(seeds)
def test_every_clipped_sample_is_marked_and_few_others(seed):
    samples = eeg(seed)
    samples[2000:2500] *= 40
    samples = samples.clip(-300, 300)
    marked = np.zeros(len(samples), bool)
    for start, stop in faults(samples).clipped:
        marked[start:stop] = True
    assert marked[np.abs(samples) == 300].all()
    assert marked.sum() == marked[2000:2500].sum()
