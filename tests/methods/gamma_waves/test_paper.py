import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from stillwave.drawing.parts import Picture
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.gamma_waves.analysis import analyse
from stillwave.methods.gamma_waves.pages import study_parts
from stillwave.methods.gamma_waves.pages.figures import rate_maps
from stillwave.methods.gamma_waves.pages.methods_text import paragraphs
from stillwave.methods.gamma_waves.paper.items import numbered_items
from stillwave.planning.checked_study import load_study
from stillwave.recording.events import Event
from stillwave.recording.subject import Subject
from stillwave.report.study.numbered_files import write_numbered
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.signals.head import place
from stillwave.simulation.humming import LEFT_TEMPLE, write_sound
from stillwave.simulation.subject import simulate_subject
from support import (
    ROOT,
    as_clean,
    background,
    clean,
    feature_values,
    method_settings,
    reading,
    scene_rows,
)

ORDER = [
    *("Figure 1", "Figure 2", "Figure 3", "Table 1"),
    *("Figure 4", "Table 2", "Figure 5", "Figure 6"),
]


@pytest.fixture(scope="module")
def preset(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("study"))
        return load_study(ROOT, {"recordings": "simulated", "preset": "vazquez2013"}).settings


@pytest.fixture(scope="module")
def subject(preset, tmp_path_factory):
    """The design under a smaller cap and at half the rate, with all published settings."""
    folder = tmp_path_factory.mktemp("subject")
    smaller = preset.simulation.model_copy(update={"caps": ["biosemi32"], "rate": 1024})
    scene = simulate_subject("sim01", smaller, 0)
    write_sound(scene, folder / "sound.flac")
    scene.write_truth(folder / "truth.npz")
    changes = {"meditation": {"audio": str(folder / "sound.flac")}}
    rows = [
        row.model_copy(update=changes.get(row.condition, {"condition": "rest"}))
        for row in scene_rows(scene, folder / "eeg_raw.fif")
    ]
    how = reading(line_frequency=preset.line_frequency)
    eeg = clean(folder, rows, how, **preset.clean.model_dump()).eeg
    inputs = {"truth": folder / "truth.npz"}
    analyse(
        Subject(eeg, "01", inputs=inputs, contrasts=[("meditation", "rest")]),
        preset.gamma_waves,
        Step(folder),
    )
    return scene, eeg, folder


@pytest.fixture(scope="module")
def without_waves(tmp_path_factory):
    step = Step(tmp_path_factory.mktemp("without_waves"))
    analyse(Subject(as_clean(background(rest=10)), "01"), method_settings("gamma_waves"), step)
    return step.folder


@pytest.fixture(scope="module")
def this_study(preset, subject):
    """This study's side of each published result."""
    items = items_of(preset.gamma_waves, one=subject[2])
    return {result.quantity: result.this_study for item in items for result in item.results}


def results_of(settings, example=None, **folders):
    return MethodResults(folders, {}, *[pd.DataFrame()] * 6, settings, example)


def items_of(settings, example=None, **folders):
    items = list(numbered_items(results_of(settings, example, **folders), View([], [])))
    assert [numbered.item for numbered in items] == ORDER
    return items


def not_drawn(items):
    return {numbered.item: numbered.note for numbered in items if numbered.content is None}


def test_the_preset_has_the_papers_recording_and_names_no_marks(preset):
    assert (preset.simulation.caps, preset.simulation.rate) == (["biosemi128"], 2048)
    assert preset.gamma_waves.marks is None


def test_the_published_settings_find_both_trains_and_nothing_else(subject):
    scene, _, folder = subject
    waves = read_table(folder / "waves.tsv")
    assert waves["source"].nunique() == 2
    for cluster, name in enumerate(("gamma_waves", "gamma_waves_smooth"), start=1):
        hits = [
            (np.abs(rows["time"].to_numpy()[:, None] - scene.moments[name]) <= 0.004).any(axis=0)
            for _, rows in waves.groupby("source")
        ]
        best = waves.groupby("source")["cluster"].median().iloc[np.mean(hits, axis=1).argmax()]
        assert np.mean(hits, axis=1).max() > 0.8
        assert best == cluster
    values = feature_values(folder)
    assert values["meditation", "rate_exhalation"] > 10 > values["meditation", "rate_inhalation"]
    assert values["rest", "rate"] < 0.5


