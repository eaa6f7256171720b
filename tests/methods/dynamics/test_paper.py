from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pytest

from stillwave.drawing.numbers import number
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.dynamics.analysis import analyse
from stillwave.methods.dynamics.analysis.choice import choose_window
from stillwave.methods.dynamics.pages.methods_text import paragraphs
from stillwave.methods.dynamics.paper.items import numbered_items
from stillwave.methods.dynamics.paper.tables import overview, subject_results
from stillwave.methods.spectra.analysis import analyse as measure_spectra
from stillwave.planning.checked_study import load_study
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.simulation.subject import simulate_subject
from stillwave.study.config import merge, read_config
from stillwave.study.settings.simulation import SimulationSettings
from support import DEFAULTS, ROOT, as_clean, background, method_settings

PRESET = merge(DEFAULTS, read_config(ROOT / "presets" / "vanengen2022.yaml"))
QUICK = {"resamples": 20, "permutations": 99, "sweep": {"windows": [0.24, 0.28], "max_windows": 5}}
PUBLISHED = method_settings("dynamics", **PRESET["dynamics"] | QUICK)
VIEW = View(["rest", "meditation"], [("meditation", "rest")])
NO_SCORES = pd.DataFrame(columns=["subject", "score", "before", "after", "value"])
ILLUSTRATIONS = {f"Figure {n}" for n in ("1-1", "1-2", "2-1", "2-2", "2-4", "3-1", "3-2")}


def results_of(folders, settings, spectra=(), scores=NO_SCORES):
    features = pd.DataFrame({"subject": list(spectra), "method": "spectra"})
    return MethodResults(folders, {}, *[pd.DataFrame()] * 4, features, scores, settings)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The design's participants with a widespread change, a frontal one, and none."""
    made, folders = SimulationSettings(**PRESET["simulation"]), {}
    conditions = {stage.name: stage.condition or stage.name for stage in made.stages}
    for seed, subject in enumerate(["sim01", "sim02", "sim03"]):
        eeg = as_clean(simulate_subject(subject, made, seed))
        stretches = [replace(s, condition=conditions[s.condition]) for s in eeg.stretches]
        eeg, root = replace(eeg, stretches=stretches), tmp_path_factory.mktemp(subject)
        for method in PRESET["methods"]:
            (root / method).mkdir()
        measure_spectra(Subject(eeg), method_settings("spectra"), Step(root / "spectra"))
        analyse(Subject(eeg, contrasts=VIEW.contrasts), PUBLISHED, Step(root / "dynamics"))
        folders[subject] = root / "dynamics"
    scores = pd.DataFrame([("sim01", "arousal", 6.0, 2.0, -4.0)], columns=NO_SCORES.columns)
    return results_of(folders, PUBLISHED, folders, scores)


@pytest.fixture(scope="module")
def items(study):
    return {numbered.item: numbered for numbered in numbered_items(study, VIEW)}


def test_the_preset_makes_a_study_with_two_baselines(tmp_path, monkeypatch):
    (tmp_path / "config.yaml").write_text("recordings: simulated\npreset: vanengen2022\n")
    monkeypatch.chdir(tmp_path)
    rows = sorted(load_study(ROOT, {}).rows["sim01"], key=lambda row: row.start)
    assert [row.condition for row in rows] == ["rest", "meditation", "rest"]


def test_the_published_tests_find_the_change_in_those_who_have_it(items):
    whole_cap, top = (items[name].content for name in ("Table 4-2", "Table B-1"))
    assert list(whole_cap["h_1"]) == [1, 0, 0]
    assert list(top["h_1"]) == list(top["h_4"]) == [1, 1, 0]


def test_every_item_with_data_is_drawn(items):
    absent = {f"Figure A-{n}" for n in range(9, 28)}
    assert len(items) == 67
    assert {name for name, item in items.items() if item.content is None} == ILLUSTRATIONS | absent
    assert "has results for 3" in items["Figure A-9"].note
    assert items["Table 4-6"].content.iloc[0].tolist() == ["sim01", 6, 2, -4]


def test_the_top_electrodes_are_those_that_were_refitted(study, items):
    refitted = read_table(study.folders["sim02"] / "subsets.tsv").set_index("subset")["electrodes"]
    assert ", ".join(items["Table 4-4"].content.iloc[1, 1:]) == refitted["top"]


