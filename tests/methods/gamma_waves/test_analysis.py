from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from jaw_clench import add_jaw_clench
from stillwave.drawing.view import View
from stillwave.errors import NotApplicable, UnusableData
from stillwave.methods.gamma_waves.analysis import analyse
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.learning import learn
from stillwave.methods.gamma_waves.analysis.scrutiny import heartbeats
from stillwave.methods.gamma_waves.analysis.timeline import lay_out
from stillwave.methods.gamma_waves.evidence import spectral_slope
from stillwave.methods.gamma_waves.features import features
from stillwave.methods.gamma_waves.pages import subject_parts
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.clock import Clock
from stillwave.recording.events import Event
from stillwave.recording.leads import Lead
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.report.html import Section, write_page
from stillwave.results.features import WindowValues
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.signals.head import place
from stillwave.simulation.brain import coloured_noise, frequencies
from stillwave.simulation.head import Head
from stillwave.simulation.humming import (
    LEFT_TEMPLE,
    add_gamma_waves,
    during,
    wave_times,
    wave_train,
)
from stillwave.study.config import read_config
from stillwave.study.marks import read_marks
from support import (
    ROOT,
    as_clean,
    background,
    clean,
    eegmat_rows,
    eegmmidb_rows,
    feature_values,
    method_settings,
    needs_data,
)

HUMS = np.array([[22.0, 30], [32, 40], [42, 50], [52, 60]])
PUBLISHED = read_config(ROOT / "presets/vazquez2013.yaml")["gamma_waves"]


@pytest.fixture(scope="module")
def quiet():
    scene = background(rate=512, rest=20, humming=40)
    scene.events += [Event(start, "exhalation", stop - start) for start, stop in HUMS]
    return scene


@pytest.fixture
def scene(quiet):
    return deepcopy(quiet)


@pytest.fixture(scope="module")
def planted(quiet, tmp_path_factory):
    scene, step = deepcopy(quiet), Step(tmp_path_factory.mktemp("planted"))
    times = add_gamma_waves(scene, HUMS)
    run(as_clean(scene), step)
    return scene, times, step.folder


def run(eeg, step, leads=(), **changes):
    settings = method_settings("gamma_waves", **changes)
    analyse(Subject(eeg, "01", leads, contrasts=[("humming", "rest")]), settings, step)
    return read_table(step.folder / "sources.tsv").query("kept")


def accuracy(folder, times):
    """The lesser of sensitivity and precision, within 4 ms."""
    detected = read_table(folder / "waves.tsv")["time"].to_numpy()
    close = np.abs(detected[:, None] - times) <= 0.004
    return min(close.any(axis=0).mean(), close.any(axis=1).mean())


def render(folder, conditions=("rest", "humming")):
    section = Section("waves", "Waves", subject_parts(folder, View(list(conditions), [])))
    write_page(folder / "page.html", "", [section], simulated=True)
    return (folder / "page.html").read_text(encoding="utf-8")


def test_planted_waves_are_found_in_their_phase_and_at_their_rate(planted):
    _, times, folder = planted
    assert accuracy(folder, times) > 0.95
    waves, values = read_table(folder / "waves.tsv"), feature_values(folder)
    assert ((waves["phase"] == "exhalation") == during(waves["time"], HUMS)).all()
    assert values["humming", "rate"] == pytest.approx(len(times) / 40, abs=0.2)
    assert values["humming", "excess_rate_exhalation"] == pytest.approx(len(times) / 32, abs=0.5)
    assert values["humming", "rate_inhalation"] < 0.3
    assert abs(values["rest", "excess_rate"]) < 0.5
    assert np.isnan(values["rest", "rate_exhalation"])
    assert not read_table(folder / "sources.tsv")["likely_muscle"].any()


def test_rate_maps_peak_at_the_source_and_add_up(planted):
    scene, _, folder = planted
    rates = read_table(folder / "rates.tsv").query("condition == 'humming'")
    maps = rates.pivot(index="channel", columns="view", values="rate")
    assert (maps.loc["T7", ["raw", "single", "multiple"]] > 11).all()
    # The average reference carries a faint copy to the other side, which noise lifts at times.
    assert (maps.loc["T8"].drop("raw") < 1).all()
    assert maps.loc["T8", "raw"] < maps.loc["T7", "raw"] / 4
    at_rest = read_table(folder / "rates.tsv").query("condition == 'rest' and view == 'raw'")
    assert at_rest[["rate", "surrogate_rate"]].max(axis=None) < 1
    assert scene.head.channels[(scene.head.positions @ place(*LEFT_TEMPLE)).argmax()] == "T7"
    assert np.allclose(maps["cluster1"] + maps["cluster2"], maps["multiple"], atol=1e-3)
    at_t7 = read_table(folder / "breath_rates.tsv").query("channel == 'T7' and view == 'single'")
    assert at_t7.query("phase == 'exhalation'")["rate"].tolist() == pytest.approx([15] * 4, abs=1)


