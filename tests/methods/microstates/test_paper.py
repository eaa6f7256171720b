import re
import shutil
from dataclasses import replace
from itertools import pairwise

import pandas as pd
import pytest
from matplotlib.figure import Figure

from stillwave.drawing.parts import Picture
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.microstates.analysis import analyse
from stillwave.methods.microstates.declaration import METHOD
from stillwave.methods.microstates.pages import study_parts
from stillwave.methods.microstates.pages.methods_text import paragraphs
from stillwave.methods.microstates.paper.items import numbered_items
from stillwave.planning.checked_study import load_study
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.simulation.subject import simulate_subject
from stillwave.study.config import merge, read_config
from stillwave.study.settings.simulation import SimulationSettings
from support import DEFAULTS, ROOT, as_clean, feature_values, method_settings

PRESET = read_config(ROOT / "presets" / "li2008.yaml")
PUBLISHED = method_settings("microstates", **PRESET["microstates"])
GROUPS = {"sim01": "meditator", "sim02": "meditator", "sim09": "control"}
VIEW = View(["after", "before", "session"], [("session", "after"), ("session", "before")])
DIAGRAMS = {"Figure 2.2", "Figure A.1", "Figure A.2"}
ILLUSTRATIONS = ["Figure 2.1", "Figure 2.3", "Figure 2.4", "Figure 2.5", "Figure A.3"]
OF_ONE_PARTICIPANT = [*ILLUSTRATIONS, "Table 2.1", "Table 2.2", "Figure 3.11"]
OF_A_CONTROL = [f"{kind} 3.{number}" for kind in ("Figure", "Table") for number in (1, 2, 3)]
OF_A_MEDITATOR = [f"{kind} 3.{number}" for kind in ("Figure", "Table") for number in (4, 5, 6)]


def uncleaned(subject):
    """In the recorded reference, without the broken channel."""
    simulation = merge(DEFAULTS["simulation"], PRESET["simulation"] | {"rate": 250})
    scene = simulate_subject(subject, SimulationSettings(**simulation), int(subject[-2:]))
    good = [i for i, name in enumerate(scene.head.channels) if name not in scene.bad_channels]
    names = [scene.head.channels[i] for i in good]
    positions = scene.head.positions[good]
    return replace(as_clean(scene), data=scene.data[good], channels=names, positions=positions)


def results_of(folders, groups, settings=PUBLISHED):
    scores = pd.DataFrame(columns=["subject", "score", "before", "after", "value"])
    return MethodResults(folders, groups, *[pd.DataFrame()] * 5, scores, settings)


def by_name(results, view=VIEW):
    return {numbered.item: numbered for numbered in numbered_items(results, view)}


def undrawn(items):
    return {name: i.note for name, i in items.items() if i.content is None and name not in DIAGRAMS}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    folders = {subject: tmp_path_factory.mktemp(subject) for subject in GROUPS}
    for subject, folder in folders.items():
        analyse(Subject(uncleaned(subject)), PUBLISHED, Step(folder))
    return folders


@pytest.fixture(scope="module")
def items(folders):
    return by_name(results_of(folders, GROUPS))


