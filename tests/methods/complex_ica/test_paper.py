"""The preset anemuller2003: its simulated finding, its figures and its methods text."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from stillwave.drawing.view import MethodResults, View
from stillwave.group.rows import TEST_COLUMNS
from stillwave.methods.complex_ica.analysis import analyse
from stillwave.methods.complex_ica.likelihood import evaluate
from stillwave.methods.complex_ica.maps import delay_share, likeness
from stillwave.methods.complex_ica.pages import INTRODUCTION, study_parts
from stillwave.methods.complex_ica.pages.methods_text import paragraphs
from stillwave.methods.complex_ica.pages.saved import SavedComponents
from stillwave.methods.complex_ica.pages.saved_trials import SavedTrials
from stillwave.methods.complex_ica.paper.figures import model_density
from stillwave.methods.complex_ica.paper.items import numbered_items
from stillwave.planning.checked_study import load_study
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.simulation.designs.anemuller2003 import DELAY_SECONDS
from stillwave.simulation.subject import simulate_subject
from stillwave.study.config import merge, read_config
from stillwave.study.recordings import Row
from stillwave.study.settings.simulation import SimulationSettings
from support import DEFAULTS, ROOT, clean, method_settings

PRESET = read_config(ROOT / "presets/anemuller2003.yaml")
VIEW = View(["task"], [])


def results_of(folders, settings):
    empty = pd.DataFrame()
    return MethodResults(folders, {}, empty, empty, empty, empty, empty, empty, settings)


def analysed(cleaned, name, eeg=None, **changes):
    folder, settings = cleaned.folder.parent / name, method_settings("complex_ica", **changes)
    folder.mkdir()
    analyse(Subject(eeg or cleaned.eeg), settings, Step(folder))
    return results_of({"01": folder}, settings)


def not_drawn(results):
    items = list(numbered_items(results, VIEW))
    assert [item.item for item in items] == [f"Figure {number}" for number in range(1, 8)]
    return {int(item.item[-1]): item.note for item in items if item.content is None}


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """Half of the preset's trials, cleaned as it says."""
    folder = tmp_path_factory.mktemp("anemuller")
    made = merge(DEFAULTS["simulation"], PRESET["simulation"])
    made["stages"] = [made["stages"][0] | {"seconds": 63}]
    scene = simulate_subject("sim01", SimulationSettings(**made), 0)
    scene.write(folder / "eeg_raw.fif")
    row = Row(subject="01", condition="task", file=str(folder / "eeg_raw.fif"), events="square")
    return scene, clean(folder, [row], **PRESET["clean"])


def test_the_preset_loads_and_has_the_papers_size(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config.yaml").write_text(
        "{recordings: simulated, preset: anemuller2003, simulation: {full_size: true}}"
    )
    study = load_study(ROOT, {})
    scene = simulate_subject("sim01", study.settings.simulation, 0)
    assert (len(study.rows), len(scene.data), scene.rate) == (1, 31, 256)
    assert sum(event.name == "square" for event in scene.events) == 582


def test_the_published_settings_find_the_travelling_burst_at_the_response(simulated):
    scene, cleaned = simulated
    results = analysed(cleaned, "published", **PRESET["complex_ica"], band=[4, 6])
    folder = results.folders["01"]
    assert read_table(folder / "fits.tsv")["converged"].all()
    saved, trials = SavedComponents.load(folder), SavedTrials.load(folder / "erp_images_1.npz")
    maps = {
        row.variant: saved.mixing[row.Index, :, None]
        for row in saved.find(trials.components(5.12)).itertuples()
    }
    central, frontal = (scene.sources[name].map[:, None] for name in ("central", "frontal"))
    truth = central + 0.7 * frontal * np.exp(-2j * np.pi * 5.12 * DELAY_SECONDS)
    assert likeness(truth, maps["complex"]) > 0.95 > likeness(truth, maps["real_map"])
    assert delay_share(maps["complex"]) == pytest.approx(delay_share(truth), abs=0.03)
    shown, times = trials.views(5.12, saved)["complex"], trials.images["times"]
    # The activation blends both patches, so it peaks after the first and before the second.
    lags = times[shown.power.argmax(axis=1)] - trials.images["response_times"]
    assert lags.min() > 0 and lags.max() < DELAY_SECONDS
    assert shown.time_courses["itc"][shown.time_courses["time"].between(0.25, 0.45)].min() > 0.3
    assert not_drawn(results)[7] == "No band above 5.12 Hz was decomposed."
    text = " ".join(paragraphs(results.settings, results))
    assert "3 of 3 fits converged" in text and "40 trials" in text and "natural gradient" in text


