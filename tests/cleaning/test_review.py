import csv
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import recording_writers as write
from stillwave.errors import NotApplicable, StudyError, UnusableData
from stillwave.report.subject.review_desk import glance
from stillwave.results.tables import read_table
from stillwave.simulation.artifacts import break_channel
from stillwave.study.recordings import Row
from stillwave.study.review import COLUMNS, read_review, review_cells
from support import background, clean, offered, scene_rows

SMALL_ICA = {"ica": {"components": 5}}


@pytest.fixture
def rows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scene = background("biosemi16", 128, rest=50)
    break_channel(scene, "T7", "noisy")
    scene.data[:, 10 * 128 : 11 * 128] *= 20
    return scene_rows(scene, Path("a.edf"))


def decisions(rows, *lines):
    Path("review.tsv").write_text("\n".join(["\t".join(COLUMNS), *lines]))
    return read_review({"01": rows})["01"]


def test_channels_and_stretches_are_kept_and_removed(rows):
    lines = ["01\t\tchannel\tT3\tkeep", "01\t\tchannel\toz\tremove"]
    lines += ["01\t\tstretch\t\tkeep\t\t9\t12", "01\t\tStretch\ta.edf\tRemove\t\t0:30\t32,5"]
    cleaned = clean(Path("out"), rows, decisions=decisions(rows, *lines), ica={"algorithm": None})
    assert cleaned.bad_channels == {"Oz"}
    bad = cleaned.table("stretches").query("status == 'bad'")
    assert bad[["start", "stop"]].to_numpy().tolist() == [[30, 32.5]]


def page_line(folder, component):
    return "\t".join(review_cells("01", offered(Path(folder))[component - 1]).values())


def overridden(cleaned):
    return list(cleaned.table("components").query("reason == 'review.tsv'")["component"])


def test_a_line_from_the_page_reverses_that_one_component(rows):
    first = clean(Path("first"), rows, **SMALL_ICA)
    again = clean(
        Path("again"), rows, decisions=decisions(rows, page_line("first", 3)), **SMALL_ICA
    )
    changed = first.table("components")["removed"] != again.table("components")["removed"]
    assert list(changed) == [False, False, True, False, False]


def test_a_number_typed_into_a_line_outranks_the_map_in_it(rows):
    clean(Path("first"), rows, **SMALL_ICA)
    edited = decisions(rows, page_line("first", 3).replace("component\t3", "component\t2"))
    assert overridden(clean(Path("again"), rows, decisions=edited, **SMALL_ICA)) == [2]
    with pytest.raises(UnusableData, match="is stale"):
        clean(Path("refit"), rows, decisions=edited, ica={"components": 6})


def with_sources(name, **sizes):
    """A recording with a sparse source of that size under each named electrode."""
    scene = background("biosemi16", 128, rest=50)
    for electrode, size in sizes.items():
        near = scene.head.positions @ scene.head.positions[scene.head.channels.index(electrode)]
        time_course = size * scene.rng.laplace(size=scene.data.shape[1])
        scene.add(electrode, np.exp(3 * (near - 1)), time_course)
    return scene_rows(scene, Path(name))


def test_a_decision_follows_its_source_to_another_number_and_is_refused_without_it(rows):
    clean(Path("first"), with_sources("a.edf", C3=36, P4=18), artifacts={"remove": []}, **SMALL_ICA)
    made = decisions(rows, page_line("first", 1))
    rows = with_sources("b.edf", C3=18, P4=36)
    refit = clean(Path("refit"), rows, decisions=made, artifacts={"remove": []}, **SMALL_ICA)
    assert overridden(refit) == [2]
    left = dict(zip(refit.eeg.channels, refit.eeg.data.std(axis=1), strict=True))
    assert left["C3"] < left["P4"] / 3

    with pytest.raises(UnusableData, match=r"is stale.*no component has its topography"):
        clean(Path("gone"), with_sources("c.edf", P4=36), decisions=made, **SMALL_ICA)
    assert len(offered(Path("gone"))) == 5


def test_a_stored_line_keeps_its_map_only_whole_and_for_its_own_component(rows):
    line = "01\t1\tcomponent\t3\tremove\tfit-0123abcd Fz:1000 Cz:-214 sum-b91f9dd3"
    assert decisions(rows, line.replace("remove", "keep").upper())[0].map == "FZ:1000 CZ:-214"
    for end in range(line.index(":") + 1, len(line)):
        with pytest.raises(
            StudyError, match='row 2: the topography in the column "fit" is damaged or cut short'
        ):
            decisions(rows, line[:end])
    Path("review.tsv").write_text("\t".join(COLUMNS) + "\n02" + line[2:])
    assert read_review({"02": rows})["02"][0].map == ""


def test_one_number_in_two_fits_is_no_contradiction(rows):
    lines = ["01\t\tcomponent\t3\tkeep\tfit-a", "01\t\tcomponent\t3\tremove\tfit-b"]
    assert len(decisions(rows, *lines)) == 2
    with pytest.raises(StudyError, match="contradicts"):
        decisions(rows, *lines, "01\t\tcomponent\t3\tremove\tfit-a")


