import numpy as np
import pytest
from scipy import signal

from stillwave.results.quality import MEASURES
from stillwave.simulation.artifacts import add_usual_artifacts
from stillwave.simulation.brain import coloured_noise, frequencies, rhythm
from stillwave.study.recordings import Row
from support import (
    DATA,
    background,
    clean,
    eegmat_rows,
    eegmmidb_rows,
    mumtaz_rows,
    needs_data,
    reading,
    scene_rows,
)

NO_ICA = {"ica": {"algorithm": None}}


def cleaned(tmp_path, scene, how=None, **changes):
    return clean(tmp_path, scene_rows(scene, tmp_path / "a_raw.fif"), how, **NO_ICA, **changes)


def band_power(data, rate, low, high):
    hertz, density = signal.welch(data, rate, nperseg=4 * round(rate))
    inside = (hertz >= low) & (hertz <= high)
    return np.trapezoid(density[:, inside], hertz[inside])


def test_levels_and_amplitude_agree_with_scipy(tmp_path):
    scene = background()
    scene.add("alpha", scene.head.radial_map(80, 180), 20 * rhythm(scene, 10.5))
    result = cleaned(tmp_path, scene)
    assert list(result.table("quality")["measure"]) == list(MEASURES)
    data = result.eeg.data
    for name, band in {"alpha_level": (8, 13), "high_level": (30, 45)}.items():
        expected = 10 * np.log10(band_power(data, 256, *band).mean())
        assert result.quality(name)["rest"] == pytest.approx(expected, abs=0.3)
    expected = np.median(np.sqrt(band_power(data, 256, 0.5, 45)))
    assert result.quality("amplitude")["rest"] == pytest.approx(expected, rel=0.1)
    assert result.warned == ""


def test_muscle_is_counted_while_it_lasts_and_only_where_the_band_allows(tmp_path_factory):
    scene = background(rest=40, sit=40)
    tense = scene.times >= 60
    course = 12 * tense * scene.rng.standard_normal(tense.size)
    scene.add("muscle", scene.head.radial_map(90, -90), course)
    shares = cleaned(tmp_path_factory.mktemp("whole"), scene).quality("muscle_share")
    assert shares == pytest.approx({"rest": 0, "sit": 0.5}, abs=0.1)
    narrow = cleaned(tmp_path_factory.mktemp("narrow"), scene, lowpass=20)
    assert np.isnan(list(narrow.quality("muscle_share").values())).all()


def test_more_alpha_does_not_hide_muscle(tmp_path):
    scene = background(rest=40, sit=40)
    field = scene.head.radial_map(90, -90)
    scene.add("muscle", field, 15 * scene.rng.standard_normal(len(scene.times)))
    scene.add("alpha", field, 25 * (scene.times >= 40) * rhythm(scene, 10))
    shares = cleaned(tmp_path, scene).quality("muscle_share")
    assert min(shares.values()) > 0.9


@pytest.mark.parametrize("session", ["1", "2"])
def test_a_long_sitting_that_is_slept_through_is_judged_by_the_short_rest(tmp_path, session):
    scene = background("biosemi16", 128, rest=30, sit=400)
    awake, slow = scene.times < 30, 1.0 * (np.abs(frequencies(scene) - 4) < 2)
    for number, angles in enumerate([(60, 180), (50, 60), (50, -60)]):
        course = np.where(awake, 20 * rhythm(scene, 10).real, 20 * coloured_noise(scene, slow))
        scene.add(f"source {number}", scene.head.radial_map(*angles, depth=0.5), course)
    rest, sit = scene_rows(scene, tmp_path / "a_raw.fif")
    result = clean(tmp_path, [rest, sit.model_copy(update={"session": session})], **NO_ICA)
    assert result.quality("drowsy_share") == pytest.approx({"rest": 0, "sit": 1}, abs=0.1)


def test_hum_on_one_electrode_for_part_of_the_time_is_removed(tmp_path):
    scene = background()
    scene.data[3] += 20 * (scene.times > 15) * np.sin(2 * np.pi * 60 * scene.times)
    result = cleaned(tmp_path, scene)
    assert band_power(result.eeg.data, 256, 59.5, 60.5).max() < 0.3
    assert any("Line noise at 60 Hz was removed" in text for text in result.messages)


def add_line(scene, hertz, microvolts, when=1):
    wave = microvolts * when * np.sin(2 * np.pi * hertz * scene.times)
    scene.add(f"line {hertz}", scene.rng.uniform(-1, 1, len(scene.data)), wave)


@pytest.mark.parametrize("hertz", [5.5, 16.5, 38.0])
def test_a_line_among_the_rhythms_is_named_and_left(tmp_path, hertz):
    scene = background()
    add_line(scene, hertz, 8)
    result = cleaned(tmp_path, scene)
    assert f"at {hertz:.1f} Hz" in result.warned
    assert band_power(result.eeg.data, 256, hertz - 0.6, hertz + 0.6).mean() > 8


