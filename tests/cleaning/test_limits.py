"""Junk never passes, on any number of electrodes, and a fault in one condition is no effect."""

import numpy as np
import pytest

from stillwave.errors import UnusableData
from stillwave.simulation.artifacts import add_blinks
from stillwave.simulation.brain import coloured_noise, frequencies, rhythm
from support import background, clean, scene_rows

HEADBAND = ["TP9", "AF7", "AF8", "TP10"]
CAPS = [["Fp1", "Fp2"], HEADBAND, "biosemi16", "biosemi256"]


@pytest.fixture
def cleaned(tmp_path_factory):
    def cleaned(scene, sessions=False, **changes):
        """With `sessions`, each condition is one."""
        folder = tmp_path_factory.mktemp("cleaned")
        rows = scene_rows(scene, folder / "a_raw.fif")
        if sessions:
            rows = [row.model_copy(update={"session": row.condition}) for row in rows]
        return clean(folder, rows, ica={"algorithm": None}, **changes)

    return cleaned


def pink(scene):
    return coloured_noise(scene, 1 / np.sqrt(np.maximum(frequencies(scene), 1)))


def reasons(result):
    return result.table("channels").dropna().set_index("name")["reason"].to_dict()


@pytest.mark.parametrize("cap", CAPS, ids=str)
def test_a_cap_on_which_everything_is_too_loud_is_refused(cleaned, cap):
    scene = background(cap, 128, rest=20)
    scene.data *= 150 / np.median(scene.data.std(axis=1))
    with pytest.raises(UnusableData, match="high amplitude"):
        cleaned(scene)


def test_the_limit_on_amplitude_is_a_setting(cleaned):
    scene = background(HEADBAND, rest=30)
    scene.data *= 25 / scene.data.std(axis=1, keepdims=True)
    scene.data[0] *= 4
    assert cleaned(scene).bad_channels == {"TP9"}
    assert cleaned(scene, bad_channels={"max_microvolts": 150}).bad_channels == set()


@pytest.mark.parametrize("cap", CAPS[:3], ids=str)
def test_a_majority_of_loud_seconds_does_not_become_the_norm(cleaned, cap):
    scene = background(cap, rest=100)
    scene.data[:, 30 * 256 :] += 200 * scene.rng.standard_normal((len(scene.data), 70 * 256))
    result = cleaned(scene)
    assert result.quality("kept_share")["rest"] == pytest.approx(0.3, abs=0.02)
    assert result.bad_channels == set()


def test_clipping_and_packets_of_zeros_are_left_out_and_counted(cleaned):
    scene = background(HEADBAND, rest=50)
    scene.data += 30
    scene.data[0, 10 * 256 : 12 * 256] = 500
    scene.data[1, 30 * 256 : 30 * 256 + 12] = 0
    result = cleaned(scene)
    bad = result.table("stretches").query("status == 'bad'")
    assert all(((bad["start"] <= at) & (at < bad["stop"])).any() for at in (10, 11.9, 30.02))
    assert result.quality("clipped_share")["rest"] == pytest.approx(2 / 50, abs=0.002)
    assert result.quality("lost_share")["rest"] == pytest.approx(12 / 256 / 50, abs=2e-4)


def test_a_headband_keeps_its_reference_so_that_noise_stays_on_its_electrode(cleaned):
    scene = background(HEADBAND, rest=30)
    quiet = cleaned(scene).eeg
    scene.data[0] += 15 * pink(scene)
    np.testing.assert_allclose(cleaned(scene).eeg.data[1:], quiet.data[1:], atol=1e-3)
    assert "spreads each one's noise" in cleaned(scene, reference="average").warned


@pytest.mark.parametrize("cap", [HEADBAND, "biosemi32"], ids=str)
def test_without_an_ica_blinks_are_counted_and_left_out(cleaned, cap):
    scene = background(cap)
    times = np.arange(3, 60, 6)
    course = sum(np.exp(-(((scene.times - time) / 0.1) ** 2)) for time in times)
    scene.add("blinks", np.exp(5 * (scene.head.positions[:, 1] - 1)), 300 * course)
    result = cleaned(scene)
    assert result.quality("blinks_per_minute") == {"rest": 10}
    left = np.concatenate([course[s.start : s.stop] for s in result.eeg.stretches])
    assert (left.max() < 0.01, len(left) / len(course) > 0.65) == (True, True)


def test_blinks_that_remain_are_measured_and_told(cleaned):
    scene = background()
    add_blinks(scene)
    result = cleaned(scene, artifacts={"remove": []})
    assert result.quality("blink_ratio")["rest"] > 2
    assert "Blinks remain" in result.warned


