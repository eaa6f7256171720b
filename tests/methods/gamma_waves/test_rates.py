"""The rates against planted truth: stronger noise, brief trains, and waves in real EEG.

Run with `-m "" -s` to see the figures.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

from stillwave.drawing.view import MethodResults, View
from stillwave.group.sham import sham_rows
from stillwave.methods.gamma_waves.analysis import analyse
from stillwave.methods.gamma_waves.features import features
from stillwave.methods.gamma_waves.pages import study_parts
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues
from stillwave.results.tables import read_table
from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.simulation.head import Head
from stillwave.simulation.humming import LEFT_TEMPLE, add_gamma_waves, wave_times, wave_train
from stillwave.study.config import read_config
from support import (
    ROOT,
    as_clean,
    background,
    clean,
    eegmmidb_rows,
    feature_values,
    method_settings,
    mumtaz_rows,
    needs_data,
)

PUBLISHED = read_config(ROOT / "presets/vazquez2013.yaml")["gamma_waves"]
either_preset = pytest.mark.parametrize("changes", [{}, PUBLISHED], ids=["default", "published"])
slow = partial(pytest.param, marks=pytest.mark.slow)


def run(eeg, step, **changes):
    analyse(
        Subject(eeg, "01", contrasts=[("humming", "rest")]),
        method_settings("gamma_waves", **changes),
        step,
    )
    return feature_values(step.folder)


def louder(seed):
    """Noise with 1.4 times the amplitude while humming."""
    scene = background(rate=512, seed=seed, rest=40, humming=40)
    scene.data[:, 40 * 512 :] *= 1.4
    return scene


def with_waves(eeg, spans, microvolts):
    times = wave_times(spans, 15, np.random.default_rng(0))
    sizes = np.full(len(times), float(microvolts))
    time_course = wave_train(times, sizes, 0.045, eeg.rate, eeg.data.shape[1])
    scalp_map = Head(eeg.channels, eeg.positions).radial_map(*LEFT_TEMPLE)
    added = np.outer(scalp_map - scalp_map.mean(), time_course).astype(eeg.data.dtype)
    return replace(eeg, data=eeg.data + added), times


@either_preset
@pytest.mark.parametrize("seed", [0, *map(slow, range(1, 8))])
def test_louder_noise_has_no_excess(step, changes, seed):
    values = run(as_clean(louder(seed)), step, **changes)
    print({key: round(value, 2) for key, value in values.items() if np.isfinite(value)})
    assert abs(values["humming", "excess_rate"]) < 0.7
    assert abs(values["rest", "excess_rate"]) < 0.7


def test_the_published_rate_rises_with_noise_and_the_report_says_so(step):
    values = run(as_clean(louder(0)), step, **PUBLISHED)
    assert values["humming", "rate"] > values["rest", "rate"] + 3
    assert "Noise alone can raise its rate" in step.warnings[-1]
    settings = method_settings("gamma_waves", **PUBLISHED)
    results = MethodResults({"01": step.folder}, {}, *[pd.DataFrame()] * 6, settings)
    parts = study_parts(results, View(["rest", "humming"], []))
    assert any("merely has a higher amplitude" in part for part in parts if isinstance(part, str))


@either_preset
@pytest.mark.parametrize("seed", [0, *map(slow, range(1, 4))])
def test_louder_noise_adds_no_excess_to_a_source_that_has_waves_elsewhere(step, changes, seed):
    scene = louder(seed)
    add_gamma_waves(scene, np.array([[0.0, 40]]), 30)
    scene.data = filter_stretch(scene.data, band_kernel(512, 1, None))
    values = run(as_clean(scene), step, **changes)
    print({key: round(value, 2) for key, value in values.items() if np.isfinite(value)})
    assert values["rest", "excess_rate"] > 3
    assert abs(values["humming", "excess_rate"]) < 0.7


def test_a_stronger_source_in_another_condition_is_warned_of(step):
    scene = background(rate=512, rest=20, humming=20, jaw=15)
    add_gamma_waves(scene, np.array([[20.0, 40]]), 80, 10)
    add_gamma_waves(scene, np.array([[40.0, 55]]), 80, 18, site=(80, 50), name="other")
    assert run(as_clean(scene), step)["humming", "excess_rate"] < 1
    assert sum("the features come from source" in text for text in step.warnings) == 1
    assert any(text.startswith('In "humming", source') for text in step.warnings)


def test_bursts_of_noise_are_no_trains(step):
    scene = background(rate=512, rest=20, humming=80)
    scene.data[:, (scene.times > 20) & (scene.times % 10 < 2)] *= 4
    assert run(as_clean(scene), step)["humming", "rate"] == 0


@pytest.mark.parametrize(("seconds", "every"), [(2.5, 10), (1, 10), slow(2, 40), slow(5, 20)])
def test_brief_trains_are_counted_over_the_whole_condition(step, seconds, every):
    scene = background(rate=512, rest=20, humming=80)
    starts = np.arange(21.2, 95, every)
    planted = len(add_gamma_waves(scene, np.c_[starts, starts + seconds])) / 80
    values = run(as_clean(scene), step)
    print(f"{values['humming', 'excess_rate']:.2f} of {planted:.2f} a second")
    assert values["humming", "excess_rate"] == pytest.approx(planted, rel=0.3)
    assert abs(values["rest", "excess_rate"]) < 0.3
    assert run(as_clean(scene), step, selection={"train_waves": None})["humming", "rate"] == 0


def test_the_unfiltered_fit_stands_where_it_shows_the_waves(step):
    scene = background(rate=512, rest=20, humming=20)
    add_gamma_waves(scene, np.array([[22.0, 38]]), 100)
    tables = []
    for highpass in (8, None):
        run(as_clean(scene), step, separation={"refit": {"highpass": highpass}})
        tables.append(read_table(step.folder / "waves.tsv"))
    assert len(tables[0]) > 200
    pd.testing.assert_frame_equal(*tables)


@needs_data
def test_the_high_passed_fit_finds_waves_that_slow_activity_hid(step, tmp_path):
    eeg = clean(tmp_path, eegmmidb_rows(1), ica={"algorithm": None}).eeg
    spans = np.array([(s.start, s.stop) for s in eeg.stretches if s.condition == "closed"]) / 160
    eeg, times = with_waves(eeg, spans, 50)
    planted = len(times) / np.diff(spans).sum()
    assert run(eeg, step)["closed", "excess_rate"] > planted / 2
    assert any("above 8 Hz" in note for note in step.notes)
    assert run(eeg, step, separation={"refit": {"highpass": None}})["closed", "rate"] == 0


@needs_data
@pytest.mark.slow
@pytest.mark.parametrize("person", [1, 3, "HS2", "HS6", "HS8"])
def test_brief_trains_in_real_eeg_are_counted(step, tmp_path, person):
    rows = mumtaz_rows(person) if isinstance(person, str) else eegmmidb_rows(person)
    eeg = clean(tmp_path, rows, ica={"algorithm": None}).eeg
    closed = np.array([(s.start, s.stop) for s in eeg.stretches if s.condition == "closed"])
    closed = closed / eeg.rate
    starts = np.concatenate([np.arange(start, stop - 2.5, 10) for start, stop in closed])
    proportions = {}
    for microvolts in (20, 30, 50, 70, 100):
        planted, times = with_waves(eeg, np.c_[starts, starts + 2.5], microvolts)
        excess = run(planted, step, min_bandwidth=0)["closed", "excess_rate"]
        proportions[microvolts] = round(float(excess * np.diff(closed).sum() / len(times)), 2)
    print(f"{person}: excess over planted rate, by µV: {proportions}")
    assert proportions[100] == pytest.approx(1, abs=0.3)


@pytest.mark.slow
@either_preset
def test_the_sham_contrast_rejects_at_its_level(step, changes):
    subjects = []
    for seed in range(10):
        scene = background("biosemi16", 512, seed, rest=80, humming=40)
        starts = np.sort(scene.rng.choice(np.arange(0, 80, 4.0), 6, replace=False))
        add_gamma_waves(scene, np.r_[np.c_[starts, starts + 3], [[80, 120]]])
        run(as_clean(scene), step, **changes)
        subjects.append(WindowValues.load(step.folder))
    measure = partial(features, settings=method_settings("gamma_waves", **changes))
    (row,) = sham_rows(subjects, measure, ["excess_rate"], ("humming", "rest"), 1000, 0)
    print(row)
    assert 0.03 <= row["rejected_share"] <= 0.07
