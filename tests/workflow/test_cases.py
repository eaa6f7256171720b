"""The small studies of ../shared/cases, in which the first release went wrong."""

from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import welch

from stillwave.cli.check import check_study
from stillwave.cli.init import draft_study
from stillwave.errors import StudyError, UnusableData
from stillwave.methods.spectra.analysis import analyse
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.study.review import Decision
from support import DATA, ROOT, clean, feature_values, method_settings, needs_data, snakemake


@pytest.fixture
def cleaned(build):
    def cleaned(name, reference="recorded", decisions=(), **config):
        study = build(name, **config)
        rows = next(iter(study.rows.values()))
        return clean(
            Path("out"),
            rows,
            study.settings,
            decisions,
            ica={"algorithm": None},
            reference=reference,
        )

    return cleaned


@pytest.fixture
def checked(build, capsys):
    def checked(name, **config):
        build(name, **config)
        check_study(ROOT)
        return capsys.readouterr().out

    return checked


def spans(result):
    """Each recorded stretch on the file's clock."""
    eeg = result.eeg
    return [(s.file_seconds, s.file_seconds + (s.stop - s.start) / eeg.rate) for s in eeg.recorded]


def density(result, electrode):
    eeg = result.eeg
    return welch(eeg.data[eeg.channels.index(electrode)], eeg.rate, nperseg=round(10 * eeg.rate))


def peak(result, electrode):
    frequencies, power = density(result, electrode)
    return frequencies[power.argmax()]


def told(result):
    return " ".join(result.told)


def test_faster_ecg(cleaned, tmp_path):
    eeg = cleaned("faster_ecg", "average").eeg
    analyse(eeg, method_settings("spectra"), Step(tmp_path))
    found = [feature_values(tmp_path)[name, "alpha_frequency"] for name in ("rest", "late")]
    assert (eeg.rate, found) == (256, pytest.approx([10, 10], abs=0.06))


def test_paused_edf(cleaned):
    # No neighbour shares the planted tone, so the cleaning would take O1 for loose.
    keep = Decision(kind="channel", decision="keep", session="1", name="O1")
    result = cleaned("paused_edf", decisions=[keep])
    assert (spans(result), peak(result, "O1")) == ([(100, 120)], pytest.approx(20))
    assert "pauses or dropouts of 30 s" in told(result)


def test_xdf_dropout(cleaned):
    result = cleaned("xdf_dropout")
    np.testing.assert_allclose(spans(result), [(60, 80)], atol=1e-3)
    assert "which are gaps: 1" in told(result)


def test_muse_lost_packets(cleaned):
    result = cleaned("muse_lost_packets")
    assert (result.eeg.rate, peak(result, "TP9"), spans(result)) == (
        256,
        pytest.approx(10),
        [(0, 60)],
    )
    assert "2% of the samples" in told(result)


def test_lost_stop_marker(cleaned):
    result = cleaned("lost_stop_marker")
    assert (spans(result), "share the stop" in told(result)) == ([(35, 50)], True)


@pytest.mark.parametrize(
    ("name", "rate", "electrodes", "expected"),
    [
        ("split_fif", 500, 19, [(0, 120)]),
        ("lower_case_unit", 500, 19, [(0, 60)]),
        ("emotiv_edf", 128, 14, [(0, 60)]),
        ("muse_whole_seconds", 220, 4, [(0, 60)]),
        ("muse_milliseconds", 256, 4, [(0, 60)]),
        ("mind_monitor_markers", 256, 4, [(10, 40)]),
        ("epochs_in_bids", 500, 19, [(start, start + 2) for start in range(0, 80, 2)]),
    ],
)
def test_files_that_were_refused_or_misread(cleaned, name, rate, electrodes, expected):
    result = cleaned(name)
    assert (result.eeg.rate, len(result.eeg.channels), spans(result)) == (
        rate,
        electrodes,
        expected,
    )
    assert 3 < np.median(result.eeg.data.std(axis=1)) < 30
    assert "lost" not in told(result)