def test_the_preset_makes_a_study_of_sixteen_with_the_session_against_rest(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = load_study(ROOT, {"recordings": "simulated", "preset": "li2008"})
    assert len(study.rows) == 16
    assert set(study.contrasts) == {("session", "rest_before"), ("session", "rest_after")}


def test_only_meditators_have_frontal_alpha_and_its_microstates_last_longer(folders):
    for subject, group in GROUPS.items():
        values = feature_values(folders[subject])
        if group == "control":
            assert values["session", "frontal_share"] == 0
            continue
        assert values["session", "frontal_share"] == pytest.approx(0.35, abs=0.1)
        assert values["session", "frontal_share"] > values["before", "frontal_share"]
        frontal, occipital = (
            values["session", f"{name}_mean_duration"] for name in ("frontal", "occipital")
        )
        assert frontal > 2 * occipital


def test_every_item_but_the_block_diagrams_is_drawn(items):
    assert len(items) == 37
    assert {name for name, item in items.items() if item.content is None} == DIAGRAMS
    for name in set(items) - DIAGRAMS:
        assert isinstance(items[name].content, Figure if "Figure" in name else pd.DataFrame)
    assert "sim09" in items["Figure 3.1"].note
    assert items["Figure 3.1"].note.count("each epoch in before.") == 1
    assert items["Figure 3.6"].note.count("each epoch in after.") == 1


def test_the_tables_hold_the_participants_features(items, folders):
    for name, subject, row, feature in [
        ("Table 3.7", "sim01", "frontal", "frontal_mean_duration"),
        ("Table 3.8", "sim09", "control", "occipital_mean_duration"),
    ]:
        table = items[name].content.set_index(["parameter", "set"])
        expected = feature_values(folders[subject])["session", feature]
        assert table.loc[("mean_duration", row), f"sub-{subject}"] == pytest.approx(expected)
    assert list(items["Table 3.9"].content["seconds"].unique()) == [2, 2.5, 3, 3.5, 4]
    assert list(items["Table 2.2"].content["radius"]) == [0.5, 0.7, 1, 1.5, 2]


def test_without_groups_conditions_are_compared(folders):
    items = by_name(results_of(folders, {}))
    assert list(undrawn(items)) == ["Table 2.3"]
    assert set(items["Table 3.8"].content["set"]) == {"session", "before"}


def test_a_group_without_results_is_named(folders):
    missing = undrawn(by_name(results_of({"sim09": folders["sim09"]}, GROUPS)))
    assert "No participant in the meditator group has results" in missing["Figure 3.5"]
    assert "no participant has a 4 s block" in missing["Table 3.7"]
    assert "Figure 3.2" not in missing


def test_one_participant_in_one_condition_without_a_whole_block(tmp_path):
    eeg = uncleaned("sim01")
    segments = [
        replace(eeg.stretches[0], condition="$x$", start=start, stop=start + 500)
        for start in range(0, 40_000, 500)
    ]
    settings = method_settings("microstates")
    analyse(Subject(replace(eeg, stretches=segments)), settings, Step(tmp_path))
    missing = undrawn(by_name(results_of({"a": tmp_path}, {}, settings), View(["$x$"], [])))
    assert "second participant" in missing["Figure 3.2"]
    assert "second condition" in missing["Figure 3.4"]
    assert "two groups, or else two conditions" in missing["Table 3.8"]
    assert "stayed in one class for 4 s" in missing["Figure 3.11"]
    assert "Figure 3.5" not in missing


def test_without_any_result_every_item_says_so():
    missing = undrawn(by_name(results_of({}, {})))
    assert len(missing) == 34
    assert all("No participant has results" in note for note in missing.values())


def shown_in(items, names):
    return {re.search(r"participant (sim\d+)", items[name].note)[1] for name in names}


def test_by_default_the_method_is_illustrated_by_the_first_participant(folders):
    items = by_name(results_of(dict(reversed(folders.items())), GROUPS))
    assert shown_in(items, ILLUSTRATIONS) == {"sim09"}
    assert shown_in(items, ["Table 2.1", "Table 2.2"]) == shown_in(items, OF_A_MEDITATOR)


@pytest.mark.parametrize("chosen", GROUPS)
def test_the_chosen_participant_is_the_example_and_stands_for_their_group(folders, chosen):
    items = by_name(replace(results_of(folders, GROUPS), chosen_example=chosen))
    assert shown_in(items, OF_ONE_PARTICIPANT) == {chosen}
    for group, names in {"control": OF_A_CONTROL, "meditator": OF_A_MEDITATOR}.items():
        (shown,) = shown_in(items, names)
        assert GROUPS[shown] == group
        assert (shown == chosen) == (GROUPS[chosen] == group)
    assert not any("figures.subject" in item.note for item in items.values())


def test_without_groups_the_chosen_participant_is_not_also_the_control(folders):
    items = by_name(replace(results_of(folders, {}), chosen_example="sim09"))
    assert shown_in(items, OF_A_MEDITATOR) == {"sim09"}
    assert "sim09" not in shown_in(items, OF_A_CONTROL)


def test_captions_say_when_the_chosen_participant_has_no_results(folders):
    results = replace(results_of(folders, GROUPS), chosen_example="sim05")
    items = by_name(results)
    assert "sim05" in results.example().remark
    for name in OF_ONE_PARTICIPANT + OF_A_CONTROL + OF_A_MEDITATOR:
        assert items[name].note.endswith(results.example().remark)


def test_captions_say_when_the_chosen_participant_has_no_microstates(folders, tmp_path):
    folder = shutil.copytree(folders["sim02"], tmp_path / "sim02")
    header = (folder / "variants.tsv").read_text().splitlines()[0]
    (folder / "variants.tsv").write_text(header + "\n")
    items = by_name(
        replace(results_of(folders | {"sim02": folder}, GROUPS), chosen_example="sim02")
    )
    for name in "Table 2.2", "Figure 3.11":
        assert shown_in(items, [name]) == {"sim01"}
        assert "Participant sim02, whom figures.subject names" in items[name].note


def numbers_in(text):
    return [float(word.replace("−", "-")) for word in re.findall(r"−?\d+\.?\d*", text)]


def assert_summarises(result, values):
    mean, sd, count = numbers_in(result.this_study.replace("n/a", "0"))
    assert count == len(values)
    assert mean == pytest.approx(values.mean(), rel=0.006)
    if count > 1:
        assert sd == pytest.approx(values.std(), rel=0.05, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "sites", "second_group", "first_class"),
    [
        ("Table 3.7", "both", "meditator", "frontal"),
        ("Table 3.8", "both", "control", "occipital"),
        ("Table 3.10", "maximum", "meditator", "frontal"),
        ("Table 3.11", "maximum", "control", "occipital"),
    ],
)
def test_this_studys_parameters_are_those_of_the_result_tables(
    items, folders, name, sites, second_group, first_class
):
    rows = results_of(folders, GROUPS).stacked("variants.tsv")
    rows = rows.query("signal == 'recorded' and condition == 'session' and radius == 1")
    rows = rows[(rows["sites"] == sites) & (rows["seconds"] == 4)]
    cells = rows.groupby([rows["subject"].map(GROUPS), "alpha_class"])
    expected = [
        cells.get_group(cell)[column]
        for column in ("peaks_per_second", "mean_duration", "segments_per_second", "max_duration")
        for cell in (("meditator", first_class), (second_group, "occipital"))
    ]
    for result, values in zip(items[name].results, expected, strict=True):
        assert_summarises(result, values)


