from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from stillwave.drawing.view import MethodResults, View
from stillwave.errors import NotApplicable
from stillwave.methods.fourier_ica.algorithm import fourier_ica
from stillwave.methods.fourier_ica.analysis import analyse
from stillwave.methods.fourier_ica.analysis.decomposition import decompose
from stillwave.methods.fourier_ica.analysis.evolution import cut_around, isolated_presses
from stillwave.methods.fourier_ica.pages import study_parts, subject_parts
from stillwave.recording.events import Event
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.signals.head import posterior
from stillwave.simulation.artifacts import add_blinks, pulses
from stillwave.simulation.brain import rhythm
from stillwave.study.review import Decision
from support import as_clean, background, clean, feature_values, method_settings, scene_rows


def cosine(first, second):
    return abs(np.vdot(first, second)) / np.linalg.norm(first) / np.linalg.norm(second)


def picked_map(folder):
    (number,) = read_table(folder / "components.tsv").query("selected")["component"]
    entries = read_table(folder / "maps.tsv").query(f"component == {number}")
    return (entries["real"] + 1j * entries["imag"]).to_numpy()


def hidden_change(cap):
    """Occipital alpha rises by 3 dB while its parietal neighbour falls by just as much power."""
    scene = background(cap, rest=120, meditation=120)
    maps = [scene.head.radial_map(80, 180), scene.head.radial_map(45, 160)]
    seen = [np.mean((m - m.mean())[posterior(scene.head.positions)] ** 2) for m in maps]
    scene.add("target", maps[0], 12 * scene.gain({"meditation": 3}) * rhythm(scene, 10))
    size = 12 * np.sqrt(2 * seen[0] / seen[1])
    scene.add("neighbour", maps[1], size * scene.gain({"meditation": -3}) * rhythm(scene, 10.3))
    return scene


@pytest.mark.parametrize("seed", range(3))
def test_sparse_complex_sources_are_unmixed_and_rebuild_the_data(seed):
    rng = np.random.default_rng(seed)
    mixing = rng.standard_normal((8, 8)).view(complex)
    sources = rng.standard_normal((4, 60_000)).view(complex) * rng.exponential(size=(4, 30_000))
    data = mixing @ sources
    fit = fourier_ica(data.reshape(8, 1000, 30), seed=seed)
    assert fit.converged
    assert fit.mixing.shape == (8, 4)
    assert fit.stability.min() > 0.99
    assert list(fit.score) == sorted(fit.score)
    assert all(max(cosine(true, fitted) for fitted in fit.mixing.T) > 0.999 for true in mixing.T)
    rebuilt = fit.mixing @ fit.sources.reshape(4, -1)
    np.testing.assert_allclose(rebuilt, data - data.mean(axis=1, keepdims=True), atol=1e-8)


def test_a_fit_that_is_cut_short_says_so():
    noise = np.random.default_rng(0).standard_normal((12, 100, 60)).view(complex)
    assert not fourier_ica(noise, starts=1, max_iterations=3, tolerance=1e-12).converged


@pytest.mark.parametrize("cap", ["biosemi32", "GSN-HydroCel-128"])
def test_a_change_that_the_sensors_hide_is_recovered_after_cleaning(tmp_path, step, cap):
    scene = hidden_change(cap)
    add_blinks(scene)
    eeg = clean(tmp_path, scene_rows(scene, tmp_path / "a.edf")).eeg
    analyse(Subject(eeg), method_settings("fourier_ica"), step)
    true = scene.sources["target"].map
    values = feature_values(step.folder)
    change = {f: values["meditation", f] - values["rest", f] for _, f in values}
    similarity = cosine(true - true.mean(), picked_map(step.folder))
    print(f"|cos| {similarity:.3f}", change)
    assert similarity > 0.95
    assert change["alpha_area"] == pytest.approx(3, abs=0.5)
    assert change["alpha_blend"] == pytest.approx(3, abs=0.7)
    assert change["sensor_alpha_area"] == pytest.approx(0, abs=0.7)
    at_sensors = 12**2 * np.mean((true - true.mean())[posterior(eeg.positions)] ** 2)
    assert values["rest", "alpha_area"] == pytest.approx(10 * np.log10(at_sensors), abs=1)


