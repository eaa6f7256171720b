from dataclasses import replace

import antropy
import mne
import numpy as np
import pytest
from benchmarks.nuisances import person, sensor_noise

from stillwave.errors import NotApplicable
from stillwave.methods.complexity.analysis import analyse
from stillwave.recording.subject import Subject
from stillwave.results.tables import read_table
from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.simulation.brain import rhythm
from support import as_clean, background, feature_values, method_settings, needs_data


def measured(eeg, step, **settings):
    analyse(Subject(eeg), method_settings("complexity", **settings), step)
    return feature_values(step.folder)


@needs_data
def test_it_agrees_with_antropy_on_the_cleaned_fif(unbroken, step):
    values = measured(unbroken.eeg, step)
    raw = unbroken.raw("arithmetic").resample(128).filter(1, 30)
    signals = np.vstack(mne.make_fixed_length_epochs(raw, 2).get_data())
    for name, measure in {
        "lempel_ziv": lambda x: antropy.lziv_complexity(x > np.median(x), normalize=True),
        "sample_entropy": antropy.sample_entropy,
        "permutation_entropy": lambda x: antropy.perm_entropy(x, normalize=True),
        "higuchi_dimension": antropy.higuchi_fd,
    }.items():
        by_hand = np.mean([measure(x) for x in signals])
        assert values["arithmetic", name] == pytest.approx(by_hand, rel=0.003)


@needs_data
@pytest.mark.parametrize("number", [0, 2])
def test_noise_in_real_rest_raises_lempel_ziv_but_not_against_the_surrogate(number, step):
    participant = person(number)
    participant = replace(participant, halves=(participant.halves[0],) * 2)
    values = measured(participant.joined(sensor_noise(participant, 10)), step)
    assert values["changed", "lempel_ziv"] > values["plain", "lempel_ziv"] + 0.02
    for condition in ("plain", "changed"):
        assert values[condition, "relative_lempel_ziv"] == pytest.approx(1, abs=0.015)


def test_the_surrogate_tells_order_from_a_mere_rhythm(step):
    scene = background("biosemi16", rhythm=40, steps=40)
    steps = np.sign(rhythm(scene, 2, width=1).real)
    course = np.where(scene.times < 40, 60 * rhythm(scene, 10).real, 300 * steps)
    scene.add("source", scene.head.radial_map(80, 180), course)
    values = measured(as_clean(scene), step)
    assert values["rhythm", "relative_lempel_ziv"] == pytest.approx(1, abs=0.02)
    assert abs(values["steps", "relative_lempel_ziv"] - 1) > 0.05


def test_the_reference_electrode_has_no_value_and_lowers_no_mean(step):
    eeg = as_clean(background("biosemi16", rest=10))
    values = measured(replace(eeg, data=eeg.data - eeg.data[0]), step)
    by_channel = read_table(step.folder / "channel_features.tsv").query("feature == 'lempel_ziv'")[
        "value"
    ]
    assert by_channel.isna().tolist() == [True] + 15 * [False]
    assert values["rest", "lempel_ziv"] == pytest.approx(by_channel.mean())


def test_data_that_ends_within_the_band_is_skipped(step):
    eeg = as_clean(background("biosemi16", rest=20))
    eeg = replace(eeg, data=filter_stretch(eeg.data, band_kernel(256, None, 18)))
    with pytest.raises(
        NotApplicable, match=r"After filtering, the data cover only.*Narrow its `band` setting"
    ):
        measured(eeg, step)
    assert measured(eeg, step, band=[1, 15])
