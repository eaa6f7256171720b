from dataclasses import replace

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from stillwave.methods.gamma_waves.analysis.breath_reading import read_breaths
from stillwave.methods.gamma_waves.analysis.timeline import lay_out
from stillwave.methods.gamma_waves.breath import Breaths, inhalations_before
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.clock import Clock
from stillwave.recording.events import Event
from stillwave.recording.leads import Lead
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.simulation.humming import during, room_sound
from support import method_settings

HUMS = np.array([[14.0, 20.01], [22.01, 29.5], [31.5, 38.0]])
INHALATIONS = np.array([[12, 14], [20.01, 22.01], [29.5, 31.5]])


def breaths_of(step, audio=None, events=(), leads=()):
    """Of seconds 10 to 40 of a file."""
    stretches = [Stretch("hum", 0, 3000, "eeg.edf", 10, None, audio and str(audio))]
    eeg = CleanEEG(np.empty((0, 3000)), 100, [], np.empty(0), 0, stretches, stretches, list(events))
    breaths = read_breaths(Subject(eeg, leads=leads), method_settings("gamma_waves").breath, step)
    return next(iter(breaths.values()), None)


def sound(rate, seconds=40):
    return room_sound(HUMS, seconds, rate, np.random.default_rng(0))


def assert_right(breaths, tolerance=0.03):
    assert breaths.exhalations == pytest.approx(HUMS, abs=tolerance)
    assert breaths.inhalations == pytest.approx(INHALATIONS, abs=2 * tolerance)


@pytest.mark.parametrize(
    ("name", "rate", "tracks"),
    [("a.wav", 44_100, [1]), ("b.FLAC", 8000, [1, -1]), ("c.wav", 1000, [0, 0.05])],
)
def test_hums_are_found_in_any_sound_file(step, tmp_path, name, rate, tracks):
    soundfile.write(tmp_path / name, np.outer(sound(rate), tracks), rate)
    assert_right(breaths_of(step, tmp_path / name))


def test_an_audible_inhalation_a_click_and_a_muted_start_are_no_hums(step, tmp_path):
    times, rng = np.arange(160_000) / 4000, np.random.default_rng(1)
    heard = sound(4000) + 0.03 * during(times, INHALATIONS) * rng.standard_normal(len(times))
    heard[times < 10] = 0
    heard[20_000:20_400] = rng.uniform(-1, 1, 400)
    soundfile.write(tmp_path / "a.wav", heard, 4000)
    assert_right(breaths_of(step, tmp_path / "a.wav"))


def test_hums_are_found_in_a_channel_with_an_offset(step):
    leads = [Lead("Erg1", "misc", "eeg.edf", 1024, sound(1024) + 50, Clock())]
    assert_right(breaths_of(step, "erg1", leads=leads))
    assert breaths_of(step, "Erg", leads=leads) is None
    assert 'Did you mean "Erg1"' in step.warnings[0]


@pytest.mark.parametrize("rate", [128, 1024])
def test_a_sound_channel_may_drift_by_more_than_the_sound(step, rate):
    drifting = sound(rate) + np.linspace(0, 5, 40 * rate)
    leads = [Lead("Erg1", "misc", "eeg.edf", rate, drifting, Clock())]
    assert_right(breaths_of(step, "Erg1", leads=leads), 0.04)


@pytest.mark.parametrize("noise", [0, 0.001])
@pytest.mark.parametrize("rate", [25, 64, 256, 2048])
def test_a_breathing_belt_is_not_taken_for_sound(step, rate, noise):
    times = np.arange(40 * rate) / rate
    belt = np.sin(2 * np.pi * 0.2 * times) + np.random.default_rng(0).normal(0, noise, len(times))
    leads = [Lead("Resp", "misc", "eeg.edf", rate, belt, Clock())]
    assert breaths_of(step, "Resp", leads=leads) is None
    (warning,) = step.warnings
    for words in ('"Resp"', "breathing belt", "annotations", '"eeg.edf"'):
        assert words in warning


def test_annotations_may_have_durations_or_last_until_the_next(step):
    lasting = [Event(start - 10, "exhalation", stop - start) for start, stop in HUMS]
    assert_right(breaths_of(step, events=lasting), 1e-9)
    points = [replace(event, duration=0) for event in lasting[:2]] + lasting[2:]
    points += [Event(start - 10, "Comment/Inhalation") for start, _ in INHALATIONS]
    assert_right(breaths_of(step, events=points), 1e-9)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (np.zeros(40_000), "silent"),
        (np.random.default_rng(0).uniform(-0.1, 0.1, 40_000), "silent"),
        (sound(1000, 25), "too short"),
        (np.zeros(0), "too short"),
        (b"RIFF and no more", "cannot be read"),
    ],
)
def test_a_useless_sound_file_is_named(step, tmp_path, content, said):
    path = tmp_path / "room.wav"
    if isinstance(content, bytes):
        path.write_bytes(content)
    else:
        soundfile.write(path, content, 1000)
    assert breaths_of(step, path) is None
    assert "room.wav" in step.warnings[0]
    assert said in step.warnings[0]


@given(st.lists(st.tuples(st.integers(0, 3900), st.integers(1, 900)), min_size=1, max_size=5))
def test_windows_cover_the_segments_once_and_have_the_phase_of_their_samples(places):
    stretches = [Stretch(f"c{a % 2}", a, a + length, "f", a / 100) for a, length in places]
    timeline = lay_out(stretches, 100, {("f", None): Breaths(HUMS, inhalations_before(HUMS))})
    samples = np.arange(sum(length for _, length in places))
    times = timeline.in_files(samples)[1] + 0.001
    expected = np.select([during(times, HUMS), during(times, INHALATIONS)], [0, 1], -1)
    assert (timeline.phases[timeline.window_of(samples)] == expected).all()
    assert timeline.count(samples).sum() == len(samples)
    assert set(timeline.borders) <= set(timeline.edges)
    assert 0 < timeline.seconds.min() <= timeline.seconds.max() <= 1


def test_an_inhalation_that_spills_into_rest_gives_rest_no_phase():
    stretches = [Stretch("rest", 0, 1250, "f", 0), Stretch("hum", 1250, 4000, "f", 12.5)]
    timeline = lay_out(stretches, 100, {("f", None): Breaths(HUMS, INHALATIONS)})
    phases = [(p.condition, p.phase) for p in timeline.without_brief_phases().periods()]
    assert phases == [("hum", None), ("hum", "exhalation"), ("hum", "inhalation"), ("rest", None)]