def test_the_rate_maps_show_the_left_temple_and_the_smooth_waves_behind_it(subject):
    _, eeg, folder = subject
    rates = read_table(folder / "phase_rates.tsv").query("phase == 'exhalation'")
    temple, behind = (
        eeg.channels[(eeg.positions @ place(*site)).argmax()] for site in (LEFT_TEMPLE, (55, -135))
    )
    maps = rates.pivot(index="channel", columns="view", values="rate")
    assert maps.loc[temple, "cluster1"] > 10 > 2 * maps.loc[temple, "cluster2"]
    assert maps.loc[behind, "cluster2"] > 5 > maps.loc[behind, "cluster1"]


def test_all_but_the_flow_chart_is_drawn_and_says_that_the_marks_were_planted(
    preset, subject, tmp_path
):
    items = items_of(preset.gamma_waves, one=subject[2])
    assert list(not_drawn(items)) == ["Figure 1"]
    write_numbered(tmp_path / "index.tsv", items, simulated=True)
    scores = read_table(tmp_path / "table_1.tsv").set_index("detector")
    false = scores["false_positive_percent"]
    assert false["Shape"] < false["Single threshold"]
    assert not [name for name in scores if "time" in name or "seconds" in name]
    assert read_table(tmp_path / "table_2.tsv")["examples"].between(50, 60).all()
    assert "planted waves" in items[2].note
    results = results_of(preset.gamma_waves, one=subject[2])
    assert "planted its waves" in " ".join(paragraphs(preset.gamma_waves, results))


def test_without_marks_or_breaths_the_items_that_need_them_say_so(subject, step):
    eeg, settings = subject[1], method_settings("gamma_waves")
    only = [replace(s, audio=None, condition="$a$") for s in eeg.stretches if s.audio]
    events = [Event(only[0].start / eeg.rate, "inhalation", 4)]
    analyse(
        Subject(replace(eeg, stretches=only, recorded=only, events=events), "01"), settings, step
    )
    reasons = not_drawn(items_of(settings, one=step.folder))
    assert list(reasons) == ["Figure 1", "Figure 3", "Table 1", "Figure 5"]
    assert "gamma_waves.marks" in reasons["Table 1"]
    assert "`audio`" in reasons["Figure 5"]


def test_without_waves_only_the_maps_are_drawn_and_without_participants_nothing(without_waves):
    settings = method_settings("gamma_waves")
    reasons = not_drawn(items_of(settings, one=without_waves))
    assert set(ORDER) - set(reasons) == {"Figure 4"}
    assert "enough waves" in reasons["Figure 6"]
    assert "no results for any participant" in not_drawn(items_of(settings))["Figure 4"]


@pytest.mark.parametrize(
    ("chosen", "shown", "has_remark"),
    [(None, "one", False), ("two", "two", False), ("none", "one", True)],
)
def test_the_example_is_the_chosen_participant_or_the_first_who_has_waves(
    preset, subject, without_waves, chosen, shown, has_remark
):
    items = items_of(preset.gamma_waves, chosen, none=without_waves, one=subject[2], two=subject[2])
    notes = {numbered.item: numbered.note for numbered in items}
    for item in ("Figure 2", "Figure 3", "Figure 6"):
        assert f"participant {shown}" in notes[item]
        assert ("Participant none, whom figures.subject names" in notes[item]) == has_remark


def test_the_detectors_results_are_those_of_the_roc_table(subject, this_study):
    curves = read_table(subject[2] / "roc.tsv")
    labels = {
        "single_threshold": "Single threshold",
        "double_threshold": "Filtered double threshold",
        "shape": "Shape",
    }
    columns = {
        "false positives": "false_share",
        "sensitivity": "sensitivity",
        "specificity": "specificity",
    }
    for detector, label in labels.items():
        curve = curves[curves["detector"] == detector].set_index("threshold")
        youden = max(curve["sensitivity"] + curve["specificity"]) - 1
        assert f"{label.lower()} {youden:.3f}" in this_study["Comparison of the ROC curves"]
        for score, column in columns.items():
            expected = f"{100 * curve[column][1.0]:.1f}% (1 participant)"
            assert this_study[f"{label} detector: {score}"] == expected


def test_several_participants_give_a_mean_and_a_range(preset, subject, tmp_path):
    folders = {}
    for name, sensitivity in (("one", 0.5), ("two", 0.8)):
        folders[name] = shutil.copytree(
            subject[2], tmp_path / name, ignore=shutil.ignore_patterns("*.fif", "*.npy", "*.flac")
        )
        curves = pd.read_csv(folders[name] / "roc.tsv", sep="\t").assign(sensitivity=sensitivity)
        curves.to_csv(folders[name] / "roc.tsv", sep="\t", index=False)
    table = items_of(preset.gamma_waves, **folders)[ORDER.index("Table 1")]
    results = {result.quantity: result for result in table.results}
    sensitivity = results["Shape detector: sensitivity"]
    assert sensitivity.published == "100%"
    assert sensitivity.this_study == "65.0% (mean of 2 participants, range 50.0 to 80.0)"
    assert results["Shape detector: specificity"].this_study.endswith("(all 2 participants)")