@pytest.mark.parametrize("cap", [HEADBAND, "biosemi32"], ids=str)
def test_an_electrode_that_is_loose_in_a_short_rest_is_bad_in_the_long_sitting_too(cleaned, cap):
    scene = background(cap, rest=20, sit=120)
    scene.data[3] = np.where(scene.times < 20, 55 * pink(scene), scene.data[3])
    ((name, reason),) = reasons(cleaned(scene)).items()
    assert (name, '"rest"' in reason) == (scene.head.channels[3], True)


def test_a_spell_of_drift_is_a_fault_and_as_long_a_spell_of_gamma_is_not(cleaned):
    scene = background("biosemi16", rest=100)
    spell = scene.times > 80
    scene.data[scene.head.channels.index("F4")] += 45 * spell * pink(scene)
    scene.data[scene.head.channels.index("T7")] += 30 * spell * rhythm(scene, 35).real
    assert cleaned(scene).bad_channels == {"F4"}


def test_tense_muscles_do_not_exclude_a_subject(cleaned):
    scene = background("biosemi16", rest=30)
    fast = 1.0 * (frequencies(scene) > 25)
    for name in ("T7", "T8", "Fp1", "Fp2", "O1", "O2"):
        scene.data[scene.head.channels.index(name)] += 14 * coloured_noise(scene, fast)
    assert len(cleaned(scene).bad_channels) <= 1


@pytest.mark.parametrize("sessions", [False, True])
@pytest.mark.parametrize(
    ("cap", "gain"), [(HEADBAND, 4), (HEADBAND, 0.2), ("biosemi32", 0.15)], ids=str
)
def test_an_electrode_whose_gain_differs_between_conditions_is_bad(cleaned, cap, gain, sessions):
    scene = background(cap, rest=20, sit=40)
    scene.data[3, : 20 * 256] *= gain
    result = cleaned(scene, sessions)
    assert result.bad_channels == {scene.head.channels[3]}
    assert (result.table("channels")["status"] == "bad").sum() == 1 + sessions


@pytest.mark.parametrize("sessions", [False, True])
def test_a_bridge_in_one_condition_is_a_fault(cleaned, sessions):
    scene = background(rest=20, sit=20)
    sitting = scene.data[:, 20 * 256 :]
    sitting[[4, 5]] = sitting[[4, 5]].mean(axis=0) + 0.1 * scene.rng.normal(size=(2, 5120))
    assert cleaned(scene, sessions).bad_channels == set(scene.head.channels[4:6])


@pytest.mark.parametrize("cap", [HEADBAND, "biosemi32"], ids=str)
def test_a_long_dead_sitting_is_left_out_and_the_rest_is_kept(cleaned, cap):
    scene = background(cap, rest=20, sit=100)
    scene.data[:, 20 * 256 :] *= 0.1
    result = cleaned(scene)
    assert result.quality("kept_share") == pytest.approx({"rest": 1, "sit": 0}, abs=0.06)
    assert '"sit" is excluded, because it has almost no signal' in result.warned
    assert np.isnan(result.quality("blinks_per_minute")["sit"])


def test_a_loose_reference_and_white_noise_are_told(cleaned):
    scene = background(HEADBAND, rest=40, sit=20)
    scene.data += 40 * (scene.times >= 40) * pink(scene)
    assert "Check the gain, the unit and the reference" in cleaned(scene).warned
    scene.data[:] = 30 * scene.rng.standard_normal(scene.data.shape)
    assert "does not fall from 2 to 25 Hz" in cleaned(scene).warned


def test_flat_channels_cost_their_condition_or_their_time_and_not_the_subject(cleaned):
    scene = background("biosemi16", rest=60, check=20)
    scene.data[:8, 60 * 256 :] = 0
    scene.data[8:, 10 * 256 : 16 * 256] = 0
    result = cleaned(scene)
    assert result.quality("kept_share") == pytest.approx({"rest": 0.9, "check": 0}, abs=0.02)
    assert result.bad_channels == set()


@pytest.mark.parametrize("cap", ["biosemi32", "biosemi256"])
def test_only_shorted_electrodes_are_called_bridged(cleaned, cap):
    scene = background(cap, rest=20)
    scene.data[[4, 5]] = scene.data[[4, 5]].mean(axis=0) + 0.1 * scene.rng.normal(size=(2, 5120))
    first, second = scene.head.channels[4:6]
    expected = {first: f"bridged with {second}", second: f"bridged with {first}"}
    assert reasons(cleaned(scene)) == expected
