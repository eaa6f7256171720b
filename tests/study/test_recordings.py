from pathlib import Path

import mne
import pytest

from stillwave.errors import StudyError
from stillwave.study.montages import MNE_NAMES
from stillwave.study.participants import read_participants
from stillwave.study.recordings import parse_time, read_recordings


@pytest.fixture
def sheet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.edf").touch()

    def write(*lines, header="subject,condition,file,start,stop"):
        Path("sheet.csv").write_text("\n".join([header, *lines]), encoding="utf-8")
        return Path("sheet.csv")

    return write


def test_ids_stay_as_typed_in_any_order(sheet):
    lines = [f"{name},rest,a.edf" for name in ("7", "007", "NA", "Zoë", "12_345")]
    rows = read_recordings(sheet(*lines))
    assert [row.subject for row in rows] == ["007", "12_345", "7", "NA", "Zoë"]
    assert read_recordings(sheet(*reversed(lines))) == rows


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("90", 90),
        ("1,5", 1.5),
        ("1:30", 90),
        ("1:00:01.5", 3601.5),
        ("T0", "T0"),
        ("event:12", "12"),
    ],
)
def test_a_time_is_seconds_or_an_event(text, time):
    assert parse_time(text) == time


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("../x,rest,a.edf", "cannot be part of a file name"),
        ("b,=1+1,a.edf", "formula"),
        ("b,rest,a.edf,20,10", "stop (10 s) is not after start (20 s)"),
        ("b,rest,a.edf,-1", "negative"),
        ("b,rest,sheet.csv.doc", "not in a known format"),
        ("A,rest,a.edf", "only in case"),
        ("b,rest,a.edf,1,5,20", "more cells than the header"),
    ],
)
def test_a_wrong_row_is_named(sheet, line, message):
    with pytest.raises(StudyError, match=r"sheet\.csv, row 3") as caught:
        read_recordings(sheet("a,rest,a.edf", line))
    assert message in str(caught.value)


def test_a_misspelt_column_is_not_ignored(sheet):
    with pytest.raises(StudyError, match='Did you mean "session"'):
        read_recordings(sheet("a,rest,a.edf,2", header="subject,condition,file,sesion"))


def test_a_subject_without_a_participants_row_is_named(sheet):
    with pytest.raises(StudyError, match=r'"07" has recordings but no row.*"7"'):
        read_participants(sheet("7,expert", header="subject,group"), ["07"])


def test_listed_montages_are_mnes():
    assert set(MNE_NAMES) <= set(mne.channels.get_builtin_montages())


@pytest.mark.parametrize("times", ["start,end", "start (s),stop (s)", "onset,duration"])
def test_times_under_another_name_are_not_ignored(sheet, times):
    with pytest.raises(StudyError, match="looks like a time"):
        read_recordings(sheet("a,rest,a.edf,0,40", header=f"subject,condition,file,{times}"))


def test_groups_are_not_split_by_case_or_by_na(sheet):
    people = read_participants(sheet("1,expert", "2,NA", header="subject,group"), ["1", "2"])
    assert [cells.get("group") for cells in people.values()] == ["expert", None]
    with pytest.raises(StudyError, match="only in case"):
        read_participants(sheet("1,expert", "2,Expert", header="subject,group"), ["1", "2"])


def test_a_rate_and_a_unit_may_be_numbers(sheet):
    lines = ["a,rest,a.edf,500 Hz,44.7", "b,rest,a.edf,,mv", "c,rest,a.edf,auto,"]
    rows = read_recordings(sheet(*lines, header="subject,condition,file,rate,unit"))
    assert [(row.rate, row.unit) for row in rows] == [(500, 44.7), (None, "mV"), (None, None)]


@pytest.mark.parametrize("note", ["slow", "58"])
def test_a_column_rate_that_holds_notes_gives_no_row_a_rate(sheet, note):
    lines = ["a,rest,a.edf,72", f"b,rest,a.edf,{note}"]
    rows = read_recordings(sheet(*lines, header="subject,condition,file,rate"))
    assert [(row.rate, row.rate_note) for row in rows] == [(None, note)] * 2


def test_a_column_rater_is_no_misspelling(sheet):
    (row,) = read_recordings(sheet("a,rest,a.edf,Ann", header="subject,condition,file,rater"))
    assert row.rate is None
