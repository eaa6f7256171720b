"""Each recipe of docs/designs.md, on truths planted in simulated rest and in real rest."""

import re
import shutil
import subprocess
import sys
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from browsing import check_every_page
from quick_studies import (
    QUICK,
    SECONDS,
    halves,
    in_this_process,
    real_rest,
    simulated_rest,
    write_rest,
)
from stillwave.cli.check import check_study
from stillwave.errors import StudyError
from stillwave.group.design import Design
from stillwave.group.question import main_question
from stillwave.methods.spectra.analysis import analyse
from stillwave.planning.checked_study import load_study
from stillwave.planning.plan import Plan
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.study.recordings import Row
from support import DATA, ROOT, clean, method_settings, needs_data, snakemake

MANUAL = (ROOT / "docs/designs.md").read_text(encoding="utf-8")
RECIPES = dict(re.findall(r"^## ([^\n]*)\n(?:(?!\n## ).)*?```yaml\n(.*?)```", MANUAL, re.S | re.M))


@pytest.fixture(
    params=[simulated_rest, pytest.param(real_rest, marks=[needs_data, pytest.mark.slow])]
)
def record(request):
    return partial(write_rest, request.param)


def by_snakemake(*targets):
    said = snakemake(Path.cwd(), *targets)
    assert check_every_page(Path("results/report.html").resolve())
    return said


either_way = pytest.mark.parametrize(
    "how",
    [in_this_process, pytest.param(by_snakemake, marks=[pytest.mark.slow, pytest.mark.snakemake])],
)


@pytest.fixture
def run(tmp_path, monkeypatch, how):
    monkeypatch.chdir(tmp_path)

    def run(recipe, *targets, more=(), **sheets):
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_csv(f"{name}.tsv", sep="\t", index=False)
        config = yaml.safe_load(RECIPES[recipe]) | QUICK | dict(more)
        Path("config.yaml").write_text(yaml.safe_dump(config))
        said = how(*targets)
        report = Path("results/report.html").read_text(encoding="utf-8")
        return read_table(Path("results/tests.tsv")), report, said

    return run


def test_every_recipe_is_run():
    assert [name for name in RECIPES if f'"{name}"' not in Path(__file__).read_text()] == []
    assert len(RECIPES) == 6