def test_a_users_template_picks_the_source_that_it_shows(tmp_path, step):
    scene = hidden_change("biosemi32")
    (tmp_path / "t.tsv").write_text("channel\tweight\nPz\t1\ncp2\t0,8\nP4\t0.6\n")
    settings = method_settings("fourier_ica", template=str(tmp_path / "t.tsv"), starts=2)
    analyse(Subject(as_clean(scene)), settings, step)
    true = scene.sources["neighbour"].map
    assert cosine(true - true.mean(), picked_map(step.folder)) > 0.95


def test_without_alpha_the_participant_is_excluded_unless_a_component_is_selected_manually(step):
    eeg = as_clean(background())
    with pytest.raises(NotApplicable, match="No component matches the template"):
        analyse(Subject(eeg), method_settings("fourier_ica"), step)
    fit = read_table(step.folder / "components.tsv")["fit"][0]
    step.decisions = [Decision(kind="alpha", decision="pick", name="4", fit=fit)]
    analyse(Subject(eeg), method_settings("fourier_ica"), step)
    assert list(read_table(step.folder / "components.tsv").query("selected")["component"]) == [4]


def test_a_participant_without_a_pick_keeps_the_blend_of_the_smaller_fits(step, monkeypatch):
    def unlike(*arguments):
        fit = decompose(*arguments)
        return replace(fit, template_match=0.49 * fit.template_match)

    monkeypatch.setattr("stillwave.methods.fourier_ica.analysis.subject.decompose", unlike)
    settings = method_settings("fourier_ica", starts=1)
    analyse(Subject(as_clean(hidden_change("biosemi32"))), settings, step)
    values = feature_values(step.folder)
    assert {feature for _, feature in values} == {"alpha_blend"}
    change = values["meditation", "alpha_blend"] - values["rest", "alpha_blend"]
    assert change == pytest.approx(3, abs=1)
    assert "alpha_blend was computed, but no other" in step.warnings[0]
    results = MethodResults({"01": step.folder}, {}, *[pd.DataFrame()] * 6, settings)
    view = View(["rest", "meditation"], [])
    assert list(study_parts(results, view)) == []
    assert len(list(subject_parts(step.folder, view))) == 3


def test_a_pick_from_the_page_follows_its_source_through_a_refit(tmp_path, step):
    scene = hidden_change("biosemi32")
    true = scene.sources["neighbour"].map - scene.sources["neighbour"].map.mean()
    analyse(Subject(as_clean(scene)), method_settings("fourier_ica", starts=1), step)
    with np.load(step.folder / "planes.npz") as planes:
        index = np.argmax([cosine(true, weights) for weights in planes["mixing"].T])
    table = list(subject_parts(step.folder, View(["rest", "meditation"], [])))[-1]
    refit = Step(tmp_path, seed=1, decisions=[table.rows[index][-1].decision])
    analyse(
        Subject(as_clean(scene)), method_settings("fourier_ica", starts=1, components=10), refit
    )
    assert cosine(true, picked_map(tmp_path)) > 0.95
    assert "matched by its map" in refit.applied[0]


def test_presses_near_another_or_an_edge_are_excluded():
    presses = np.array([5.0, 20, 40, 48, 70, 73, 97])
    assert list(presses[isolated_presses(presses, 0, 100, (-10, 5))]) == [20, 40]


def test_a_cut_is_not_interpolated_across_a_bad_segment():
    times = np.array([0.0, 1, 2, 6, 7])
    cut = cut_around(times, 10 * times, np.array([4.0]), np.array([-2.5, 0, 2.5, 5]), hop=1)
    np.testing.assert_array_equal(cut, [[15, np.nan, 65, np.nan]])


def test_a_planted_dip_before_presses_is_found_at_its_time(step):
    scene = background(meditation=400)
    presses = np.arange(15.0, 390, 16)
    scene.events += [Event(time, "press") for time in presses]
    dips = pulses(scene, presses - 5, np.hanning(4 * scene.rate), np.full(len(presses), 0.9))
    scene.add("alpha", scene.head.radial_map(80, 180), 15 * (1 - dips) * rhythm(scene, 10))
    analyse(Subject(as_clean(scene)), method_settings("fourier_ica", starts=2), step)
    time_course = read_table(step.folder / "time_features.tsv").set_index("time")["value"]
    assert time_course.idxmin() == pytest.approx(-3, abs=0.52)
    assert time_course.min() < -50
