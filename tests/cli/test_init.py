import re
from itertools import product
from pathlib import Path

import pytest

from stillwave.cli.file_names import guess_rows
from stillwave.cli.init import draft_study
from stillwave.planning.plan import Plan
from support import ROOT


@pytest.mark.parametrize(
    ("names", "first"),
    [
        ("Subject00_1.edf Subject00_2.edf Subject02_1.edf", ("00", "1", "1")),
        ("S001R01.edf S001R02.edf S002R01.edf", ("S001", "1", "r01")),
        ("lab_P7_day2_Rest.bdf lab_P7_day2_zen.bdf lab_P8_day1_rest.bdf", ("P7", "2", "rest")),
        (
            "rest/anna.set rest/ben.set rest/cy.set zen/anna.set zen/ben.set zen/cy.set",
            ("anna", "1", "rest"),
        ),
        ("007/rest_raw.fif.gz 007/zen_raw.fif.gz 008/rest_raw.fif.gz", ("007", "1", "rest")),
        (
            "sub-ab_ses-pre_task-zen_run-1_eeg.edf sub-ab_ses-pre_task-rest_eeg.edf",
            ("ab", "pre", "zen"),
        ),
        ("only.edf", ("only", "1", "recording")),
    ],
)
def test_subject_session_and_condition_are_guessed_from_names(names, first):
    assert guess_rows([Path(name) for name in names.split()]).rows[0] == first


def spread_out(pattern, subjects, conditions, numbers=("",)):
    return {
        pattern.format(s=s, c=c, n=n): (s, c)
        for s, c, n in product(subjects.split(), conditions.split(), numbers)
    }


@pytest.mark.parametrize(
    "truth",
    [
        spread_out("{s}{c}.edf", "HS1 HS2 HS16", "EC EO"),
        spread_out("{s}{c}.EDF", "HS1 HS2", "EC EO TASK"),
        spread_out("{s} {c}.edf", "H_S1 H_S2 MDD_S1 MDD_S2", "EC EO"),
        spread_out("{s}-{c}-{n}.csv", "subjecta subjectb", "relaxed neutral concentrating", "12"),
        spread_out("{c}_{s}.edf", "01 02 03 04", "A1 B"),
        spread_out("{c}_{s}.edf", "01 02", "A1 A2 B"),
        spread_out("{s}_{c}.csv", "x", "meditation rest"),
        spread_out("{s}_{c}.csv", "anna ben", "rest"),
        spread_out("{c}/{s}.set", "anna ben", "rest zen walk"),
        spread_out("{s}/{s}_{c}.vhdr", "101 102 103", "fa om"),
        spread_out("{c}{s}.bdf", "01 02 03", "before after"),
        spread_out("{s}{c}.bdf", "Anna Ben Cy", "Rest Zen"),
        spread_out("{s}_{c}_{n}.edf", "P01 P02", "rest zen", ["2024-03-01", "2024-03-08"]),
        spread_out("{n}_{s}_{c}.edf", "kim lee", "rest zen", ["20240301_101500"]),
        spread_out("{s}_{c}.edf", "1 2 3", "1 2"),
    ],
    ids=lambda truth: next(iter(truth)),
)
def test_the_reading_that_fills_the_table_is_found(truth):
    rows = guess_rows([Path(name) for name in truth]).rows
    assert [row[0] for row in rows] == [subject for subject, _ in truth.values()]
    conditions = [condition.lower() for _, condition in truth.values()]
    assert [row[2] for row in rows] == conditions or len(set(conditions)) == len(
        {r[2] for r in rows}
    ) == 1


@pytest.mark.parametrize(
    ("names", "sessions"),
    [
        ("a-rest-1 a-zen-1 a-rest-2 a-zen-2 b-rest-1 b-zen-1 c-rest-1 c-zen-1", "1 1 2 2 1 1 1 1"),
        ("s1_rest_1 s1_zen_2 s2_zen_1 s2_rest_2", "1 1 1 1"),
        ("s1_rest_2024-01-05 s1_zen_2024-01-05 s2_rest_2024-02-01", "1 1 1"),
        (
            "mindMonitor_2024-01-05--08-00-12 mindMonitor_2024-01-06--07-58-40",
            "2024-01-05 2024-01-06",
        ),
    ],
)
def test_dates_and_repetitions_are_sessions_or_nothing(names, sessions):
    rows = guess_rows([Path(f"{name}.csv") for name in names.split()]).rows
    assert [row[1] for row in rows] == sessions.split()
    assert not any(re.search(r"\d", row[2]) for row in rows)


@pytest.mark.parametrize(
    ("names", "unsure"),
    [("HS1EC HS1EO HS2EC HS2EO", False), ("foo bar baz", True), ("a_x a_y b_x b_y", True)],
)
def test_an_unsure_guess_says_so(names, unsure):
    assert bool(guess_rows([Path(f"{name}.edf") for name in names.split()]).doubt) == unsure


@pytest.mark.parametrize(
    "folders", [("meditators/M", "controls/C"), ("meditators/sub", "controls/sub")]
)
def test_people_in_the_folders_of_two_groups_stay_apart(folders):
    files = [
        Path(f"{f}{n}_{c}.edf") for f in folders for n in ("01", "02") for c in ("rest", "med")
    ]
    subjects, _, conditions = zip(*guess_rows(files).rows, strict=True)
    assert (len(set(subjects)), set(conditions)) == (4, {"rest", "med"})


def test_what_was_passed_over_is_named(tmp_path):
    names = "s1_rest.set s1_rest.fdt s1_zen_raw.fif s1_zen_raw-1.fif s1.gdf notes.csv"
    for name in names.split():
        (tmp_path / name).write_text("x")
    printed = draft_study(tmp_path, tmp_path)
    assert "with 2 files" in printed
    assert "can be read: notes.csv, s1.gdf." in printed


def test_the_drafted_config_works_as_written_and_with_every_example_in_use(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for subject, condition in product(("s1", "s2"), ("rest", "meditation")):
        Path(f"{subject}_{condition}.edf").touch()
    draft_study(tmp_path, tmp_path)
    assert Plan(ROOT, {}).study.settings.title is None

    config = Path("config.yaml")
    config.write_text(re.sub(r"(?m)^# (?= *[a-z]+:)", "", config.read_text()))
    Path("participants.tsv").write_text("subject\tgroup\ns1\texpert\ns2\tnovice\n")
    plan = Plan(ROOT, {})
    plan.check_hypothesis()
    assert plan.study.settings.title == "Alpha power during meditation"
    assert plan.study.groups == {"s1": "expert", "s2": "novice"}
    assert plan.study.main_features == [("spectra", "alpha_area")]
    assert plan.study.settings.statistics.main.contrast == ("meditation - rest",)