def test_the_page_shows_the_waves_and_says_that_their_origin_is_uncertain(planted):
    page = render(planted[2])
    assert page.count("<img") == 4
    assert "cannot show whether the waves come from the brain" in page


def test_a_short_condition_has_no_other_rate_than_a_long_one(planted):
    windows, rng = WindowValues.load(planted[2]), np.random.default_rng(0)
    humming, settings = (
        windows.take(windows.by_condition()["humming"]),
        method_settings("gamma_waves"),
    )
    count, differences = len(humming.times), []
    for _ in range(400):
        names = np.roll(
            np.where(np.arange(count) < count / 4, "short", "long"), rng.integers(count)
        )
        rates = features(replace(humming, conditions=names), settings)
        long, short = (f.value for f in rates if f.feature == "excess_rate")
        differences.append(short - long)
    assert abs(np.mean(differences)) < 0.1


def test_two_kinds_of_wave_of_either_sign_get_a_source_and_a_cluster_each(scene, step):
    steep = add_gamma_waves(scene, HUMS, -50, width=0.022)
    smooth = add_gamma_waves(scene, HUMS, 50, 11, width=0.045, site=(60, 60))
    assert len(run(as_clean(scene), step)) == 2
    assert accuracy(step.folder, np.r_[steep, smooth]) > 0.95
    waves = read_table(step.folder / "waves.tsv")
    is_steep = np.abs(waves["time"].to_numpy()[:, None] - steep).min(axis=1) < 0.002
    assert is_steep[waves["cluster"] == 1].mean() > 0.9
    assert feature_values(step.folder)["humming", "rate"] == pytest.approx(len(steep) / 40, abs=0.3)


def test_without_waves_nothing_is_kept_though_noise_passes_the_published_rule(scene, step):
    assert run(as_clean(scene), step).empty
    assert feature_values(step.folder)["humming", "excess_rate"] == 0
    assert read_table(step.folder / "waves.tsv").empty
    assert render(step.folder).count("<img") == 1
    kept = run(as_clean(scene), step, **PUBLISHED)
    assert (
        sum("no more waves than expected by chance" in text for text in step.warnings)
        == len(kept)
        > 0
    )
    assert abs(feature_values(step.folder)["humming", "excess_rate"]) < 1


def test_a_source_that_is_quiet_at_rest_has_no_negative_excess_there(scene, step):
    add_gamma_waves(scene, HUMS, 120)
    run(as_clean(scene), step, **PUBLISHED)
    values = feature_values(step.folder)
    assert abs(values["rest", "excess_rate"]) < 0.5
    assert values["humming", "excess_rate"] > 3


@pytest.mark.parametrize(("units", "sources"), [(1, 1), (3, 1), (40, 0)])
def test_a_jaw_clench_is_not_kept_or_is_marked_as_muscle(scene, step, units, sources):
    add_jaw_clench(scene, HUMS, units=units)
    kept = run(as_clean(scene), step)
    assert kept["likely_muscle"].all()
    assert len(step.warnings) == len(kept)
    assert len(kept) == sources


def test_waves_that_follow_the_heart_are_marked_so(scene, step):
    beats = np.cumsum(scene.rng.uniform(0.7, 1, 65))
    heart = wave_train(beats, np.full(65, -900.0), 0.09, 512, scene.data.shape[1])
    time_course = wave_train(beats + 0.2, np.full(65, 50.0), 0.035, 512, len(heart))
    scene.add("pulse", scene.head.radial_map(60, 60), time_course)
    add_gamma_waves(scene, HUMS)
    kept = run(
        as_clean(scene),
        step,
        [Lead("ECG", "ecg", "scene", 512, heart, Clock())],
        selection={"min_rate": 0.8},
    )
    assert kept["heart_locking"].tolist() == pytest.approx([0, 0.95], abs=0.1)
    assert kept["likely_heart"].tolist() == [False, True]


