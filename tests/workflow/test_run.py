"""One small study with odd names and a broken file, run through Snakemake."""

import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time

import mne
import numpy as np
import pytest
import yaml
from filelock import FileLock

from browsing import browser_page, check_every_page, needs_browser
from stillwave.cli.reruns import rerun_lines
from stillwave.results.tables import read_table
from stillwave.simulation.brain import rhythm
from stillwave.study.recordings import Row
from support import ROOT, background, scene_rows, snakemake, write_study

pytestmark = pytest.mark.snakemake
CALM = "<b>calm</b> {x} $\\y$"
CONFIG = {"methods": ["spectra", "fourier_ica"], "clean": {"ica": {"algorithm": None}}}


def subject_rows(folder, subject, seed):
    scene = background("biosemi16", 128, seed, **{"rest": 20, CALM: 20})
    scene.add(
        "alpha", scene.head.radial_map(80, 180), 20 * scene.gain({CALM: 6}) * rhythm(scene, 10)
    )
    rows = scene_rows(scene, folder / f"{{raw}} {seed}.edf", subject)
    return [row.model_copy(update={"file": f"{{raw}} {seed}.edf"}) for row in rows]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab's study")
    rows = [
        r
        for seed, name in enumerate(["007", "NA", "Zoë"])
        for r in subject_rows(folder, name, seed)
    ]
    (folder / "broken.edf").write_text("not EEG")
    rows.append(Row(subject="7", condition="rest", file="broken.edf"))
    return folder, snakemake(write_study(folder, rows, **CONFIG))


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "copy")


def planned(study, *arguments):
    """How many jobs of each rule a run would start, but for the group stage and the pages."""
    counts = re.findall(r"^(\w+) +(\d+)$", snakemake(study, "-n", *arguments), re.MULTILINE)
    later = ("all", "robustness", "total", "test_group", "write_")
    return {rule: int(count) for rule, count in counts if not rule.startswith(later)}


def test_a_broken_file_costs_only_its_subject(finished):
    folder, printed = finished
    status = read_table(folder / "results/status.tsv").set_index(["subject", "step"])
    assert status.loc[("7", "clean"), "status"] == "failed"
    assert '"broken.edf" cannot be read' in status.loc[("7", "clean"), "reason"]
    assert (status.drop("7")["status"] == "ok").all()
    assert "Missing from all results: 7." in printed.rpartition("participants analysed")[2]
    test = read_table(folder / "results/tests.tsv").iloc[0]
    assert (test["contrast"], test["n"]) == (f"{CALM} - rest", 3)
    assert test["estimate"] == pytest.approx(6, abs=1)


@needs_browser
def test_every_page_opens_offline_and_names_stay_text(finished):
    texts = check_every_page(finished[0] / "results/report.html")
    report = next(iter(texts.values()))
    assert len(texts) == 1 + 4 + 2  # The report, each participant, and the paper's tables.
    assert "Excluded from all analyses: 1 participant (ID 7)." in report.partition("Main: ")[0]
    assert f"higher in {CALM} (M = " in report
    assert "imulated" not in report


@needs_browser
def test_the_table_of_tests_can_be_filtered(finished):
    with browser_page() as (page, _):
        page.goto((finished[0] / "results/report.html").as_uri() + "#tests")
        page.fill("#tests input", "Midline_Theta_power wilcoxon")
        assert page.locator("#tests tbody tr:visible").count() == 1


def test_a_second_run_has_nothing_to_do(copy):
    assert "Nothing to be done" in snakemake(copy, "-n")


def test_a_copy_with_other_times_and_a_reinstalled_workflow_reruns_nothing(copy, tmp_path):
    # Each file is newer than all that were made from it.
    for age, path in enumerate(sorted(copy.rglob("*"), key=lambda file: file.stat().st_mtime)):
        os.utime(path, (1e9 - age, 1e9 - age))
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, tmp_path)
    for name in ("rules", "workflow_scripts", "envs", "presets", "profiles"):
        shutil.copytree(ROOT / name, tmp_path / name, copy_function=shutil.copy)
    other = ("-n", "--snakefile", tmp_path / "Snakefile")
    assert "Nothing to be done" in snakemake(copy, *other)
    with (tmp_path / "workflow_scripts/stillwave/methods/fourier_ica/algorithm.py").open("a") as f:
        f.write("UPGRADED = True\n")
    assert planned(copy, *other[1:]) == {"fit_fourier_ica": 4}


def test_what_follows_a_step_is_redone_also_if_the_run_ended_in_between(copy):
    change = ("--config", "clean={lowpass: 20}")
    snakemake(copy, "results/sub-NA/clean/status.json", *change)
    assert planned(copy, "results/sub-NA/spectra/status.json", *change) == {"measure_spectra": 1}