def test_this_studys_durations_by_length_are_those_of_the_table(items):
    table = items["Table 3.9"].content[["sub-sim01", "sub-sim02"]]
    for result, (_, values) in zip(items["Table 3.9"].results, table.iterrows(), strict=True):
        assert_summarises(result, values)
    assert items["Figure 3.7"].results == items["Table 3.7"].results[2:4]
    assert items["Figure 3.9"].results == items["Table 3.8"].results[2:4]


def test_this_studys_clusters_are_those_of_the_participant_shown(items, folders):
    (subject,) = shown_in(items, OF_A_MEDITATOR)
    clusters = read_table(folders[subject] / "clusters.tsv")
    pairs = read_table(folders[subject] / "cluster_pairs.tsv")
    results = [result for number in (4, 5, 6) for result in items[f"Table 3.{number}"].results]
    expected = [pairs["correlation"], pairs["distance"], clusters["epochs"], clusters["spread"]]
    for result, values in zip(results, expected, strict=True):
        assert numbers_in(result.this_study) == pytest.approx(list(values), abs=0.0005)
    classes = read_table(folders[subject] / "epochs.tsv").query("condition == 'session'")
    frontal = (classes["alpha_class"] == "frontal").sum()
    assert numbers_in(items["Figure 3.5"].results[0].this_study) == pytest.approx(
        [100 * frontal / len(classes), frontal, len(classes)], abs=0.5
    )
    assert items["Figure 3.2"].results[0].this_study == "0% (0 of 80 epochs)"
    assert [items[f"Table 2.{number}"].results[0].this_study for number in (3, 4)] == ["1", "2"]