@pytest.mark.parametrize(
    ("name", "refusal"),
    [
        ("markers_on_another_clock", "2 markers lie outside the EEG's time"),
        ("bipolar_chain", "is a bipolar recording"),
    ],
)
def test_refusals_name_the_true_cause(cleaned, name, refusal):
    with pytest.raises(UnusableData, match=refusal):
        cleaned(name)


def test_events_partly_named(cleaned):
    result = cleaned("events_partly_named")
    assert [s.condition for s in result.eeg.recorded] == ["rest", "focus"]
    assert (spans(result), "1 row has no time" in told(result)) == ([(5, 25), (30, 55)], True)


def test_sidecar_in_another_order(cleaned):
    eeg = cleaned("sidecar_in_another_order").eeg
    names, data = import_module("writers").eeg()
    names = [{"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}.get(name, name) for name in names]
    likest = np.corrcoef(np.diff(eeg.data), np.diff(data))[:19, 19:].argmax(axis=1)
    assert [names[index] for index in likest] == eeg.channels


def test_positions_with_x_to_the_nose(cleaned):
    eeg = cleaned("positions_with_x_to_the_nose").eeg
    left, right = (eeg.positions[eeg.channels.index(name)] for name in ("Ch18", "Ch19"))
    np.testing.assert_allclose([left, right], [[-0.31, -0.95, 0], [0.31, -0.95, 0]], atol=0.05)


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("ids_padded_otherwise", "no row matches 001, 002"),
        ("before_and_after_as_acq", 'pooled into "rest"'),
        ("one_file_two_subjects", "Subjects 3 and 4 have the same signal"),
        ("a_cap_for_each_group", 'The cap differs by group ("lab": 64 electrodes'),
        ("missing_score_as_999", '"calm" is 999 for 6'),
    ],
)
def test_check_warns_of_the_study_as_a_whole(checked, name, warning):
    printed = checked(name)
    assert warning in printed
    assert "No problems" not in printed


def test_the_report_repeats_the_warnings(build):
    build("one_file_two_subjects")
    Path("people.tsv").write_text("subject\n1\n2\n3\n4\nnobody\n")
    snakemake(Path.cwd(), "--config", "participants=people.tsv")
    report = Path("results/report.html").read_text()
    before_the_findings = report[: report.index('id="findings"')]
    assert "Subjects 3 and 4 have the same signal" in before_the_findings
    assert "no recording matches nobody" in before_the_findings


def test_acq_can_make_conditions(checked):
    printed = checked("before_and_after_as_acq", conditions="{pre: {acq: pre}, post: {acq: post}}")
    assert "Contrasts: post - pre" in printed
    assert "No problems" in printed


def test_participant_row_per_session(build):
    people = build("participant_row_per_session").participants
    assert [people[subject]["group"] for subject in ("01", "02")] == ["expert", "novice"]


def test_check_objects_to_a_reference_that_is_not_in_the_file(checked):
    with pytest.raises(StudyError, match=r"channels: \{reference: Cz\}"):
        checked("reference_not_in_file")


def test_a_reference_that_was_not_saved_is_restored(cleaned):
    result = cleaned("reference_not_in_file", ["Cz", "Pz"], channels="{reference: Cz}")
    names, data = import_module("writers").eeg(60, 250)
    expected = data[names.index("Cz")] - data[names.index("Pz")]
    found = result.eeg.data[result.eeg.channels.index("Cz")]
    assert np.corrcoef(np.diff(found), np.diff(expected))[0, 1] > 0.98
    assert result.bad_channels == set()


@needs_data
@pytest.mark.slow
def test_init_on_mumtaz_runs_to_a_report_of_six_subjects(tmp_path):
    assert "unsure" not in draft_study(tmp_path, DATA / "mumtaz")
    snakemake(tmp_path, "--config", "contrasts=[[ec, eo]]")
    tests = read_table(tmp_path / "results/tests.tsv").query("method == 'spectra'")
    alpha = tests.query("feature == 'alpha_area' and test == 'paired_t'").iloc[0]
    assert (alpha["n"], alpha["ci_low"] > 0) == (6, True)
    assert "6 of 6 subjects" in (tmp_path / "results/report.html").read_text()
