"""The main result, its figure and the flow, where the main test is no plain t-test."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

from quick_studies import QUICK, halves, in_this_process, simulated_rest, write_rest
from stillwave.group.design import Design
from stillwave.report.absences import AT_REVIEW, IN_PREPROCESSING, Absence
from stillwave.report.flow import Flow
from stillwave.report.study.comparison_figures import relation_plot
from stillwave.report.study.paper_tables import participants_table
from stillwave.report.study_facts import StudyFacts
from stillwave.results.tables import read_table


def run(rows, statistics, people=(), **config):
    config |= {"recordings": "recordings.tsv"} | QUICK
    pd.DataFrame(rows).to_csv("recordings.tsv", sep="\t", index=False)
    if people:
        pd.DataFrame(people).to_csv("participants.tsv", sep="\t", index=False)
        config["participants"] = "participants.tsv"
    Path("config.yaml").write_text(yaml.safe_dump(config | {"statistics": statistics}))
    shutil.rmtree("results", ignore_errors=True)
    said = in_this_process()
    features = read_table(Path("results/features.tsv")).query("feature == 'alpha_area'")
    return said, Path("results/results.md").read_text(encoding="utf-8"), features


def test_an_f_test_gives_the_groups_means_and_a_small_group_is_the_reason(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    groups = dict(zip("0123456789", "aaabbbcccd", strict=True))
    rows = []
    for subject, group in groups.items():
        size = 3 * "abcd".index(group)
        planted = lambda seconds, size=size: size * (seconds >= 15)  # noqa: E731
        file = write_rest(simulated_rest, f"{subject}_raw.fif", int(subject), 0, 30, planted)
        rows += halves(subject, "1", file, 15)
    people = [{"subject": subject, "group": group} for subject, group in groups.items()]
    said, results, features = run(rows, {}, people)
    values = features.pivot(index="subject", columns="condition", values="value")
    means = (values["meditation"] - values["rest"]).groupby(groups).mean()
    a, b, c = (f"{means[name]:z.1f} dB ({name})".replace("-", "−") for name in "abc")
    assert f"The observed means were {a}, {b} and {c}." in said
    assert "1 could not enter any main test (in a group with fewer than 3 usable" in results


def test_a_cross_over_is_drawn_by_condition_and_its_dropout_is_told(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = []
    for number in range(5):
        order = ["rest", "meditation"] if number % 2 else ["meditation", "rest"]
        for index, condition in enumerate(order[: 2 if number else 1]):
            path, start = f"{number}{index}_raw.fif", 20 * index
            file = write_rest(simulated_rest, path, number, start, start + 20)
            rows.append({"subject": number, "session": index, "condition": condition, "file": file})
    statistics = {"model": "condition + session"}
    statistics["main"] = {"test": "mixed_model", "contrast": "condition"}
    _, results, features = run(rows, statistics, sessions=["0", "1"])
    assert "Some data were missing for 1 of them (no usable recording of session 1" in results
    plotted = read_table(Path("results/report_figures/main_result.tsv")).dropna()
    drawn = plotted.set_index(["subject", "compared"])["value"].to_dict()
    assert drawn == pytest.approx(features.set_index(["subject", "condition"])["value"].to_dict())


def test_a_study_without_primary_features_has_no_main_result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = halves("01", "1", write_rest(simulated_rest, "1_raw.fif", 1, 0, 30), 15)
    said, results, _ = run(rows, {"primary": {"spectra": []}})
    assert "No main result" in said
    assert "only described" in results


@pytest.mark.parametrize(("is_pooled", "panels"), [(True, 1), (False, 2)])
def test_a_pooled_correlation_is_drawn_in_one_panel(is_pooled, panels):
    points = pd.DataFrame({"group": list("aabb"), "unit": list("1234"), "x": [1, 2, 8, 9]})
    figure = relation_plot(points.assign(value=points["x"]), "x", "y", None, is_pooled=is_pooled)
    assert len(figure.axes) == panels
    assert len({axes.get_xlim() for axes in figure.axes}) == 1


def test_an_age_that_is_no_number_is_counted_beside_the_mean():
    ages = {"a": "20", "b": "30", "c": "89+"}
    empty = {
        "conditions": [],
        "contrasts": [],
        "groups": {},
        "scores": {},
        "primary": {},
        "pairs": {},
    }
    design = Design(subjects=list(ages), permutations=99, seed=0, simulated=True, **empty)
    flow = Flow(design, {}, {}, {}, [3])
    table = participants_table(flow, StudyFacts(characteristics={"age": ages}))
    assert table.rows[1:] == [
        ["Age, M (SD)", "25.0 (7.1)"],
        ["Age, range", "20 to 30"],
        ["Age: “89+”, n", "1"],
    ]
    assert table.title.startswith("Simulated data: ")


def test_a_reason_loses_a_files_folder_but_a_note_stays_whole():
    text = '"/home/me/s 1.edf" and "a/b.edf" differ by 2 µV/s in "rest". Check them.'
    shortened = '"s 1.edf" and "b.edf" differ by 2 µV/s in "rest"'
    assert Absence(IN_PREPROCESSING, text).brief == f"{IN_PREPROCESSING}: {shortened}"
    assert Absence(AT_REVIEW, text).brief == f"{AT_REVIEW}: {text}"