def test_check_says_what_would_rerun_and_a_deleted_result_is_made_again(copy, monkeypatch):
    monkeypatch.chdir(copy)
    (copy / "results/sub-NA/clean/ses-1_clean_raw.fif").unlink()
    (copy / "broken.edf").write_text("still not EEG")
    with (copy / "config.yaml").open("a") as config:
        config.write("spectra: {piece_seconds: 10}\n")
    reasons = "\n".join(rerun_lines(ROOT))
    assert "apply_cleaning for NA: a file of its result is missing or was changed" in reasons
    assert "prepare for 7: a file that it reads has changed" in reasons
    assert "measure_spectra for 007, 7, NA, Zoë: its settings, rows or decisions have" in reasons
    printed = snakemake(copy, "results/sub-NA/clean/status.json")
    assert (copy / "results/sub-NA/clean/ses-1_clean_raw.fif").exists()
    # That job changed no input of the report, but the settings are no longer the report's.
    assert "the report may be out of date" in printed
    assert "Flagged for review" not in printed
    assert "Missing from all results" not in printed


def test_without_snakemakes_records_a_changed_setting_still_reruns_what_reads_it(copy):
    shutil.rmtree(copy / ".snakemake")
    assert planned(copy, "--config", "spectra={piece_seconds: 10}") == {"measure_spectra": 4}


def test_deleting_all_output_leaves_no_result_and_the_review_alone(copy):
    (copy / "review.tsv").write_text("subject\tkind\tdecision\n")
    with FileLock(copy / ".snakemake/stillwave.lock"):
        assert "being run already" in snakemake(copy, "--delete-all", succeeds=False)
        assert "digraph" in snakemake(copy, "--dag")
    snakemake(copy, "--delete-all-output")
    assert [path for path in (copy / "results").rglob("*") if path.is_file()] == []
    assert (copy / "review.tsv").exists()


@pytest.mark.slow
def test_a_run_that_is_killed_ten_times_gives_the_same_tables(copy, finished):
    shutil.rmtree(copy / "results")
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "--directory", copy]
    for seconds in np.random.default_rng(0).uniform(3, 9, 10):
        with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL, process_group=0) as run:
            time.sleep(seconds)
            os.killpg(run.pid, signal.SIGKILL)
    snakemake(copy)
    for table in (finished[0] / "results").glob("*.tsv"):
        assert (copy / "results" / table.name).read_bytes() == table.read_bytes()


@pytest.mark.parametrize(
    ("change", "rules"),
    [
        ("spectra={piece_seconds: 10}", {"measure_spectra": 4}),
        (
            "clean={artifacts: {min_probability: 0.9}}",
            {"apply_cleaning": 4, "measure_spectra": 4, "fit_fourier_ica": 4},
        ),
    ],
)
def test_a_changed_setting_reruns_only_what_reads_it(copy, change, rules):
    assert planned(copy, "--config", change) == rules


def test_a_new_subject_or_a_changed_file_reruns_only_that_subject(copy):
    lines = (copy / "recordings.tsv").read_text().splitlines()
    lines = [lines[0], "new\t1\trest\t{raw} 0.edf", *reversed(lines[1:])]
    (copy / "recordings.tsv").write_text("\n".join(lines))
    assert set(planned(copy).values()) == {1}
    (copy / "broken.edf").write_text("mended")
    assert set(planned(copy).values()) == {2}


def test_strict_stops_at_a_failed_subject(copy):
    printed = snakemake(copy, "--config", "strict=true", succeeds=False)
    assert 'broken.edf" cannot be read' in printed
    assert "Traceback" not in printed


def test_the_run_fails_if_nobody_is_usable(tmp_path):
    (tmp_path / "broken.edf").write_text("not EEG")
    study = write_study(
        tmp_path, [Row(subject="1", condition="rest", file="broken.edf")], methods=[]
    )
    assert "No participant has usable data" in snakemake(study, succeeds=False)


def test_a_wrong_config_runs_nothing_and_shows_no_traceback(tmp_path):
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"recordings": "none.tsv", "sed": 1}))
    printed = snakemake(tmp_path, succeeds=False)
    assert 'Did you mean "seed"' in printed
    assert "none.tsv" in printed
    assert "Traceback" not in printed
    assert not (tmp_path / "results").exists()


def test_a_decision_reruns_only_what_follows_and_is_listed(copy):
    fit = read_table(copy / "results/sub-NA/fourier_ica/components.tsv")["fit"][0]
    (copy / "review.tsv").write_text(
        f"subject\tkind\tname\tdecision\tfit\nNA\talpha\t2\tpick\t{fit}"
    )
    assert planned(copy) == {"fit_fourier_ica": 1}
    snakemake(copy)
    assert "pick alpha component 2" in (copy / "results/report.html").read_text()
    assert read_table(copy / "results/sub-NA/fourier_ica/components.tsv")["selected"][1]
    assert "Nothing to be done" in snakemake(copy, "-n")


