"""Studies whose files are sound, but whose sheets or design a release misread."""

from pathlib import Path

import pytest

from cases import (
    EMOTIV,
    bids_file,
    configured,
    slow_on_real_eeg,
    study_of,
    study_of_files,
    study_of_signals,
    write_sheet,
)
from stillwave.cli.check import check_study
from stillwave.cli.init import draft_study
from stillwave.errors import StudyError
from stillwave.results.tables import read_table
from support import DATA, ROOT, needs_data, snakemake

pytestmark = pytest.mark.usefixtures("in_empty_folder")


@pytest.fixture
def check(capsys):
    def check():
        check_study(ROOT)
        return capsys.readouterr().out

    return check


def assert_warns(printed, warning):
    assert warning in printed
    assert "No problems" not in printed


def six_recordings(eeg):
    return [eeg.rest(120, 250).between(start, start + 20) for start in range(0, 120, 20)]


def test_an_unclosed_quote_is_refused_with_its_row():
    notes = ["fine", '"restless', "fine", "fine"]
    for number in range(4):
        Path(f"{number}.edf").touch()
    rows = [f"{number} rest {number}.edf {note}" for number, note in enumerate(notes)]
    with pytest.raises(StudyError, match=r"recordings.tsv, row 3: the quotation mark .*restless"):
        study_of(*rows, columns="note")


def test_check_warns_of_participants_that_are_padded_otherwise(eeg, check):
    groups = {1: "expert", 2: "expert", 3: "expert", 10: "novice", 11: "novice", 12: "novice"}
    for number, rest in zip(groups, six_recordings(eeg), strict=True):
        rest.save(bids_file(f"{number:03}") + "_eeg.edf")
    rows = [f"sub-{number:02} {group}" for number, group in groups.items()]
    write_sheet("bids/participants.tsv", "participant_id group", *rows)
    configured(recordings="bids")
    assert_warns(check(), "no row matches 001, 002")


def test_files_that_differ_in_acq_are_pooled_with_a_warning_or_become_conditions(eeg, check):
    rest = eeg.rest(60, 250)
    rest.between(0, 30).save(bids_file("01", "task-rest_acq-pre") + "_eeg.edf")
    rest.between(30, 60).save(bids_file("01", "task-rest_acq-post") + "_eeg.edf")
    configured(recordings="bids")
    assert_warns(check(), 'pooled into "rest"')
    configured(recordings="bids", conditions={"pre": {"acq": "pre"}, "post": {"acq": "post"}})
    printed = check()
    assert "Contrasts: post - pre" in printed
    assert "No problems" in printed


def test_check_warns_of_one_file_for_two_subjects(eeg, check):
    files = [rest.save(f"{number}.edf") for number, rest in enumerate(six_recordings(eeg))]
    by_subject = {1: files[:2], 2: files[2:4], 3: files[4:], 4: files[4:]}
    rows = []
    for subject, (rest, focus) in by_subject.items():
        rows += [f"{subject} rest {rest}", f"{subject} focus {focus}"]
    study_of(*rows)
    assert_warns(check(), "Participants 3 and 4 have the same signal")


def test_check_warns_of_a_cap_for_each_group(eeg, check):
    signals = {}
    rows = []
    for number in range(3):
        dense = eeg.dense().between(20 * number, 20 * number + 20)
        signals |= {f"{number}a": dense, f"{number}b": dense.pick(EMOTIV)}
        rows += [f"{number}a lab", f"{number}b retreat"]
    write_sheet("people.tsv", "subject group", *rows)
    study_of_signals(signals, participants="people.tsv")
    assert_warns(check(), 'The cap differs by group ("lab": 64 electrodes')


def test_check_warns_of_999_for_a_missing_score(eeg, check):
    rows = ["1 a 3 5", "2 a 2 5", "3 a 4 6", "4 b 3 6", "5 b 4 5", "6 b 3 999"]
    write_sheet("people.tsv", "subject group calm_before calm_after", *rows)
    signals = dict(zip("123456", six_recordings(eeg), strict=True))
    study_of_signals(signals, participants="people.tsv", statistics={"scores": ["calm"]})
    assert_warns(check(), '"calm" is 999 for 6')


def test_participants_may_have_a_row_for_each_session(eeg):
    groups = {"01": "expert", "02": "novice"}
    rows = []
    for subject, group in groups.items():
        for session in "12":
            eeg.rest(10, 250).save(bids_file(subject, session=session) + "_eeg.edf")
            rows.append(f"sub-{subject} {session} {group}")
    write_sheet("bids/participants.tsv", "participant_id session group", *rows)
    assert configured(recordings="bids").groups == groups


def test_check_objects_to_a_reference_that_is_not_in_the_file(eeg, check):
    rest = eeg.rest(20, 250)
    rest.plus(-rest["Cz"]).pick([name for name in rest.names if name != "Cz"]).save("a.edf")
    study_of_files("a.edf", clean={"reference": ["Cz", "Pz"]})
    with pytest.raises(StudyError, match=r"channels: \{reference: Cz\}"):
        check()


@pytest.mark.snakemake
@slow_on_real_eeg
def test_the_report_repeats_the_warnings_even_if_a_band_was_filtered_away_in_everyone(eeg):
    eeg.rest(40, 250).save("a.edf")
    rows = ["3 rest a.edf 0 20", "3 sit a.edf 20 40", "4 rest a.edf 0 20", "4 sit a.edf 20 40"]
    write_sheet("people.tsv", "subject", "3", "4", "nobody")
    study_of(*rows, columns="start stop", clean={"lowpass": 20})
    snakemake(Path.cwd(), "--config", "participants=people.tsv")
    report = Path("results/report.html").read_text()
    before_the_findings = report[: report.index('id="results"')]
    assert "Participants 3 and 4 have the same signal" in before_the_findings
    assert "no recording matches nobody" in before_the_findings
    features = read_table(Path("results/features.tsv")).set_index("feature")["value"]
    assert (features["gamma_power"].count(), features["theta_power"].count()) == (0, 4)


@needs_data
@pytest.mark.slow
@pytest.mark.snakemake
def test_init_on_mumtaz_runs_to_a_report_of_six_subjects(tmp_path):
    assert "uncertain" not in draft_study(tmp_path, DATA / "mumtaz")
    snakemake(tmp_path, "--config", "contrasts=[[ec, eo]]")
    tests = read_table(tmp_path / "results/tests.tsv").query("method == 'spectra'")
    alpha = tests.query("feature == 'alpha_area' and test == 'paired_t'").iloc[0]
    assert (alpha["n"], alpha["ci_low"] > 0) == (6, True)
    assert "6 of 6 participants" in (tmp_path / "results/report.html").read_text()