def test_strong_interference_that_wanders_is_found(tmp_path):
    scene = background()
    hertz = 24 + 0.6 * np.sin(2 * np.pi * scene.times / 7)
    wave = 20 * np.sin(2 * np.pi * np.cumsum(hertz) / 256)
    scene.add("wandering line", scene.rng.uniform(-1, 1, len(scene.data)), wave)
    frequencies_found = cleaned(tmp_path, scene).table("interference")["frequency"]
    assert len(frequencies_found) > 0
    assert frequencies_found.between(23, 25).all()


@pytest.mark.parametrize("hertz", [76.0, 93.3, 127.5])
def test_a_steady_line_above_the_rhythms_is_removed(tmp_path, hertz):
    scene = background()
    add_line(scene, hertz, 20)
    result = cleaned(tmp_path, scene)
    assert band_power(result.eeg.data, 256, hertz - 1, hertz + 1).mean() < 0.05
    assert result.quality("line_excess") == {"rest": 0}


def test_a_line_that_comes_and_goes_may_be_gamma_waves_and_stays(tmp_path):
    scene = background()
    add_line(scene, 75, 8, when=scene.times % 20 < 12)
    assert 'remains in "rest", at 75.0 Hz' in " ".join(cleaned(tmp_path, scene).messages)


def test_hum_is_left_when_the_config_says_so_and_the_note_says_that(tmp_path):
    scene = background()
    add_line(scene, 50, 20)
    result = cleaned(tmp_path, scene, reading(line_frequency=None))
    assert not any("removed" in text for text in result.messages)
    assert result.quality("line_excess")["rest"] > 20


def test_the_ica_is_the_same_whatever_the_pass_band(tmp_path):
    scene = background("biosemi16", rest=40)
    for number, angles in enumerate([(80, 180), (45, 90), (45, -90), (60, 0)]):
        course = 10 * scene.rng.laplace(size=scene.data.shape[1])
        scene.add(f"source {number}", scene.head.radial_map(*angles), course)
    rows = scene_rows(scene, tmp_path / "a_raw.fif")
    usual, narrow = (
        clean(tmp_path / name, rows, ica={"components": 4}, **band).table("components")
        for name, band in {"usual": {}, "narrow": {"highpass": 4, "lowpass": 30}}.items()
    )
    np.testing.assert_allclose(narrow["probability"], usual["probability"], atol=0.01)


@pytest.fixture(scope="module")
def mumtaz(tmp_path_factory):
    names = ["HS2", "HS4", "HS6", "HS8", "HS16", "HS22"]
    return [clean(tmp_path_factory.mktemp(name), mumtaz_rows(name)) for name in names]


@needs_data
@pytest.mark.slow
def test_raw_lab_recordings_lose_their_blinks_and_keep_their_alpha(mumtaz):
    alpha = [result.quality("alpha_level") for result in mumtaz]
    assert all(power["closed"] > power["open"] for power in alpha)
    assert np.nanmedian([result.quality("blink_ratio")["open"] for result in mumtaz]) < 1.2
    assert np.median([result.quality("drowsy_share")["open"] for result in mumtaz]) < 0.05
    assert sum("Narrow-band interference" in result.warned for result in mumtaz) >= 3
    lines = [result.table("interference")["frequency"] for result in mumtaz]
    assert [hertz.between(4, 6).any() for hertz in lines] == [False, True, True, True, False, True]


@needs_data
@pytest.mark.parametrize(
    ("rows", "numbers"), [(eegmat_rows, range(0, 36, 6)), (eegmmidb_rows, range(1, 4))]
)
@pytest.mark.slow
def test_waking_people_are_not_called_drowsy(tmp_path, rows, numbers):
    shares = [clean(tmp_path / str(n), rows(n), **NO_ICA).quality("drowsy_share") for n in numbers]
    assert np.median([list(by_condition.values()) for by_condition in shares], axis=0).max() < 0.05


@needs_data
def test_a_real_headband_is_analysed(tmp_path):
    file = DATA / "formats/muse_csv/data_2017-09-13-15.30.01.csv"
    result = clean(tmp_path, [Row(subject="1", condition="rest", file=str(file))])
    assert result.quality("kept_share")["rest"] > 0.5
    assert result.quality("amplitude")["rest"] < 60


def test_the_counts_are_those_of_the_components_and_channels(tmp_path):
    scene = background(rest=30, sit=30)
    add_usual_artifacts(scene)
    scene.data[[5, 20]] = scene.rng.normal(0, 150, scene.data[:2].shape)
    result = clean(tmp_path, scene_rows(scene, tmp_path / "a_raw.fif"), ica={"components": 10})
    removed = result.table("components")["removed"].sum()
    assert removed > 0
    assert result.quality("removed_components") == {"rest": removed, "sit": removed}
    assert result.quality("interpolated_channels") == {"rest": 2, "sit": 2}
