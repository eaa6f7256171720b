from pathlib import Path

import pytest

from stillwave.cli.init import guess_rows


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
    assert guess_rows([Path(name) for name in names.split()])[0] == first
