"""The thesis's figures, and its results beside this study's."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_rel

from stillwave.drawing.view import MethodResults, View
from stillwave.methods.fourier_ica.analysis import analyse
from stillwave.methods.fourier_ica.pages import study_parts
from stillwave.methods.fourier_ica.paper.items import numbered_items
from stillwave.methods.fourier_ica.paper.published import around_presses, paired_tests
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.simulation.brain import rhythm
from support import background, clean, method_settings, scene_rows

VIEW = View(["rest", "meditation"], [("meditation", "rest")])
SENSORS = {"rest": [10.0, 12, 9, 14, 11], "meditation": [11.0, 11, 12, 15, np.nan]}


def results_of(folders):
    tests = pd.DataFrame(
        [
            ("paired_t", "alpha_area", "pre", 9.0, 0.9, 4),
            ("wilcoxon", "alpha_area", "all", 9.0, 0.9, 4),
            ("paired_t", "alpha_area", "all", 2.0, 0.0123, 4),
            ("paired_t", "alpha_peak", "all", -2.0, 0.0004, 4),
            ("paired_t", "sensor_alpha_area", "all", 1.0, 0.25, 4),
            ("paired_t", "sensor_alpha_peak", "all", 1.0, np.nan, 2),
        ],
        columns=["test", "feature", "session", "estimate", "p", "n"],
    ).assign(contrast="meditation - rest", groups="all")
    features = pd.DataFrame(SENSORS).rename_axis(index="subject", columns="condition")
    features = features.melt(ignore_index=False).reset_index()
    features = features.assign(method="spectra", feature="alpha_area")
    none = pd.DataFrame()
    no_events = pd.DataFrame(columns=["contrast"])
    return MethodResults(folders, {}, none, tests, none, no_events, features, none, None)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    home = tmp_path_factory.mktemp("participant")
    scene = background("biosemi16", rest=40, meditation=60)
    scene.add("alpha", scene.head.radial_map(80, 180), 25 * rhythm(scene, 10))
    cleaned = clean(home, scene_rows(scene, home / "a.edf"), ica={"components": 4})
    folder = home / "fourier_ica"
    folder.mkdir()
    analyse(Subject(cleaned.eeg), method_settings("fourier_ica", starts=1), Step(folder))
    return folder


def figures_of(results):
    return dict(enumerate(numbered_items(results, VIEW), start=1))


@pytest.fixture(scope="module")
def figures(folder):
    return figures_of(replace(results_of({"01": folder}), chosen_example="07"))


def test_the_thesis_figures_include_the_artifact_ica(figures):
    missing = [figure.item for figure in figures.values() if figure.content is None]
    assert missing == ["Figure 14", "Figure 16", "Figure 18"]


def test_only_the_synthetic_signals_are_illustrations(figures):
    assert [n for n, figure in figures.items() if figure.is_illustration] == [3, 4, 5, 6, 7]


def test_figure_10_has_a_time_axis_in_seconds(figures, folder):
    with np.load(folder / "planes.npz") as planes:
        windows = len(planes["conditions"])
    bottom = figures[10].content.axes[-2]  # The last is the colour bar.
    assert bottom.get_xlabel() == "Time in the analysed data (s)"
    assert bottom.get_xlim() == pytest.approx((0, windows * 1.024))


def test_an_example_that_is_not_the_chosen_participant_says_so(figures):
    remarked = [n for n, figure in figures.items() if "Participant 07, whom" in figure.note]
    assert remarked == [1, 2, 8, 9, 10, 11, 12]
    assert all("participant 01" in figures[number].note for number in remarked)


def test_the_chosen_participant_is_the_example(folder):
    figures = figures_of(replace(results_of({"01": folder, "02": folder}), chosen_example="02"))
    assert all("participant 02" in figures[number].note for number in (1, 2, 8, 9, 10, 11, 12))


def test_the_counts_beside_the_published_ones_are_this_studys(figures, folder):
    components = read_table(folder.with_name("clean") / "components.tsv")
    assert figures[8].results[0].this_study == str(len(components))
    assert figures[13].results[0].this_study == "1 of the 5 with any result"
    assert figures[18].results[0].this_study == "n/a: there are no usable events"


def test_the_tests_beside_the_published_ones_are_those_of_the_tables(figures):
    p = ttest_rel(SENSORS["meditation"], SENSORS["rest"], nan_policy="omit").pvalue
    no_difference = "No significant difference between meditation and rest"
    assert [result.this_study for result in figures[17].results] == [
        "Higher in meditation than in rest, p = .012, n = 4",
        "Lower in meditation than in rest, p < .001, n = 4",
        f"{no_difference}, p = .250, n = 4",
        "n/a: meditation and rest could not be compared with n = 2",
        f"{no_difference}, p = .{1000 * p:03.0f}, n = 4",
        "n/a: meditation and rest could not be compared with n = 0",
    ]


def test_a_test_that_the_study_lacks_says_why():
    results = results_of({})
    without_contrasts = paired_tests(results, View(["rest"], []))
    assert {result.this_study for result in without_contrasts} == {
        "n/a: no conditions are compared"
    }
    without_spectra = replace(results, all_features=results.all_features.assign(method="other"))
    last = list(paired_tests(without_spectra, VIEW))[-1]
    assert last.this_study == "n/a: the method spectra has no results in this study"


def test_the_presses_are_counted_and_their_lowest_mean_is_placed():
    presses = pd.DataFrame({"time": [-1.5, 0, 1.5] * 2, "amplitude": [1, 2, 3, 2, 2, 1]})
    outcomes = [result.this_study for result in around_presses(presses)]
    assert outcomes == ["2", "Lowest at −1.5 s from the event"]


def test_the_components_psd_is_drawn_by_group(folder):
    results = replace(results_of({"01": folder, "02": folder}), groups={"01": "a", "02": "b"})
    pictures = {picture.name: picture for picture in study_parts(results, VIEW)}
    assert list(pictures) == ["selected component topographies", "component PSD"]
    titles = [axes.get_title() for axes in pictures["component PSD"].figure.axes]
    assert titles == ["a (n = 1)", "b (n = 1)"]