def test_beats_come_from_a_files_ecg_on_its_clock_or_else_from_a_removed_component():
    on_the_clock = np.r_[np.arange(0.5, 20, 0.8), np.arange(50.3, 70, 0.8)]
    stored = np.where(on_the_clock > 20, on_the_clock - 30, on_the_clock)
    ecg = wave_train(stored, np.full(len(stored), 900.0), 0.09, 1000, 40_000)
    lead = Lead("ECG", "ecg", "a.edf", 1000, ecg, Clock.resuming([(20, 50)]))
    in_component = np.arange(0.25, 20, 1)
    component = wave_train(in_component, np.ones(20), 0.09, 200, 4000)
    stretches = [Stretch("a", 0, 2000, "a.edf", 55), Stretch("b", 2000, 4000, "b.edf", 0)]
    eeg = CleanEEG(np.empty((0, 4000)), 200, [], np.empty(0), 0, stretches, stretches, [])
    beats = heartbeats(Subject(eeg, leads=[lead], removed={"heart": component})) / 200
    expected = np.r_[np.arange(0.1, 10, 0.8), in_component[10:]]
    assert beats == pytest.approx(expected, abs=0.011)


@pytest.mark.parametrize("exponent", [0, 2])
def test_the_spectral_slope_is_the_exponent_despite_line_noise(scene, exponent):
    noise = coloured_noise(scene, (1 + frequencies(scene)) ** (-exponent / 2))
    noise += np.sin(2 * np.pi * 100 * scene.times)
    assert spectral_slope([noise], 512, 256) == pytest.approx(-exponent, abs=0.2)


def test_no_wave_spans_two_of_many_short_segments_on_four_electrodes(planted, step):
    scene, times, _ = planted
    eeg, picks = as_clean(scene), [scene.head.channels.index(n) for n in ("T7", "F7", "T8", "F8")]
    spans = np.c_[np.arange(20, 59, 1.5), np.arange(20, 59, 1.5) + 1.25]
    stretches = [
        replace(eeg.stretches[1], start=round(a * 512), stop=round(b * 512), file_seconds=a)
        for a, b in spans
    ]
    few = {"data": eeg.data[picks], "positions": eeg.positions[picks], "stretches": stretches}
    kept = run(replace(eeg, channels=["T7", "F7", "T8", "F8"], **few), step)
    assert kept["iclabel"].isna().all()
    assert accuracy(step.folder, times[during(times, spans)]) > 0.9
    waves = read_table(step.folder / "waves.tsv")
    onsets = waves["time"] - waves["peak_time"]
    assert (during(onsets, spans) & during(onsets + waves["duration"], spans)).all()
    assert render(step.folder).count("<img") == 4


def test_an_unreadable_sound_file_leaves_the_rates_of_whole_conditions(planted, step, tmp_path):
    (tmp_path / "room.wav").write_bytes(b"")
    eeg = as_clean(planted[0])
    stretches = [replace(s, audio=str(tmp_path / "room.wav")) for s in eeg.stretches]
    run(replace(eeg, stretches=stretches, recorded=stretches), step)
    values = feature_values(step.folder)
    assert "room.wav" in step.warnings[0]
    assert values["humming", "rate"] == feature_values(planted[2])["humming", "rate"]
    assert np.isnan(values["humming", "rate_exhalation"])
    assert render(step.folder).count("<img") == 3


def marks_file(folder, rows, header="subject\ttime"):
    (folder / "marks.tsv").write_text("\n".join([header, *rows]))
    return str(folder / "marks.tsv")


@pytest.mark.parametrize(("signal", "scored_on"), [("", None), ("t3", "T7")])
def test_limits_learnt_from_marks_are_scored_on_the_rest(scene, step, tmp_path, signal, scored_on):
    times = add_gamma_waves(scene, HUMS, -30)
    marked = np.r_[times[:360] + scene.rng.uniform(-0.003, 0.003, 360), 999]
    marks = marks_file(tmp_path, [f"01\t{t}\t{signal}" for t in marked], "subject\ttime\tsignal")
    kept = run(as_clean(scene), step, marks=marks, detector={"height": 50})
    assert step.warnings == ["1 of 361 marks are outside the clean data and were ignored."]
    assert accuracy(step.folder, times) > 0.85
    curves = read_table(step.folder / "roc.tsv").query("threshold == 1").set_index("detector")
    assert set(curves["signal"]) == {scored_on or str(kept["source"].item())}
    assert curves.loc["shape", "sensitivity"] > 0.85
    assert curves.loc["shape", "specificity"] > curves.loc["single_threshold", "specificity"]
    assert len(np.load(step.folder / "trials.npz")["marks"]) == 300
    assert render(step.folder).count("<img") == 5


