import pytest

from stillwave.errors import StudyError
from stillwave.planning.checked_study import load_study
from stillwave.planning.plan import Plan
from support import DEFAULTS, ROOT


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.edf").touch()
    sheet = "subject\tcondition\tfile\n007\trest\ta.edf\n007\tyes\ta.edf\n"
    (tmp_path / "r.tsv").write_text(sheet)

    def load(text, **overrides):
        (tmp_path / "config.yaml").write_text(text)
        return load_study(ROOT, overrides)

    return load


def problems(load, text):
    with pytest.raises(StudyError) as caught:
        load(text)
    return caught.value.problems


def test_later_settings_win_and_blocks_merge(load):
    study = load("recordings: r.tsv\nclean: {rate: 256, highpass: 2}", clean={"highpass": "0.5"})
    clean = study.settings.clean
    assert (clean.rate, clean.highpass) == (256, 0.5)
    assert clean.min_seconds == float(DEFAULTS["clean"]["min_seconds"])


def test_null_on_the_command_line_is_null(load):
    study = load("recordings: r.tsv", clean={"ica": {"algorithm": "null"}})
    assert study.settings.clean.ica.algorithm is None


def test_a_study_never_inherits_the_simulation(load):
    assert "names no recordings" in problems(load, "seed: 1")[0]


def test_names_in_the_config_stay_text(load):
    study = load("recordings: r.tsv\ncontrasts: [[yes, rest]]\nchannels: {names: {010: no}}")
    assert study.contrasts == [("yes", "rest")]
    assert study.settings.channels.names == {"010": "no"}


def test_without_contrasts_conditions_are_compared_with_rest(load):
    assert load("recordings: r.tsv").contrasts == [("yes", "rest")]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("clean: {rat: 256}", 'Did you mean "clean.rate"?'),
        ("highpass: 2", 'Did you mean "clean.highpass"?'),
        ("clean: {rate: fast}", 'clean.rate is "fast", but it should be a valid number'),
        ("clean: {ica: {algorithm: fastika}}", 'Did you mean "fastica"?'),
        ("methods: [spectrum]", 'Did you mean "spectra"?'),
        ("contrasts: [[rets, yes]]", 'Did you mean "rest"?'),
        ("contrasts: [yes, rest]", "[first, second]"),
        ("montage: biosemi65", 'Did you mean "biosemi64"?'),
        ("spectra: {band: [17, 3]}", "first number should be below the second"),
        ("spectra: {alpha_band: [7, 20]}", "should lie inside band"),
        ("statistics: {primary: {spectra: [theta]}}", "not a feature of spectra"),
        ("fourier_ica: {template: none.tsv}", "none.tsv: it cannot be read"),
        ("seed: 1\nseed: 2", 'line 3: "seed" is set twice'),
        ("clean:\n\trate: 1", "line 3"),
    ],
)
def test_a_wrong_setting_is_named_with_its_remedy(load, line, message):
    (problem,) = problems(load, f"recordings: r.tsv\n{line}")
    assert message in problem


def test_problems_of_config_and_sheet_come_in_one_message(load, tmp_path):
    (tmp_path / "bad.tsv").write_text("subject\tcondition\tfile\n1\trest\tA.edf\n\trest\ta.edf\n")
    listed = problems(load, "recordings: bad.tsv\nsed: 1\nstrict: perhaps")
    assert len(listed) == 4
    assert 'bad.tsv, row 2: "A.edf" does not exist. Did you mean "a.edf"?' in listed


def test_every_setting_says_what_it_does():
    lines = (ROOT / "config.yaml").read_text().splitlines()
    assert [line for line in lines if ": " in line and "# " not in line] == []


def test_a_removed_subject_leaves_the_score_tests_too(load, tmp_path):
    (tmp_path / "p.tsv").write_text("subject\thours\n007\t1,5")
    load("recordings: r.tsv\nparticipants: p.tsv\nstatistics: {scores: [Hours]}")
    assert Plan(ROOT, {}).design(None)["scores"] == {"Hours": {"007": {"value": 1.5}}}
    (tmp_path / "review.tsv").write_text("subject\tkind\tdecision\n007\tsubject\tremove")
    assert Plan(ROOT, {}).design(None)["scores"] == {"Hours": {}}