def test_the_limits_and_clusters_results_are_those_of_the_tables(subject, this_study):
    sources = read_table(subject[2] / "sources.tsv")
    kept = sources.query("kept")
    assert this_study["Sources selected in each participant"] == f"2 of {len(sources)} (one)"
    for quantity, values, style in (
        ("Minimum height α (SD)", kept["height"], ".2f"),
        ("Minimum ratio of rise to fall ρ₁", kept["min_rebound"], ".3f"),
        ("Maximum ratio of rise to fall ρ₂", kept["max_rebound"], ".3f"),
        ("Maximum duration τ (ms)", 1000 * kept["duration"], ".0f"),
    ):
        distinct_ends = dict.fromkeys([f"{values.min():{style}}", f"{values.max():{style}}"])
        assert this_study[quantity] == " to ".join(distinct_ends)
    for cluster, waves in read_table(subject[2] / "waves.tsv").groupby("cluster"):
        latency = f"{1000 * waves['peak_time'].median():.1f} ms in cluster {cluster}"
        slope = f"{waves['slope'].median() / 1000:.1f} µV/ms in cluster {cluster}"
        assert latency in this_study["Latency of the main peak"]
        assert slope in this_study["Rising slope of the main peak"]


def test_the_topographies_results_are_those_of_the_breaths_rates(subject, this_study):
    rates = read_table(subject[2] / "breath_rates.tsv")
    breaths = read_table(subject[2] / "breaths.tsv").query("phase == 'exhalation'")
    longest = breaths["breath"][(breaths["stop"] - breaths["start"]).idxmax()]
    maps = rates[(rates["phase"] == "exhalation") & (rates["breath"] == longest)].pivot(
        index="channel", columns="view", values="rate"
    )
    assert "T7 in 1 of 1 participant" in this_study["Location of the strongest source"]
    for cluster in (1, 2):
        highest = maps[f"cluster{cluster}"].max()
        assert f": {highest:.1f} waves/s" in this_study[f"Wave rate in cluster {cluster}"]
    overlap = f": {maps['cluster1'].corr(maps['cluster2']):.2f} ".replace("-", "−")
    assert overlap in this_study["Overlap of the two clusters' topographies"]

    # The first inhalation comes before the first exhalation, and so is not among the three.
    for phase, numbers in (("exhalation", [1, 2, 3]), ("inhalation", [2, 3, 4])):
        selected = rates[(rates["phase"] == phase) & (rates["view"] == "multiple")]
        maps = selected.pivot(index="channel", columns="breath", values="rate")[numbers]
        text = this_study[f"Topography over successive {phase}s"]
        correlation = np.diag(maps.corr(), 1).mean()
        expected = f"{correlation:.2f}".replace("-", "−").replace("nan", "n/a")
        assert f"successive maps: {expected} " in text
        assert f"electrode: {np.abs(np.diff(maps, axis=1)).mean():.2f} waves/s" in text


def test_a_published_result_that_this_study_lacks_is_given_with_the_reason(
    this_study, without_waves
):
    items = items_of(method_settings("gamma_waves"), one=without_waves)
    lacking = {result.quantity: result.this_study for item in items for result in item.results}
    assert list(lacking) == list(this_study)
    assert set(lacking.values()) == {"n/a (no source was selected)", "n/a (too few marked waves)"}


def test_the_reports_figures_have_names_that_do_not_depend_on_the_participant(preset, subject):
    parts = study_parts(results_of(preset.gamma_waves, one=subject[2]), View([], []))
    assert [part.name for part in parts if isinstance(part, Picture)] == [
        "wave rate topographies",
        "example waveforms",
        "example waves by breath meditation",
    ]


def test_a_long_label_beside_the_maps_is_not_cut_off(subject):
    positions = subject[1].positions
    label = "open monitoring meditation,\nexhalation"
    figure = rate_maps([(label, [positions[:, 0]] * 5, positions)] * 4, list("abcde"))
    figure.draw_without_rendering()
    labels = [text for axes in figure.axes for text in axes.texts]
    assert len(labels) == 4
    assert min(text.get_window_extent().x0 for text in labels) >= 0