@either_way
def test_before_and_after(run, record, capsys):
    rows, people = [], []
    for number in range(10):
        subject, trained = f"{number:02}", number % 2
        for index, session in enumerate(["pre", "post"]):
            # Who gives which half of their rest to which session alternates, against drift.
            start, size = 80 * ((index + number // 2) % 2), 4 * trained * index
            planted = lambda seconds, size=size: size * (seconds >= 40)  # noqa: E731
            file = record(f"{subject}{session}_raw.fif", number, start, start + 80, planted)
            rows += halves(subject, session, file, 40)
        group = ["waitlist", "trained"][trained]
        people.append({"subject": subject, "group": group, "age": 25 + 3 * number})
    Path("00post_raw.fif").write_text("Not a recording.")
    variants = {"variants": [{"name": "whole", "set": {"spectra": {"piece_seconds": None}}}]}
    tests, report, said = run(
        "Before and after",
        "robustness",
        more={"robustness": variants},
        recordings=rows,
        participants=people,
    )
    of_alpha = tests.query("feature == 'alpha_area' and contrast == 'meditation - rest'")
    of_alpha = of_alpha.set_index(["session", "groups", "test"])
    for groups, test in [
        ("trained - waitlist", "welch_t"),
        ("trained - waitlist", "ancova"),
        ("trained", "paired_t_in_group"),
    ]:
        low, high = of_alpha.loc[("post - pre", groups, test), ["ci_low", "ci_high"]]
        assert 0 < low < 4 < high
    assert of_alpha.loc[("pre", "trained - waitlist", "welch_t"), "n"] == 10
    (main,) = tests[tests["main"]].itertuples()
    assert (main.test, main.n, main.note) == ("ancova", 9, "Excluded: 00.")
    assert set(read_table(Path("results/features.tsv"))["session"]) == {"pre", "post"}
    assert "clean partly failed for 00: Session post is excluded" in said
    assert report.index("Adjusted for age, the change from pre to post in") < report.index(
        "Secondary results"
    )
    assert "The finding holds in 1 of 1 variant" in report
    maps = read_table(Path("results/group_maps.tsv"))
    maps = maps.query("session == 'post - pre' and contrast == 'meditation - rest'")
    smallest_p = maps.query("feature == 'alpha_power'").groupby("groups")["p"].min()
    assert smallest_p["trained - waitlist"] < 0.05
    assert (
        "analysis of covariance, of “meditation” minus “rest”, in session “post” minus “pre”"
        in Path("results/methods.md").read_text()
    )

    with pytest.raises(StudyError, match="Only session post would be excluded"):
        check_study(ROOT)
    assert re.search(r"trained +post +5 +5\n", capsys.readouterr().out)


def test_a_change_planted_in_one_cell_is_found_there_alone(tmp_path, record):
    values = []
    for size in (0, 4):
        rows = []
        for start, session in ((0, "pre"), (80, "post")):
            planted = lambda seconds, size=size * bool(start): size * (seconds >= 40)  # noqa: E731
            file = record(tmp_path / f"{size}{session}_raw.fif", 0, start, start + 80, planted)
            rows += [Row(**row) for row in halves("01", session, file, 40)]
        step = Step(tmp_path / str(size))
        eeg = clean(step.folder, rows, ica={"algorithm": None}).eeg
        analyse(Subject(eeg), method_settings("spectra"), step)
        table = read_table(step.folder / "session_features.tsv").query("feature == 'alpha_area'")
        values.append(table.set_index(["session", "condition"])["value"])
    change = values[1] - values[0]
    print(change)
    assert change.pop(("post", "meditation")) == pytest.approx(4, abs=0.3)
    assert change.abs().max() < 0.1


@either_way
def test_a_cross_over(run, record, capsys):
    rows = []
    for number in range(8):
        order = ["rest", "meditation"] if number % 2 else ["meditation", "rest"]
        for index, condition in enumerate(order[: 1 if number == 0 else 2]):
            size = 4 * (condition == "meditation") + 2 * index
            planted = lambda seconds, size=size: size + 0 * seconds  # noqa: E731
            file = record(f"{number}{index}_raw.fif", number, 40 * index, 40 * index + 40, planted)
            session = ["first", "second"][index]
            rows.append(
                {"subject": number, "session": session, "condition": condition, "file": file}
            )
    tests, report, _ = run("A cross-over, dropouts and order", recordings=rows)
    (main,) = tests[tests["main"]].itertuples()
    assert (main.test, main.contrast, main.n) == ("mixed_model", "condition", 8)
    assert main.estimate == pytest.approx(4, abs=1)
    assert "the main effect of condition was significant" in report
    assert "The estimate is meditation minus rest." in report
    assert "Satterthwaite" in Path("results/methods.md").read_text()

    shutil.rmtree("results")  # Or `check` asks Snakemake what would rerun.
    Path("config.yaml").write_text("recordings: recordings.tsv\nsessions: [first, second]")
    check_study(ROOT)
    warnings = [line for line in capsys.readouterr().out.splitlines() if line.startswith("Warning")]
    assert ["as in a cross-over" in warning for warning in warnings] == [True]


@either_way
def test_several_groups(run, record):
    rows, people = [], []
    for number in range(9):
        subject = f"{number:02}"
        file = record(f"{subject}_raw.fif", number, 0, 30)
        rows.append({"subject": subject, "condition": "meditation", "file": file})
        people.append({"subject": subject, "group": "abc"[number // 3], "age": 20 + number**2})
        people[-1]["sex"] = "mf"[number % 2]
    tests, report, _ = run("Several groups, and covariates", recordings=rows, participants=people)
    of_alpha = tests.query("feature == 'alpha_area'").groupby("test")["p"].count()
    assert (of_alpha["welch_anova"], of_alpha["welch_t"]) == (1, 3)
    assert list(tests[tests["main"]]["groups"]) == ["a - b", "a - c", "b - c"]
    assert "is confounded with the groups" in report


@either_way
def test_names_that_programs_take_for_nothing_reach_the_tables(run):
    subjects, groups = ["NA", "nan", "None", "null"], ["None", "null"]
    rows, people = [], []
    for number, subject in enumerate(subjects):
        for start, session in ((0, "None"), (30, "null")):
            path = f"{number}{session}_raw.fif"
            file = write_rest(simulated_rest, path, number, start, start + 30)
            first, second = halves(subject, session, file, 15)
            rows += [first | {"condition": "NA"}, second | {"condition": "nan"}]
        people.append({"subject": subject, "group": groups[number % 2], "age": 20 + number**2})
    more = {"sessions": ["None", "null"], "contrasts": [["nan", "NA"]]}
    tests, report, _ = run("Before and after", more=more, recordings=rows, participants=people)
    row = tests.query(
        "feature == 'alpha_area' and test == 'welch_t' and contrast == 'NA' and session == 'None'"
    )
    assert row[["groups", "n"]].to_numpy().tolist() == [["None - null", 4]]
    for name in ("features", "quality", "segments"):
        table = read_table(Path(f"results/{name}.tsv"))
        cells = table.groupby(["subject", "session", "condition"]).size()
        assert set(cells.index) == set(product(subjects, ["None", "null"], ["NA", "nan"]))
    assert "2 None and 2 null" in report


@either_way
def test_ratings_and_the_course(run, record):
    rng, rows, ratings = np.random.default_rng(0), [], []
    for number in range(7):
        subject, depths = f"{number:02}", rng.integers(1, 6, 10) if number else np.full(10, 3)

        def planted(seconds, depths=depths):
            return 1.5 * (depths[(seconds // 16).astype(int)] - 3) + 2 * (seconds / 60 - 2)

        file = record(f"{subject}_raw.fif", number, 0, SECONDS, planted)
        rows.append({"subject": subject, "condition": "meditation", "file": file})
        ratings += [
            {"subject": subject, "time": 16 * (index + 1), "depth": depth}
            for index, depth in enumerate(depths)
        ]
    ratings.append({"subject": "01", "time": 999, "depth": 1})
    course = yaml.safe_load(RECIPES["The time course within a condition"])
    tests, report, _ = run(
        "Ratings during meditation", more=course, recordings=rows, ratings=ratings
    )
    tests = tests.set_index(["feature", "test"])
    slope, trend = (
        tests.loc["alpha_area ~ depth", "slope_t"],
        tests.loc["alpha_area ~ time", "trend_t"],
    )
    print(slope, trend)
    assert (slope["estimate"], slope["n"]) == (pytest.approx(1.5, abs=0.3), 6)
    assert trend["estimate"] == pytest.approx(2, abs=0.8)
    segments = read_table(Path("results/segments.tsv")).query("feature == 'alpha_area'")
    rated = segments.query("kind == 'rating'")
    assert list(rated["time"][rated["condition"].isna()]) == [999]
    assert (len(rated), set(rated["stop"] - rated["start"])) == (71, {15})
    steps = segments.query("kind == 'course' and subject == '01'")
    assert list(steps["start"]) == [0, 30, 60, 90, 120, 150]
    assert np.isnan(steps["value"].iloc[-1])
    assert "for each point of depth" in report
    assert "1 did not follow any condition" in report


@pytest.mark.parametrize("how", [by_snakemake])
@pytest.mark.snakemake
def test_one_persons_practice(run, record):
    rows = []
    for index, day in enumerate([1, 2, 3, 8, 9, 14]):
        planted = lambda seconds, day=day: day / 2 - 6 + 4 * (seconds >= 13)  # noqa: E731
        file = record(f"{day}.3.2026_raw.fif", 0, 26 * index, 26 * (index + 1), planted)
        rows += halves("me", f"day{day}", file, 13)
    Path("3.3.2026_raw.fif").write_text("Not a recording.")
    tests, report, _ = run("One person's practice", recordings=rows)
    tests = tests.set_index(["feature", "contrast", "test"])
    paired = tests.loc["alpha_area", "meditation - rest", "paired_t_by_session"]
    assert (paired["estimate"], paired["n"], paired["main"]) == (pytest.approx(4, abs=1), 5, True)
    assert tests.loc[("alpha_area", "meditation - rest", "paired_t"), "n"] == 1
    trend = tests.loc["alpha_area ~ day", "rest", "practice_trend"]
    assert trend["estimate"] == pytest.approx(0.5, abs=0.2)
    whole = read_table(Path("results/segments.tsv")).query("kind == 'session'")
    assert list(whole["day"].unique()) == [0, 1, 7, 8, 13]
    assert set(read_table(Path("results/features.tsv"))["session"]) == {"all"}
    assert "for this person alone" in report


def test_check_says_what_would_leave_the_main_question_unanswered(
    tmp_path, record, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    rows = []
    for number, sessions in enumerate(["abc", "abc", "ab"]):
        for index, session in enumerate(sessions):
            file = record(f"{number}{session}_raw.fif", number, 30 * index, 30 * index + 30)
            rows += halves(str(number), session, file, 15)
    pd.DataFrame(rows).to_csv("recordings.tsv", sep="\t", index=False)
    Path("ratings.tsv").write_text("subject,session,time,depth\n0,a,20,1\n0,a,20000,2")

    def said(more):
        Path("config.yaml").write_text(f"recordings: recordings.tsv\n{more}")
        check_study(ROOT)
        return capsys.readouterr().out

    assert "Sessions: a, b, c. They are pooled" in said("")
    assert ": 2, and it needs at least 3" in said("sessions: [a, b, c]")
    printed = said("sessions: [a, b, c]\nstatistics: {endpoint: b}\nratings: ratings.tsv")
    assert ("from a to b?" in printed, "Too few participants" in printed) == (True, False)
    assert "1 of 2 ratings were not given during or just after" in printed
    assert "Nobody has 4 ratings in one session" in printed


@needs_data
def test_the_script_makes_a_sheet_of_ds001787s_ratings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in DATA.glob("bids/ds001787/sub-*/ses-*/eeg/*_events.tsv"):
        (copy := path.relative_to(DATA / "bids")).parent.mkdir(parents=True)
        copy.write_bytes(path.read_bytes())
        copy.with_name(copy.name.replace("events.tsv", "eeg.bdf")).touch()
    subprocess.run([sys.executable, ROOT / "docs/examples/ds001787_ratings.py"], check=True)
    Path("ds001787/participants.tsv").write_text(
        "participant_id\tgroup\nsub-001\texpert\nsub-002\tnovice"
    )
    shutil.copy(ROOT / "docs/examples/ds001787_ratings.yaml", "config.yaml")
    question = main_question(Design(**Plan(ROOT, {}).design(None)))
    (slope,) = question.comparisons
    assert (question.test, slope.groups.name, slope.predictor) == (
        "slope_t_in_group",
        "expert",
        "depth",
    )
    third = [r for r in load_study(ROOT, {}).ratings if (r.subject, r.session) == ("003", "01")]
    assert (third[0].time, third[0].values) == (pytest.approx(30.902, abs=1e-3), {})
    assert third[4].values == {"depth": 2, "wandering": 1, "tiredness": 1}


@needs_data
def test_the_example_of_ds003969_names_the_papers_test(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(DATA / "bids/ds003969", "ds003969", copy_function=shutil.copyfile)
    for subject, task in product(range(1, 99), ["med1breath", "med2", "think1", "think2"]):
        folder = Path(f"ds003969/sub-{subject:03}/eeg")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"sub-{subject:03}_task-{task}_eeg.bdf").touch()
    shutil.copy(ROOT / "docs/examples/ds003969.yaml", "config.yaml")
    question = main_question(Design(**Plan(ROOT, {}).design(None)))
    assert (question.test, question.features) == (
        "ancova",
        [("spectra", "posterior_high_gamma_power")],
    )
    tested = {(c.condition.name, c.groups.name) for c in question.comparisons}
    assert {("meditation", f"ctr - {name}") for name in ("htr", "sny", "vip")} < tested
