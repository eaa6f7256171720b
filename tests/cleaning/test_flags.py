import numpy as np
import pytest

from stillwave.cleaning.line_noise import detect_mains
from stillwave.errors import UnusableData
from stillwave.recording.events import Event
from stillwave.simulation.artifacts import add_blinks, add_hum, add_muscle, break_channel
from stillwave.simulation.brain import rhythm
from support import background, clean, eegmat_rows, needs_data, scene_rows

NO_ICA = {"ica": {"algorithm": None}}


def flagged(tmp_path, scene, **changes):
    tmp_path.mkdir(exist_ok=True)
    return clean(tmp_path, scene_rows(scene, tmp_path / "a_raw.fif"), **NO_ICA, **changes)


def bad_seconds(cleaned):
    return (
        cleaned.table("stretches").query("status == 'bad'")[["start", "stop"]].to_numpy().tolist()
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("cap", ["biosemi16", "biosemi32", "biosemi128", "GSN-HydroCel-128"])
def test_planted_bad_channels_are_found_and_loud_sources_are_not(tmp_path, cap, seed):
    scene = background(cap, seed=seed, rest=40)
    scene.add("temporal", scene.head.radial_map(90, -90), 30 * rhythm(scene, 25))
    add_blinks(scene)
    add_muscle(scene)
    add_hum(scene)
    names = scene.rng.choice(scene.head.channels, 3, replace=False)
    for name, fault in zip(names, ["flat", "noisy", "loose"], strict=True):
        break_channel(scene, name, fault)
    bad_channels = flagged(tmp_path, scene).bad_channels
    assert bad_channels >= set(names)
    assert len(bad_channels) <= 4


def test_a_flat_reference_electrode_is_not_bad(tmp_path):
    scene = background("GSN-HydroCel-129", rest=20)
    scene.data -= scene.data[-1]
    cleaned = flagged(tmp_path, scene)
    assert cleaned.bad_channels == set()
    assert cleaned.eeg.rank == 128


def test_a_dead_electrode_at_a_usual_reference_site_is_bad(tmp_path):
    scene = background(rest=20)
    scene.data -= scene.data[scene.head.channels.index("P7")]
    scene.data += np.random.default_rng(0).standard_normal(scene.data.shape)
    break_channel(scene, "Cz", "flat")
    assert "Cz" in flagged(tmp_path, scene).bad_channels


def test_too_many_bad_channels_exclude_the_subject(tmp_path):
    scene = background("biosemi16", rest=20)
    for name in scene.head.channels[:6]:
        break_channel(scene, name, "noisy")
    with pytest.raises(UnusableData, match=r"6 of 16 channels.*the limit is 4"):
        flagged(tmp_path, scene)


def test_short_faults_are_bad_stretches_and_not_bad_channels(tmp_path):
    scene = background()
    scene.data[5, 10 * 256 : 12 * 256] += 200 * scene.rng.standard_normal(512)
    scene.data[:, 30 * 256 : 31 * 256] += 100 * scene.rng.standard_normal((32, 256))
    scene.data[9, 50 * 256 : 52 * 256] = 0
    cleaned = flagged(tmp_path, scene)
    assert cleaned.bad_channels == set()
    np.testing.assert_allclose(bad_seconds(cleaned), [[10, 12], [30, 31], [50, 52]], atol=1)


@pytest.mark.parametrize("cap", ["biosemi32", "biosemi128"])
def test_strong_alpha_blinks_and_gamma_trains_are_no_bad_stretches(tmp_path, cap):
    scene = background(cap)
    burst = (scene.times > 20) & (scene.times < 30)
    scene.add("alpha", scene.head.radial_map(80, 180, depth=0.4), 70 * burst * rhythm(scene, 10))
    train = np.sin(2 * np.pi * 30 * scene.times) * ((scene.times > 40) & (scene.times < 50))
    scene.add("gamma", scene.head.radial_map(90, -90), 60 * train)
    add_blinks(scene)
    assert bad_seconds(flagged(tmp_path, scene, artifacts={"remove": []})) == []


def test_subspace_reconstruction_repairs_a_burst_and_keeps_the_time(tmp_path):
    scene = background()
    burst = (scene.times > 30) & (scene.times < 32)
    scene.add(
        "burst", scene.rng.standard_normal(32), 150 * burst * scene.rng.standard_normal(burst.size)
    )
    repaired = flagged(tmp_path, scene, bad_stretches={"action": "asr"})
    kept = flagged(tmp_path / "kept", scene, bad_stretches={"action": "keep"})
    assert bad_seconds(repaired) == []
    assert repaired.eeg.data[:, burst].std() < 0.3 * kept.eeg.data[:, burst].std()
    np.testing.assert_allclose(repaired.eeg.data[:, :7000], kept.eeg.data[:, :7000], atol=0.01)


@pytest.mark.parametrize("rate", [256, 1000])
def test_nothing_spans_a_join_missing_values_or_padding(tmp_path, rate):
    scene = background(rate=rate)
    scene.data[:, 20 * rate :] += 5000 * scene.rng.standard_normal((32, 1))
    scene.events.append(Event(20, "EDGE boundary"))
    scene.data[:, 30 * rate : 32 * rate] = np.nan
    scene.data[:, 57 * rate :] = 0
    cleaned = flagged(tmp_path, scene)
    spans = cleaned.table("stretches")[["start", "stop"]].to_numpy()
    np.testing.assert_allclose(spans, [[0, 20], [20, 30], [32, 57]], atol=0.03)
    assert np.abs(cleaned.eeg.data).max() < 100
    assert any("were excluded" in text for text in cleaned.messages)


@pytest.mark.parametrize("mains", [50, 60, None])
def test_the_mains_frequency_is_detected(mains):
    scene = background(rest=20)
    if mains:
        add_hum(scene, mains, microvolts=2)
    assert detect_mains([scene.data], scene.rate) == mains


@needs_data
@pytest.mark.slow
def test_the_median_eegmat_subject_loses_at_most_one_channel(tmp_path):
    lost = [
        clean(tmp_path / str(n), eegmat_rows(n), **NO_ICA).bad_channels for n in range(0, 36, 2)
    ]
    assert np.median([len(names) for names in lost]) <= 1