@pytest.mark.parametrize("window_seconds", [0.1953125, 0.3])
def test_all_but_the_diagram_are_drawn(simulated, window_seconds):
    changes = {"window_seconds": window_seconds, "band": [0, 16], "components": 4}
    assert list(not_drawn(analysed(simulated[1], str(window_seconds), **changes))) == [1]


def test_matches_ignore_the_offset_that_a_recorded_reference_gives_a_map(simulated):
    results = analysed(simulated[1], "matched", band=[4, 11], components=4, variants=["complex"])
    maps = SavedComponents.load(results.folders["01"]).mixing
    matches = results.stacked("matches.tsv").query("frequency == 5.12")
    expected = np.abs(np.corrcoef(maps)[:4, 4:])
    np.testing.assert_allclose(matches["likeness"], expected.max(axis=1), atol=1e-3)
    np.testing.assert_array_equal(matches["other_component"], expected.argmax(axis=1) + 1)


def test_an_item_that_is_not_drawn_says_what_is_lacking(simulated):
    cleaned, small = simulated[1], {"band": [4, 11], "components": 3}
    reasons = not_drawn(analysed(cleaned, "alone", variants=["complex"], **small))
    assert list(reasons) == [1, 4, 5] and "time_domain" in reasons[4] and "real_map" in reasons[5]
    results = analysed(cleaned, "eventless", replace(cleaned.eeg, events=[]), **small)
    reasons = not_drawn(results)
    assert list(reasons) == [1, 4, 5, 6] and "enough trials" in reasons[6]
    assert "ERP images" not in " ".join(paragraphs(results.settings, results))
    reasons = not_drawn(replace(results, folders={}))
    assert list(reasons) == [1, 4, 5, 6, 7] and "No participant has a result" in reasons[7]


def test_the_figures_show_the_chosen_participant_or_say_why_not(simulated):
    cleaned = simulated[1]
    small = {"band": [4, 11], "components": 3, "variants": ["complex"]}
    results = analysed(cleaned, "chosen", **small)
    folder = results.folders["01"]
    no_trials = analysed(cleaned, "no_trials", replace(cleaned.eeg, events=[]), **small)
    results = replace(results, folders={"00": no_trials.folders["01"], "01": folder, "02": folder})
    for chosen, shown in {None: "01", "02": "02", "00": "01"}.items():
        items = numbered_items(replace(results, chosen_example=chosen), VIEW)
        captions = [item.note for item in items if item.content is not None]
        assert len(captions) == 4
        for caption in captions:
            assert f"of participant {shown} at" in caption
            assert ("Participant 00, whom figures.subject names" in caption) == (chosen == "00")


def beside_published(results):
    return {
        (int(item.item[-1]), result.quantity): result.this_study
        for item in numbered_items(results, VIEW)
        for result in item.results
    }


