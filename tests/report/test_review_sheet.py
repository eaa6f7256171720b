"""What a page writes into a review file, as the workflow then reads it."""

import csv
from pathlib import Path

import numpy as np
import pytest

from browsing import browser_page, needs_browser
from stillwave.import_graph import LIBRARY
from stillwave.study.recordings import Row
from stillwave.study.review import ON_THE_CLOCK, Decision, read_review, review_cells

pytestmark = needs_browser
ROWS = {"007": [Row(subject="007", condition="rest", file="raw/é;a.edf")]}
SAVE = """([bytes, edits, agree]) => {
  const sheet = Sheet.fromBytes(new Uint8Array(bytes).buffer);
  for (const edit of edits) sheet.apply({ aliases: [], knows: [], ...edit }, () => agree);
  return String(sheet);
}"""


@pytest.fixture(scope="module")
def page():
    with browser_page() as (page, _):
        page.add_script_tag(path=LIBRARY / "report/templates/review_sheet.js")
        yield page


@pytest.fixture
def save(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(content, *decisions, agree=True, **more):
        edits = [{"row": review_cells("007", decision)} | more for decision in decisions]
        text = page.evaluate(SAVE, [list(content), edits, agree])
        Path("review.tsv").write_text(text, encoding="utf-8", newline="")
        return text, read_review(ROWS).get("007", [])

    return save


def channel(name, decision, note=""):
    return Decision(kind="channel", session="1", name=name, decision=decision, note=note)


def exclusion(note):
    return Decision(kind="subject", decision="remove", note=note)


def stretch(start, stop, decision):
    about = {"session": "1", "name": "raw/é;a.edf", "fit": ON_THE_CLOCK}
    return Decision(kind="stretch", decision=decision, start=start, stop=stop, **about)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("delimiter", "\t;,")
def test_the_users_rows_and_columns_stay_as_they_are(save, delimiter, encoding):
    row = '"a, b; ""c""\r\nd"|="007"|Channel|Cz|Remove'.replace("|", delimiter)
    header = "Note|Participant_ID|kind|name|decision".replace("|", delimiter)
    new = stretch(1.234, 12.345, "remove")
    text, read = save(f"My review\r\n{header}\r\n{row}".encode(encoding), new)
    assert f"\r\n{row}\r\n" in text
    assert set(read) == {channel("Cz", "remove", 'a, b; "c" d'), new}


def test_a_row_is_overridden_in_place_and_one_that_the_page_did_not_know_only_on_request(save):
    old = b"subject\tkind\tname\tdecision\tnote\n007\tchannel\tt3\tremove\tmine"
    new, more = channel("T7", "keep"), {"aliases": ["T3"]}
    assert save(old, new, agree=False, **more)[1] == [channel("t3", "remove", "mine")]
    text, read = save(old, new, agree=False, knows=["007|channel|remove|t3"], **more)
    assert (read, "mine" in text) == ([channel("T7", "keep", "mine")], True)
    assert save(old, channel("t3", "remove"), withdraws=True)[1] == []


@pytest.mark.parametrize("seed", range(8))
def test_the_last_word_on_each_second_holds_and_no_rows_contradict(save, seed):
    rng, expected, saved = np.random.default_rng(seed), np.full(90, "", "U6"), np.full(90, "", "U6")
    content = b"subject,kind,decision,start,stop,fit\n007,stretch,remove,0:20,1:10,clock"
    expected[20:70] = "remove"
    for _ in range(8):
        start, stop = sorted(rng.choice(90, 2, replace=False).tolist())
        expected[start:stop] = word = str(rng.choice(["keep", "remove"]))
        text, read = save(content, stretch(start, stop, word))
        content = text.encode()
    for decision in read:
        saved[int(decision.start) : int(decision.stop)] = decision.decision
    assert list(saved) == list(expected)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"subject\tfile\n1\ta.edf", "not a review file"), (b"subject,kind,decision\n\xe9", "UTF-8")],
)
def test_what_could_not_be_kept_whole_is_refused(save, content, words):
    with pytest.raises(Exception, match=words):
        save(content, channel("Cz", "remove"))


@pytest.mark.parametrize("delimiter", "\t;,|")
def test_any_note_is_read_back_and_damages_no_other_row(save, delimiter):
    old = "subject|kind|name|decision\n007|channel|Cz|remove\n".replace("|", delimiter).encode()
    notes = ['"asleep', 'said "stop", twice;a|b', "a\tb\r\nc", "</script><script>x()", "müde 😴"]
    notes += ["=1+1", '="007"', "-5 µV", "+1", "@home", "'=1", "'tis so"]
    for note in notes:
        text, read = save(old, exclusion(note), channel("Oz", "keep"))
        one_line = " ".join(note.split())
        assert read == [channel("Oz", "keep"), channel("Cz", "remove"), exclusion(one_line)]
        rows = list(csv.reader(text.splitlines(), delimiter=delimiter))
        assert len(rows) == 4
        assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)


def test_a_file_gets_the_column_of_notes_only_with_a_note(save):
    old = b"subject\tkind\tdecision\n"
    assert "note" not in save(old, exclusion(""))[0]
    assert save(old, exclusion("ill"))[0].splitlines()[0].endswith("\tstop\tnote")


def test_a_reason_replaces_the_notes_that_the_page_showed_and_joins_any_other(save):
    old = b"subject,kind,decision,note\n007,subject,remove,tired\n007,subject,remove,late\n"
    assert save(old, exclusion("ill"), shownNotes=["tired; late"])[1] == [exclusion("ill")]
    assert save(old, exclusion("ill"), shownNotes=["tired"])[1] == [exclusion("late; ill")]


def test_both_sides_of_a_split_segment_keep_its_note(save):
    old = b"subject,kind,decision,start,stop,fit,note\n007,stretch,remove,10,40,clock,cough"
    _, read = save(old, stretch(20, 30, "keep"))
    assert {decision.start: decision.note for decision in read} == {
        10: "cough",
        20: "",
        30: "cough",
    }
