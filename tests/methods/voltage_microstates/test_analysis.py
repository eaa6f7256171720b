from dataclasses import replace

import mne
import numpy as np
import pytest
from benchmarks.nuisances import RATE, person
from benchmarks.studies import fit_voltage_maps
from pycrostates.io import read_cluster

from stillwave.errors import NotApplicable
from stillwave.methods.voltage_microstates.analysis import analyse
from stillwave.methods.voltage_microstates.analysis.group import Electrodes, published_maps
from stillwave.methods.voltage_microstates.analysis.peaks import save_peaks
from stillwave.recording.subject import Subject
from stillwave.results.tables import read_table
from support import as_clean, background, feature_values, method_settings, needs_data

SETTINGS = method_settings("voltage_microstates")


def measured(eeg, step, others=(), settings=SETTINGS):
    maps = fit_voltage_maps(step.folder.parent, [*others, eeg], settings)
    analyse(Subject(eeg, inputs={"maps": maps}), settings, step)
    return feature_values(step.folder)


def in_turn(positions, sequence, rate, seconds=0.25):
    """A 10 Hz wave with field power near 1, whose map is each published one in a sequence."""
    ten_twenty, maps = published_maps()
    maps = maps @ ten_twenty.to(Electrodes([f"E{n}" for n in range(len(positions))], positions)).T
    maps = (maps - maps.mean(axis=1, keepdims=True)) / maps.std(axis=1, keepdims=True)
    times = np.arange(round(len(sequence) * seconds * rate)) / rate
    return maps[sequence[(times / seconds).astype(int)]].T * np.sin(20 * np.pi * times) * 2**0.5


def planted(cap, **seconds):
    """A, B, C, C, D, over and over."""
    scene = background(cap, **seconds)
    sequence = np.resize([0, 1, 2, 2, 3], 4 * sum(seconds.values()))
    scene.data[:] += 100 * in_turn(scene.head.positions, sequence, scene.rate)
    return as_clean(scene)


@needs_data
def test_it_agrees_with_pycrostates_on_the_cleaned_fif(unbroken, step):
    values = measured(unbroken.eeg, step)
    clusters = read_cluster(step.folder.parent / "maps.fif")
    raw = unbroken.raw("arithmetic")
    # MNE stretches time to end on a whole sample, and labels notice a fraction of one.
    raw.crop(tmax=2 * (raw.duration // 2), include_tmax=False)
    raw.resample(128, method="polyphase").filter(2, 20)
    epochs = mne.make_fixed_length_epochs(raw, 2, preload=True)
    plain = clusters.predict(epochs, reject_edges=False).compute_parameters()
    explained = sum(plain[f"{letter}_gev"] for letter in "ABCD")
    assert values["arithmetic", "explained_variance"] == pytest.approx(explained, abs=0.002)

    whole = clusters.predict(raw, min_segment_length=4)
    by_hand, onward = whole.compute_parameters(), whole.compute_transition_matrix()
    for row, letter in enumerate("ABCD"):
        parameters = {
            f[2:]: v
            for (c, f), v in values.items()
            if (c, f[:2]) == ("arithmetic", f"{letter}_".lower())
        }
        assert parameters["coverage"] == pytest.approx(by_hand[f"{letter}_timecov"], abs=0.01)
        assert parameters["duration"] == pytest.approx(
            1000 * by_hand[f"{letter}_meandurs"], rel=0.06
        )
        assert parameters["occurrence"] == pytest.approx(by_hand[f"{letter}_occurrences"], rel=0.06)
        shares = [parameters.get(f"to_{other}", 0) for other in "abcd"]
        np.testing.assert_allclose(shares, onward[row], atol=0.04)


def test_a_worked_sequence_gives_its_names_durations_and_transitions(step):
    values = {f: value for (_, f), value in measured(planted("biosemi32", rest=60), step).items()}
    assert values["explained_variance"] > 0.9
    for letter, share in zip("abcd", (0.2, 0.2, 0.4, 0.2), strict=True):
        assert values[f"{letter}_coverage"] == pytest.approx(share, abs=0.02)
        assert values[f"{letter}_duration"] == pytest.approx(1250 * share, rel=0.15)
    assert min(values[step] for step in ("a_to_b", "b_to_c", "c_to_d", "d_to_a")) > 0.85
    assert step.warnings == []


@needs_data
@pytest.mark.parametrize("number", [0, 2])
def test_a_planted_maps_coverage_is_found_in_real_rest(number, step):
    participant = person(number)
    shares = {"plain": [0.25] * 4, "changed": [0.15, 0.55, 0.15, 0.15]}
    sequences = [participant.scene.rng.choice(4, 320, p=chances) for chances in shares.values()]
    halves = [
        half + 3 * half.std() * in_turn(participant.eeg.positions, sequence, RATE)
        for half, sequence in zip(participant.halves, sequences, strict=True)
    ]
    values = measured(participant.joined(halves), step)
    for condition, sequence in zip(shares, sequences, strict=True):
        coverage = [values[condition, f"{letter}_coverage"] for letter in "abcd"]
        print(np.abs(coverage - np.bincount(sequence) / 320).max())
        np.testing.assert_allclose(coverage, np.bincount(sequence) / 320, atol=0.04)


@pytest.mark.parametrize(("cap", "warned"), [("biosemi128", False), ("biosemi16", True)])
def test_another_cap_is_brought_to_the_commonest(cap, warned, step):
    values = measured(planted(cap, rest=20), step, 2 * [planted("biosemi32", rest=20)])
    assert values["rest", "c_coverage"] == pytest.approx(0.4, abs=0.03)
    assert read_table(step.folder / "channel_features.tsv")["channel"].nunique() == 32
    assert bool(step.warnings) == warned


def test_the_order_of_electrodes_and_the_reference_play_no_part(step):
    eeg = as_clean(background(rest=10))
    order = np.random.default_rng(0).permutation(32)
    channels, positions = [eeg.channels[index] for index in order], eeg.positions[order]
    other = replace(eeg, data=eeg.data[order] - eeg.data[5], channels=channels, positions=positions)
    assert measured(other, step, [eeg]) == pytest.approx(measured(eeg, step, [eeg]), rel=1e-3)


def test_a_long_condition_has_no_more_say_in_the_maps(step):
    eeg = as_clean(background("biosemi16", rest=200, calm=40))
    eeg.data[:, 200 * 256 :] *= 1000
    save_peaks(eeg, SETTINGS, step)
    high_amplitude = np.load(step.folder / "peaks.npz")["maps"].std(axis=0) > 200
    assert high_amplitude.sum() == (~high_amplitude).sum() == 500


def test_more_maps_get_further_letters_and_unusual_ones_a_warning(step):
    eeg = as_clean(background("biosemi16", rest=10))
    noise = replace(eeg, data=np.random.default_rng(0).standard_normal(eeg.data.shape))
    settings = method_settings("voltage_microstates", maps=6)
    values = measured(noise, step, settings=settings)
    assert {f for _, f in values} == {"explained_variance", "mean_duration", *settings.labels()}
    assert "may not mean what it does in other studies" in step.warnings[0]


def test_a_headband_is_skipped(step):
    with pytest.raises(NotApplicable, match="need 8 electrodes"):
        measured(as_clean(background(["TP9", "AF7", "AF8", "TP10"], rest=10)), step)