def test_the_results_beside_the_published_ones_are_those_of_the_tables(simulated):
    results = analysed(simulated[1], "beside", band=[4, 11], components=4)
    folder = results.folders["01"]
    stated = beside_published(results)
    with np.load(folder / "erp_images_1.npz") as images:
        shown = pd.DataFrame({key: images[key] for key in ("variant", "frequency", "component")})
    shown = shown[shown["frequency"] == 5.12]
    time_courses = read_table(folder / "event_related.tsv").merge(shown).set_index("time")
    power = time_courses.groupby("variant")["power"]
    itc = time_courses.groupby("variant")["itc"]
    maps = read_table(folder / "maps.tsv").set_index("channel", drop=False)
    maps["magnitude"] = np.hypot(maps["real"], maps["imag"])
    shown_maps = maps.merge(shown).set_index("channel")
    peaks = shown_maps.groupby("variant")["magnitude"].idxmax()
    complex_map = shown_maps[shown_maps["variant"] == "complex"]
    imaginary = complex_map["imag"].abs() / complex_map["magnitude"].max()
    match = read_table(folder / "matches.tsv").merge(shown)
    match = match.query("variant == other_variant == 'complex'")["other_component"].item()
    higher = maps[(maps["variant"] == "complex") & (maps["frequency"] == 10.24)]
    higher_peak = higher["magnitude"][higher["component"] == match].idxmax()
    fits = read_table(folder / "fits.tsv").query("frequency == 5.12").set_index("variant")
    responses = read_table(folder / "trials.tsv")["response_time"]

    expected = {
        (4, "Number of trials"): "40",
        (4, "Median response time"): f"{1000 * responses.median():.0f} ms",
        (4, "Location of the map's maximum"): peaks["time_domain"],
        (4, "Latency of peak power"): f"{1000 * power.idxmax()['time_domain']:.0f} ms",
        (4, "Latency of peak ITC"): f"{1000 * itc.idxmax()['time_domain']:.0f} ms",
        (5, "Latency of peak power"): f"{1000 * power.idxmax()['real_map']:.0f} ms",
        (6, "Imaginary part of the map"): f"{imaginary[peaks['complex']]:.0%} of the peak "
        f"magnitude at the map's maximum, and up to {imaginary.max():.0%} over all electrodes",
        (6, "Independence of the components"): "Residual coherence "
        f"{fits['coherence']['complex']:.3f} (real maps: {fits['coherence']['real_map']:.3f}); "
        "lower is more independent",
        (7, "Location of the maximum in the best-matching maps"): f"{higher_peak} at 10.2 Hz",
    }
    for figure, variant, reference, name in [
        (5, "real_map", "time_domain", "time-domain ICA"),
        (6, "complex", "real_map", "real maps"),
    ]:
        for quantity, values in {
            "Location of the map's maximum": peaks,
            "Peak power": power.max().map("{:.1f} dB".format),
            "Peak ITC": itc.max().map("{:.2f}".format),
        }.items():
            expected[figure, quantity] = f"{values[variant]} ({name}: {values[reference]})"
    assert stated == expected


def test_a_result_that_this_study_lacks_says_why(simulated):
    small = {"band": [4, 6], "components": 3}
    stated = beside_published(
        analysed(simulated[1], "lacking", held_out=0, trials={"response": None}, **small)
    )
    assert stated[4, "Median response time"] == "n/a: no trial has a response event"
    assert stated[6, "Independence of the components"].startswith("n/a: no data were held out")
    stated = beside_published(analysed(simulated[1], "one_variant", variants=["complex"], **small))
    assert stated[6, "Peak ITC"].endswith("(real maps: n/a, not fitted)")
    assert stated[6, "Independence of the components"].endswith("does not include real_map")


def test_the_drawn_density_is_the_likelihoods_at_unit_power():
    sizes = np.linspace(0, 15, 30_001)
    density = 2 * np.pi * sizes * model_density(sizes)
    assert np.trapezoid([density, density * sizes**2], sizes) == pytest.approx([1, 1], abs=1e-5)
    wide = 4 * sizes
    weights = wide * np.exp(-wide) / (1 + np.exp(-wide)) ** 2
    scale = np.sqrt(np.average(wide**2, weights=weights))
    loss = evaluate(np.eye(1), np.array([[2j]])).loss
    assert model_density(2 / scale) / model_density(0) == pytest.approx(np.exp(-loss))


def test_the_report_sets_the_excess_share_beside_the_primary_feature():
    names = ["alpha_delay_share", "alpha_surrogate_share", "alpha_excess_share"]
    features = pd.DataFrame(
        {"subject": "01", "condition": np.repeat(["a", "b"], 3), "feature": names * 2}
    ).assign(value=[0.2, 0.15, 0.05, 0.1, 0.08, 0.02])
    test = {"feature": names[2], "test": "paired_t", "contrast": "b - a", "n": 1, "note": "Few."}
    tests = pd.DataFrame([test | {"estimate": -0.03}], columns=list(TEST_COLUMNS))
    results = replace(results_of({}, None), features=features, tests=tests)
    picture = next(study_parts(results, View(["a", "b"], [("b", "a")])))
    assert [list(axes.lines[1].get_ydata()) for axes in picture.figure.axes[::2]] == [
        [0.2, 0.1],
        [0.05, 0.02],
    ]
    assert "Excess alpha delay fraction was 0.030 lower in b than in a" in picture.caption
    assert "changes with alpha power alone" in INTRODUCTION


def test_the_reports_figures_have_fixed_names(simulated):
    results = analysed(simulated[1], "named", band=[9, 11], components=3)
    results = replace(
        results,
        features=results.stacked("features.tsv"),
        tests=pd.DataFrame(columns=list(TEST_COLUMNS)),
    )
    assert [part.name for part in study_parts(results, VIEW)] == [
        "alpha delay fraction",
        "delay fraction by band",
        "alpha component topographies",
        "residual dependence",
    ]