def test_too_few_marks_are_said_to_teach_nothing(planted, step, tmp_path):
    scene, times, _ = planted
    marks = marks_file(tmp_path, [f"01\t{time}" for time in times[:3]])
    assert run(as_clean(scene), step, marks=marks)["height"].item() == 3
    assert "No limits were learnt" in step.warnings[0]
    marks = marks_file(tmp_path, ["01\t25\tT77"], "subject\ttime\tsignal")
    with pytest.raises(UnusableData, match='row 2: "T77" is neither'):
        run(as_clean(scene), step, marks=marks)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (["01\tsoon"], "row 2: it needs a participant's ID, and a time"),
        (
            ["01\t1,5", "011\t2"],
            'row 3: the participant "011" has no recordings. Did you mean "01"',
        ),
        (["01\t1,234"], "could separate decimals or thousands"),
        ([], "lists no waves"),
    ],
)
def test_a_wrong_table_of_marks_is_refused_before_any_job(tmp_path, rows, said):
    (problem,) = method_settings("gamma_waves", marks=marks_file(tmp_path, rows)).problems(["01"])
    assert said in problem


def test_a_mark_is_timed_like_any_other_cell_of_seconds(tmp_path):
    marks = marks_file(tmp_path, ["01\t90.25", "01\t90,25 s", "01\t1:30.25"])
    assert [mark.time for mark in read_marks(Path(marks))] == [90.25] * 3


def test_an_example_that_rebounds_above_its_main_peak_teaches_nothing(scene):
    timeline = lay_out(as_clean(scene).stretches, 512, {})
    detector = Detector(timeline, method_settings("gamma_waves").detector)
    signal = np.tile([-0.1, 1, -1, 0.0], 20)
    signal[7] = 1.5
    signal = np.interp(np.arange(800) / 10, np.arange(80), signal)
    learnt = learn("1", signal, np.arange(50, 730, 40), 60, detector)
    assert learnt.examples == 7
    assert learnt.limits.max_rebound == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("lowpass", [30, 45])
def test_narrowly_filtered_data_is_skipped(scene, step, lowpass):
    scene.data = filter_stretch(scene.data, band_kernel(512, None, lowpass))
    with pytest.raises(NotApplicable, match="appears to be low-pass filtered"):
        run(as_clean(scene), step)


def test_a_slow_recording_is_skipped(step):
    with pytest.raises(NotApplicable, match="nothing above 64 Hz"):
        run(as_clean(background(rate=128, rest=10)), step)


@needs_data
def test_eegmat_is_skipped_although_its_header_names_no_filter(step, tmp_path):
    eeg = clean(tmp_path, eegmat_rows(2), ica={"algorithm": None}).eeg
    with pytest.raises(NotApplicable, match="appears to be low-pass filtered"):
        run(eeg, step)


@needs_data
@pytest.mark.slow
def test_a_sharp_train_in_real_eeg_of_the_forehead_is_marked_as_muscle(step, tmp_path):
    eeg = clean(tmp_path, eegmmidb_rows(2), ica={"algorithm": None}).eeg
    strongest = run(eeg, step).query("strongest")
    assert strongest["channel"].item() == "AF4"
    assert strongest["likely_muscle"].item()
    assert "likely from muscle" in step.warnings[0]


@needs_data
@pytest.mark.parametrize("person", [1, pytest.param(3, marks=pytest.mark.slow)])
def test_real_eeg_has_no_waves_until_some_are_added(step, tmp_path, person):
    eeg = clean(tmp_path, eegmmidb_rows(person), ica={"algorithm": None}).eeg
    assert run(eeg, step).empty
    closed = [s for s in eeg.stretches if s.condition == "closed"]
    spans = np.array([(s.start, s.stop) for s in closed]) / 160
    times = wave_times(spans, 15, np.random.default_rng(0))
    time_course = wave_train(times, np.full(len(times), 50.0), 0.045, 160, eeg.data.shape[1])
    scalp_map = Head(eeg.channels, eeg.positions).radial_map(*LEFT_TEMPLE)
    in_file, reached = times - spans[0, 0] + closed[0].file_seconds, []
    for _ in ("50 µV", "100 µV"):
        eeg.data[:] += np.outer(scalp_map - scalp_map.mean(), time_course)
        reached.append(accuracy(step.folder, in_file) if len(run(eeg, step)) else 0)
    print(f"At 50 and 100 µV: {reached[0]:.3f} and {reached[1]:.3f}")
    assert reached[1] > 0.9
