from pathlib import Path

import numpy as np
import pytest

import recording_writers as write
from stillwave.cli.check import check_study
from stillwave.errors import StudyError
from stillwave.study.recordings import Row
from support import ROOT, write_study

SITES = ["Fz", "Cz", "Pz", "Oz"]


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Each file is (subject, condition, name, seed, rate), and perhaps its labels."""
    monkeypatch.chdir(tmp_path)

    def check(*files, **config):
        for _, _, name, seed, rate, *labels in files:
            data = np.random.default_rng(seed).normal(0, 20, (4, 12 * rate))
            write.with_mne(Path(name), labels or SITES, data, rate)
        write_study(
            Path(), [Row(subject=s, condition=c, file=f) for s, c, f, *_ in files], **config
        )
        check_study(ROOT)
        return capsys.readouterr().out

    return check


def test_a_good_study_has_no_problems_with_or_without_contrasts(check):
    files = [("1", "rest", "a.edf", 1, 128), ("2", "rest", "b.edf", 2, 256)]
    assert "No problems" in check(*files)
    assert "No problems" in check(*files, ("1", "zen", "c.edf", 3, 128))


def test_a_copy_in_another_format_is_the_same_signal(check):
    printed = check(("1", "rest", "a.edf", 1, 128), ("2", "rest", "b.vhdr", 1, 128))
    assert 'Participants 1 and 2 have the same signal, in "a.edf" and "b.vhdr"' in printed
    assert "No problems" not in printed


@pytest.mark.parametrize(
    ("zen", "aspect"),
    [
        ((256,), "rate"),
        ((128, *(f"{site}-LE" for site in SITES)), "reference"),
        ((128, "Fz", "Cz", "Pz", "O1"), "cap"),
    ],
)
def test_a_setup_that_goes_with_the_condition_is_pointed_out(check, zen, aspect):
    files = [("1", "rest", "a.edf", 1, 128), ("1", "zen", "b.edf", 2, *zen)]
    assert f"The {aspect} differs by condition" in check(*files)


@pytest.mark.parametrize(("groups", "is_warned"), [("aaabbbcc", True), ("aaabbbccc", False)])
def test_a_group_too_small_for_welchs_anova_is_warned_of(check, groups, is_warned):
    rows = [f"{number},{group}" for number, group in enumerate(groups)]
    Path("people.csv").write_text("\n".join(["subject,group", *rows]))
    files = [(str(number), "rest", f"{number}.edf", number, 128) for number in range(len(groups))]
    printed = check(*files, participants="people.csv")
    assert "(welch_anova)" in printed
    warning = (
        'Warning: Too few participants in the group "c" have all the recordings for the main test '
        'of "rest": 2, and it needs at least 3.'
    )
    too_few = [line for line in printed.splitlines() if "Too few" in line]
    assert too_few == ([warning] if is_warned else [])


def test_a_subject_that_will_fail_is_a_problem(check):
    with pytest.raises(StudyError, match="too low for EEG"):
        check(("1", "rest", "a.edf", 1, 50))


def test_only_the_file_that_is_too_slow_is_named(check):
    with pytest.raises(StudyError, match="too low for EEG") as refusal:
        check(("1", "rest", "good.edf", 1, 128), ("1", "zen", "slow.edf", 2, 32))
    assert "slow.edf" in str(refusal.value)
    assert "good.edf" not in str(refusal.value)