def test_no_filtered_copy_is_kept_and_cleaning_again_repeats_no_earlier_step(copy):
    assert not list(copy.glob("results/*/prepare/scratch*"))
    change = ("--config", "clean={min_seconds: 11}")
    assert not {"prepare", "fit_artifact_ica"} & set(planned(copy, *change))
    fif = copy / "results/sub-NA/clean/ses-1_clean_raw.fif"
    before, written = mne.io.read_raw_fif(fif, verbose="error").get_data(), fif.stat().st_mtime
    snakemake(copy, "results/sub-NA/clean/status.json", *change)
    assert fif.stat().st_mtime > written
    assert not list(copy.glob("results/*/*/scratch*"))
    assert np.array_equal(mne.io.read_raw_fif(fif, verbose="error").get_data(), before)


def test_jobs_that_start_cold_give_the_same_features(copy, monkeypatch):
    monkeypatch.setenv("STILLWAVE_WARM_START", "off")
    table = copy / "results/sub-NA/fourier_ica/features.tsv"
    before = table.read_bytes()
    shutil.rmtree(copy / "results/sub-NA")
    snakemake(copy, "results/sub-NA/fourier_ica/status.json")
    assert table.read_bytes() == before


def test_robustness_shares_every_step_that_does_not_differ(copy):
    # The study has no ICA, so the variants are the recorded reference and the published settings.
    expected = {"apply_cleaning": 4, "measure_spectra": 8, "fit_fourier_ica": 8, "test_variants": 1}
    assert planned(copy, "robustness") == expected


def test_the_checks_give_their_verdicts_beside_the_findings(copy):
    config = yaml.safe_load((copy / "config.yaml").read_text())
    config["robustness"] = {
        "variants": [{"name": "linear", "set": {"spectra": {"decibels": False}}}]
    }
    (copy / "config.yaml").write_text(yaml.safe_dump(config))
    assert "The report is at" in snakemake(copy, "sham", "robustness", "figures")
    report = (copy / "results/report.html").read_text()
    findings = report[report.index('id="results"') : report.index('id="methods"')]
    assert findings.count("false-positive rate was") == findings.count("of 1 variant") == 2
    draws = read_table(copy / "results/sham.tsv")[["feature", "draws"]].to_numpy().tolist()
    assert draws == [["alpha_area", 1000], ["alpha_blend", 1000], ["alpha_area", 1000]]
    tests = read_table(copy / "results/robustness.tsv")
    tests = tests.query("test == 'paired_t' and feature == 'alpha_area'")
    estimates = tests.pivot(index="method", columns="variant", values="estimate")
    assert list(estimates["linear"] == estimates["study"]) == [True, False]
    assert "Nothing to be done" in snakemake(copy, "-n")
    assert planned(copy, "--config", "statistics={permutations: 999}")["draw_figures"] == 1

    index = read_table(copy / "results/figures/heinila2017/index.tsv")
    assert list(index["item"].unique()) == [f"Figure {number}" for number in range(1, 19)]
    (page,) = check_every_page(copy / "results/figures/heinila2017/index.html").values()
    assert re.findall(r"^Figure \d+$", page, re.MULTILINE) == list(index["item"].unique())
    assert list(index[index["file"].isna()]["item"]) == ["Figure 8", "Figure 9", "Figure 18"]
    assert all(
        (copy / "results/figures/heinila2017" / name).exists() for name in index["file"].dropna()
    )


def test_the_methods_are_short_and_the_supplement_has_the_rest(finished):
    short, supplement = (finished[0] / "results/methods.md").read_text().split("# Supplement")
    assert 400 < len(short.split()) < 700
    assert "broken.edf" in supplement
    assert "Hamming" in supplement


def test_the_provenance_has_settings_versions_and_checksums(finished):
    record = json.loads((finished[0] / "results/provenance.json").read_text())
    assert record["settings"]["clean"]["ica"]["algorithm"] is None
    assert record["versions"]["MNE-Python"] == [mne.__version__]
    for name in ("recordings.tsv", "{raw} 1.edf"):
        assert (
            record["sha256"][name] == hashlib.sha256((finished[0] / name).read_bytes()).hexdigest()
        )
    methods = (finished[0] / "results/methods.md").read_text()
    assert "from 4 participants. Of these, 1 was excluded in preprocessing." in methods
    assert "The analysis included 3 participants." in methods