def test_alpha_is_the_baseline_minus_meditation(study, items):
    maps = read_table(study.folders["sim01"].parent / "spectra" / "channel_features.tsv")
    alpha = maps.query("feature == 'normalised_alpha'").groupby("condition")["value"]
    change = alpha.get_group("rest").to_numpy() - alpha.get_group("meditation").to_numpy()
    drawn = np.concatenate(
        [line.get_ydata() for line in items["Figure 4-11"].content.axes[0].lines]
    )
    assert np.isclose(drawn, np.median(change)).any()


def this_study(item):
    return [result.this_study for result in item.results]


@pytest.mark.parametrize(
    ("name", "subset", "modes", "published"),
    [
        ("Table 4-2", "all", "all", "7 of 22 (lower in 5, higher in 1)"),
        ("Table A-2", "all", "low_magnitude", "15 of 22 (lower in 7, higher in 8)"),
        ("Table B-1", "top", "all", "19 of 22 (lower in 11, higher in 9)"),
        ("Table B-2", "muse", "all", "13 of 22 (lower in 2, higher in 10)"),
    ],
)
def test_the_counts_beside_the_published_ones_are_those_of_the_ks_tables(
    study, items, name, subset, modes, published
):
    tests = pd.concat(read_table(folder / "ks.tsv") for folder in study.folders.values())
    tests = tests[(tests["subset"] == subset) & (tests["modes"] == modes)]
    counts = tests.groupby(["quantity", "alternative"])["rejected_published"].sum()
    assert this_study(items[name]) == [
        f"{counts[q, 'unequal']} of 3 (lower in {counts[q, 'larger']}, "
        f"higher in {counts[q, 'smaller']})"
        for q in ("magnitude", "frequency")
    ]
    assert items[name].results[0].published == published


def test_the_overviews_repeat_the_results_of_the_appendices(items):
    for name, appendix in (("Table 4-3", "A"), ("Table 4-5", "B")):
        results = {r for n in range(1, 6) for r in items[f"Table {appendix}-{n}"].results}
        assert set(items[name].results) == results
        assert len(results) == 10


def test_the_window_beside_the_published_one_is_the_one_that_auto_would_choose(study, items):
    sweeps = [read_table(folder / "sweep.tsv") for folder in study.folders.values()]
    choice = choose_window(sweeps, PUBLISHED.sweep.tolerance)
    assert choice.passed
    assert this_study(items["Figure 4-2"]) == [f"{choice.seconds:g} s"]


def test_the_modes_beside_the_published_ones_are_the_saved_modes(study, items):
    saved = [WindowValues.load(folder) for folder in study.folders.values()]
    highest = np.concatenate([windows.values["all.frequency"][:, 0] for windows in saved])
    low, high = np.nanpercentile(highest, [5, 95])
    assert this_study(items["Figure A-4"])[0].startswith(f"{number(low)}–{number(high)} Hz")
    at_rest = saved[0].values["all.magnitude"][saved[0].conditions == "rest"]
    low, high = np.nanpercentile(at_rest, [25, 75])
    assert f"{number(high - low)} in rest" in this_study(items["Figure 4-3"])[0]
    rank, electrodes = this_study(items["Figure 4-5"])
    assert f"mode {rank} of participant sim01" in items["Figure 4-5"].note
    with np.load(study.folders["sim01"] / "weights.npz") as stored:
        weights = np.nanmean(stored["weights"][:, int(rank) - 1].astype(float), axis=0)
        assert electrodes == ", ".join(stored["channels"][np.argsort(-weights)[:5]])


def test_the_electrodes_beside_the_published_ones_are_counted_from_their_table(study, items):
    top = study.stacked("electrodes.tsv").fillna({"condition": "any"})
    counts = top.groupby(["modes", "condition", "channel"])["top"].sum().astype(int)
    by_speed = counts["high_frequency", "any"] - counts["low_frequency", "any"]
    by_condition = counts["high_frequency", "meditation"] - counts["high_frequency", "rest"]
    texts = [*this_study(items["Figure 4-7"]), *this_study(items["Figure 4-8"])]
    for text, excess in zip(texts, (by_speed, -by_speed, by_condition), strict=True):
        largest = excess[excess >= max(1, sorted(excess)[-5])]
        expected = {f"{name} ({count} more)" for name, count in largest.items()} or {"none"}
        assert set(text.removeprefix("In meditation: ").split(", ")) == expected
    assert "more" in texts[0]