def test_this_studys_dipoles_are_those_shown(items):
    table = items["Table 2.2"].content
    for result, row in zip(items["Table 2.2"].results, table.itertuples(), strict=True):
        sites, strength = result.this_study.split(", ")
        assert sites == f"{row.highest} – {row.lowest}"
        assert numbers_in(strength) == pytest.approx([row.strength], rel=0.006)
    maxima = [axes.get_title().split()[1] for axes in items["Figure 3.12"].content.axes]
    frontal = sum(name.startswith("F") for name in maxima[:2])
    occipital = sum(name.startswith(("P", "O")) for name in maxima[2:])
    assert items["Figure 3.12"].results[0].this_study == f"{frontal + occipital} of 4"
    minima = [axes.get_title().split()[-1] for axes in items["Figure 3.11"].content.axes]
    moves = sum(before != after for before, after in pairwise(minima))
    assert numbers_in(items["Figure 3.11"].results[0].this_study) == [moves, 31]


def test_the_published_durations_are_the_means_of_the_thesiss_participants(items):
    """The single values are those of its tables 3.7 and 3.8, which are themselves rounded."""
    durations = {
        ("Table 3.7", 2): [77.0, 82.2, 83.1, 67.4, 99.3, 88.2, 80.2, 92.9],
        ("Table 3.7", 3): [63.9, 88.7, 64.5, 70.0, 77.5, 70.2, 58.0, 79.3],
        ("Table 3.8", 3): [73.8, 75.8, 63.7, 63.4, 69.3, 69.6, 51.5, 79.8],
    }
    for (name, row), values in durations.items():
        expected = pd.Series(values).agg(["mean", "std", "count"]).tolist()
        assert numbers_in(items[name].results[row].published) == pytest.approx(expected, abs=0.06)


def test_a_published_result_stays_where_this_study_has_none_and_says_why(items, folders):
    controls_only = by_name(results_of({"sim09": folders["sim09"]}, GROUPS))
    nobody = by_name(results_of({}, {}))
    for name, item in items.items():
        published = [result.published for result in item.results]
        assert [result.published for result in controls_only[name].results] == published
        assert [result.published for result in nobody[name].results] == published
        assert all(r.this_study.startswith("n/a. No participant") for r in nobody[name].results)
    meditators, controls = controls_only["Figure 3.9"].results
    assert meditators.this_study == "n/a. No participant has a 4 s block of this alpha (meditator)."
    assert controls.this_study.endswith("SD = n/a, n = 1 (control)")


def test_the_reports_figures_have_fixed_names(folders):
    results = results_of(folders, GROUPS)
    tests = pd.DataFrame(columns=["feature", "test", "n"])
    parts = study_parts(
        replace(results, features=results.stacked("features.tsv"), tests=tests), VIEW
    )
    names = [part.name for part in parts if isinstance(part, Picture)]
    assert names == ["alpha class over time", "duration by alpha class"]


def test_each_default_primary_feature_is_defined_in_two_sentences():
    assert set(METHOD.definitions) == set(METHOD.primary)
    assert [text.count(".") for text in METHOD.definitions.values()] == [2, 2]


def test_every_setting_changes_the_methods_text():
    def changes(block):
        for key, value in block.items():
            if isinstance(value, dict):
                yield from ({key: change} for change in changes(value))
            elif isinstance(value, bool):
                yield {key: not value}
            else:
                special = {"band": [1, 40], "sites": "maximum", "max_stretches": 2}
                yield {key: special.get(key) or 2 * value}

    texts = [
        " ".join(paragraphs(method_settings("microstates", **change), results_of({}, {})))
        for change in [{}, *changes(method_settings("microstates").model_dump())]
    ]
    assert len(set(texts)) == len(texts)