def test_a_subject_is_removed_or_kept(rows):
    with pytest.raises(NotApplicable, match="Removed in review"):
        clean(Path("out"), rows, decisions=decisions(rows, "01\t\tsubject\t\tremove"))
    keep = decisions(rows, "01\t\tsubject\t\tkeep")
    strict = {"bad_channels": {"max_share": 0}, "ica": {"algorithm": None}}
    assert clean(Path("kept"), rows, decisions=keep, **strict).bad_channels == {"T7"}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1\t\tsubject\t\tremove", 'Did you mean "01"'),
        ("01\t\tchanel\tCz\tremove", 'Did you mean "channel"'),
        ("01\t\tchannel\tCz\tkeep", "contradicts"),
        ("01\t2\tchannel\tCz\tremove", "sessions: 1"),
        ("01\t\tcomponent\t3\tremove", "its fit"),
        ("01\t\tstretch\t\tremove\t\t5", 'later "stop"'),
    ],
)
def test_a_wrong_decision_is_refused_with_its_row(rows, line, message):
    with pytest.raises(StudyError, match=f"review.tsv, row 3: .*{message}"):
        decisions(rows, "01\t\tchannel\tCz\tremove", line)


@pytest.mark.parametrize(
    ("name", "times", "expected"),
    [
        ("a.edf", "\t25\t27", [55, 57]),
        ("a.edf", "\t18\t20", [18, 20]),
        ("a.edf", "clock\t55\t57", [55, 57]),
        # The first release read this file at 251 Hz, and so counted to sample 7,530 and 8,032.
        ("a.csv", "\t30\t32", [(7530 + 13 * 12) / 256, (8032 + 14 * 12) / 256]),
    ],
)
def test_a_stretch_keeps_its_samples_from_before_pauses_counted(rows, name, times, expected):
    scene = background("biosemi16", 256, rest=40)
    if name == "a.edf":
        write.edf(Path(name), scene.head.channels, scene.data.astype(float), 256, pauses=[(20, 30)])
    else:
        kept = np.flatnonzero(np.arange(40 * 256) // 12 % 50 != 20)
        write.muselsl(Path(name), scene.head.channels, scene.data[:, kept], 1e5 + kept / 256)
    rows = [Row(subject="01", condition="rest", file=name)]
    made = decisions(rows, f"01\t\tstretch\t\tremove\t{times}")
    stretches = clean(Path("out"), rows, decisions=made, ica={"algorithm": None}).table("stretches")
    bad = stretches.query("status == 'bad'")[["start", "stop"]].to_numpy()
    np.testing.assert_allclose(bad, [expected], atol=0.002)
    channels = read_table(Path("out/clean/channels.tsv"))
    shown = glance(np.load("out/clean/ses-1_overview.npz"), channels, stretches, {"rest": "red"})
    line = next(
        item.choice.decision for item in shown.stretches if not item.choice.decision.removes
    )
    assert (line.fit, line.start) == ("clock", bad[0, 0])


ONE_FILE = {"01": [Row(subject="01", condition="rest", file="a.edf")]}


@pytest.fixture
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("in_empty_folder")
@pytest.mark.parametrize("suffix", ["tsv", "csv", "xlsx"])
def test_a_note_is_read_from_every_kind_of_sheet(suffix):
    cells = [
        ["subject", "kind", "name", "decision", "Note"],
        ["01", "channel", "Cz", "remove", ""],
        ["01", "channel", "Fz", "remove", "'=loose\t<script>"],
        ["01", "subject", "", "remove", 'Said "enough", and\nfell asleep'],
    ]
    if suffix == "xlsx":
        workbook = openpyxl.Workbook()
        for row in cells:
            workbook.active.append(row)
        workbook.save("review.xlsx")
    else:
        with Path(f"review.{suffix}").open("w", newline="") as file:
            csv.writer(file, delimiter={"tsv": "\t", "csv": ","}[suffix]).writerows(cells)
    notes = [decision.note for decision in read_review(ONE_FILE)["01"]]
    assert notes == ["", "=loose <script>", 'Said "enough", and fell asleep']


@pytest.mark.usefixtures("in_empty_folder")
def test_rows_that_differ_only_in_their_note_are_one_decision_with_both_notes():
    lines = [f"01,subject,remove,{note}" for note in ("tired", "", "late", "tired")]
    Path("review.csv").write_text("\n".join(["subject,kind,decision,note", *lines]))
    assert [decision.note for decision in read_review(ONE_FILE)["01"]] == ["tired; late"]


@pytest.mark.usefixtures("in_empty_folder")
def test_a_column_named_notes_is_still_accepted_and_ignored():
    Path("review.csv").write_text("subject,kind,decision,notes\n01,subject,remove,private")
    assert [decision.note for decision in read_review(ONE_FILE)["01"]] == [""]