def test_alpha_and_ratings_beside_the_published_ones_come_from_the_results(study, items):
    maps = study.stacked("../spectra/channel_features.tsv").query("feature == 'normalised_alpha'")
    alpha = maps.pivot(index=["subject", "channel"], columns="condition", values="value")
    change = (alpha["rest"] - alpha["meditation"]).unstack()
    means = change.mean()
    assert f"{number(means.min())} to {number(means.max())}" in this_study(items["Figure 4-10"])[0]
    positive = (change.median(axis=1) > 0).sum()
    assert (
        f"in {positive} and negative in {3 - positive} of 3" in this_study(items["Figure 4-11"])[0]
    )
    assert this_study(items["Table 4-6"]) == [
        "1 of 1",
        'n/a. The study has no ratings of "valence" from before and after.',
    ]


@pytest.mark.parametrize(("chosen", "shown"), [("sim02", "sim02"), ("absent", "sim01")])
def test_single_participant_figures_show_the_chosen_example(study, chosen, shown):
    results = replace(study, chosen_example=chosen)
    notes = {item.item: item.note for item in numbered_items(results, VIEW)}
    for name in ("2-3", "4-3", "4-4", "4-5", "4-6", "4-9", "A-1", "B-5"):
        assert f"participant {shown}" in notes[f"Figure {name}"]
        assert ("figures.subject" in notes[f"Figure {name}"]) == (chosen != shown)
    assert "participant sim01" in notes["Figure A-6"]


def test_without_participants_the_published_results_stand_beside_a_reason():
    results = [r for item in numbered_items(results_of({}, PUBLISHED), VIEW) for r in item.results]
    assert results
    assert all(result.this_study.startswith("n/a. ") for result in results)


def test_a_lone_one_sided_rejection_is_listed_but_not_counted():
    tests = pd.DataFrame(
        {"subject": "a", "quantity": quantity, "alternative": alternative, "p_published": p}
        | {"p": np.nan, "rejected_published": False, "rejected": pd.NA}
        for quantity in ("magnitude", "frequency")
        for alternative, p in (("smaller", 0.04), ("larger", 0.9), ("unequal", 0.08))
    ).astype({"rejected": "boolean"})
    assert subject_results(tests)[["h_1", "h_2", "h_3"]].iloc[0].tolist() == [0, 0, 1]
    counts = overview({"all": (tests, tests)}).set_index("procedure")
    assert counts["test_3"].tolist() == [0, 0]
    assert counts["subjects"].to_dict() == {"published": 1, "blocks": 0}


def test_a_small_study_says_what_it_lacks(step):
    settings = method_settings("dynamics", subsets=["top", "emotiv14"], sweep={"windows": [0.24]})
    eeg = as_clean(background(["T7", "Fp1", "Fp2", "T8"], **{"$x$": 20}))
    analyse(Subject(eeg), settings, step)
    yielded = numbered_items(results_of({"1": step.folder}, settings), View(["$x$"], []))
    lacking = {item.item: item.note for item in yielded if item.content is None}
    reasons = {
        "Figure 2-3": "method spectra",
        "Figure 4-1": "Fewer than two",
        "Table 4-2": "both conditions",
        "Figure 4-9": "No headset",
        "Table 4-6": "no ratings",
        "Figure B-1": "only 4 electrodes",
        "Table B-2": "does not list muse",
    }
    assert all(reason in lacking[item] for item, reason in reasons.items())
    assert not {"Figure 4-3", "Figure 4-5", "Figure 4-7", "Table 4-4"} & set(lacking)


def test_without_subjects_only_the_key_to_the_tests_is_given():
    yielded = list(numbered_items(results_of({}, PUBLISHED), VIEW))
    assert [item.item for item in yielded if item.content is not None] == ["Table 4-1"]
    assert all("No participant has results" in item.note for item in islice(yielded, 25, None))


def test_the_methods_text_gives_what_was_fitted(study):
    text = " ".join(paragraphs(PUBLISHED, study))
    assert "31 dimensions" in text
    assert "240.2 ms" in text
    assert "on the windows that were then tested" in text
