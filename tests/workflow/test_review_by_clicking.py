"""A review in a real browser, from the report to the rerun."""

import json
import shutil
from contextlib import chdir

import pandas as pd
import pytest

from browsing import browser_page, needs_browser
from stillwave.report.subject.review_desk import name_review_file
from stillwave.results.tables import read_table
from stillwave.study.recordings import Row
from stillwave.study.review import COLUMNS, Decision, read_review, review_cells
from support import background, scene_rows, snakemake, write_study

pytestmark = [needs_browser, pytest.mark.snakemake]
HEADER = "subject\tkind\tname\tdecision\twhy\n"
BY_HAND = HEADER + "02\tchannel\tFz\tremove\tloose, I think\n"
# The browser's own dialog for a folder cannot be driven, so this stands for what it gives.
FOLDER = """window.showDirectoryPicker = async () => ({
  name: "study",
  async *keys() { yield* await listed(); },
  getFileHandle: async (name) => ({
    getFile: async () => new Blob([await readFile(name)]),
    createWritable: async () => ({ write: (text) => writeFile(name, text), close() {} }),
  }),
});"""


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("reviewed"), []
    for seed, name in enumerate(["01", "02"]):
        scene = background("biosemi16", 128, seed, rest=30, calm=30)
        rows += scene_rows(scene, folder / f"{name}.edf", name)
    snakemake(write_study(folder, rows, methods=[], clean={"ica": {"components": 6}}))
    return folder


@pytest.fixture
def study(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "study")


def drag(page, start, stop):
    box = page.locator(".heat").first.bounding_box()
    page.mouse.move(box["x"] + box["width"] * start / 60, box["y"] + 10)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * stop / 60, box["y"] + 10)
    page.mouse.up()


def save_by_download(page, path):
    page.click("#save")
    with page.expect_file_chooser() as chooser:
        page.click("#from-file")
    with page.expect_download() as download:
        chooser.value.set_files(path)
    assert download.value.suggested_filename == path.name
    download.value.save_as(path)
    page.keyboard.press("Escape")


def notes_in(study):
    """Participant 02's notes as a run reads them, by the kind of decision."""
    with chdir(study):
        decisions = read_review({"02": [Row(subject="02", condition="rest", file="02.edf")]})
    return {decision.kind: decision.note for decision in decisions["02"]}


def test_a_component_and_a_stretch_are_overridden_and_a_newer_decision_is_kept(study):
    def table(name, subject="01"):
        return read_table(study / f"results/sub-{subject}/clean/{name}.tsv")

    before = table("components")["removed"]
    with browser_page() as (page, faults):
        page.goto((study / "results/report.html").as_uri())
        page.click("#subjects>summary")
        page.locator("#subjects").locator("a:text('01')").click()
        drag(page, 10.1, 14.1)
        page.locator(".cards button").first.focus()
        page.keyboard.type("j ")
        page.reload()
        assert page.inner_text("#save") == "Save review.tsv (2)"
        (study / "review.tsv").write_text(BY_HAND)
        save_by_download(page, study / "review.tsv")
        assert "loose, I think" in (study / "review.tsv").read_text()

        snakemake(study)
        # The stretch makes a new fit, in which the component may have another number.
        decided = table("components").query("reason == 'review.tsv'")
        assert list(decided["removed"]) == [not before[1]]
        assert "component 2 in session 1" in (study / "results/report.html").read_text()
        bad = table("stretches").query("status == 'bad'")
        assert bad[["start", "stop"]].to_numpy().tolist() == [pytest.approx([10.1, 14.1], abs=0.11)]
        assert table("channels", "02").query("status == 'bad'")["name"].tolist() == ["Fz"]

        assert "3 decisions made by hand" in (study / "results/methods.md").read_text()
        page.reload()
        assert page.locator(".edited").count() == 0
        assert page.locator("#anew").get_attribute("hidden") is not None
        page.click(".strip .out")
        page.locator(".cards button").nth(decided.index[0]).click()
        save_by_download(page, study / "review.tsv")
        snakemake(study)
        assert list(table("components")["removed"]) == list(before)
        assert list(table("stretches")["status"]) == ["good", "good"]
        assert faults == []


def test_decisions_on_several_subjects_go_straight_into_the_studys_own_csv(study):
    (study / "review.csv").write_text(BY_HAND.replace("\t", ";"))
    with browser_page() as (page, faults):
        page.expose_function("listed", lambda: [path.name for path in study.iterdir()])
        page.expose_function("readFile", lambda name: (study / name).read_text())
        page.expose_function("writeFile", lambda name, text: (study / name).write_text(text))
        page.add_init_script(FOLDER)
        asked = []
        page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.accept()))
        for subject in ("01", "02"):
            page.goto((study / f"results/sub-{subject}/report.html").as_uri())
            page.click(".chips button:text('Oz')")
        page.keyboard.press("s")
        page.click("#into-folder")
        page.wait_for_selector("#outcome:text('Saved in review.csv')")
        assert (faults, asked) == ([], [])
    lines = (study / "review.csv").read_text().splitlines()
    assert lines[1:] == [
        "02;channel;Fz;remove;loose, I think",
        *(f"{subject};channel;Oz;remove;;1;;;" for subject in ("01", "02")),
    ]


def test_what_is_undone_after_saving_is_in_the_file_as_the_page_shows_it(study):
    path = study / "review.tsv"
    path.write_text(BY_HAND)
    with browser_page() as (page, faults):
        page.goto((study / "results/sub-01/report.html").as_uri())
        drag(page, 4, 10)
        drag(page, 8, 15)
        for undoing in (False, True):
            if undoing:
                page.locator(".part[aria-label*='remove 4']").click()
            page.click("#whole")
            page.click("#exclude")
            page.keyboard.press("Escape")
            save_by_download(page, path)
            page.reload()
        shown = [part.get_attribute("aria-label") for part in page.locator(".part.out").all()]
        assert faults == []
    rows = pd.read_csv(path, sep="\t").query("subject == 1 and decision == 'remove'")
    assert set(rows["kind"]) == {"stretch"}
    assert len(shown) == 1
    assert f"remove {rows['start'].min():g} to {rows['stop'].max():g} s" in shown[0]


def test_a_decision_on_another_session_does_not_pass_for_a_download_that_was_applied(study):
    report = study / "results/sub-01/report.html"
    other = review_cells("01", Decision(kind="channel", decision="remove", name="Oz", session="2"))
    report.write_text(report.read_text().replace("EARLIER = [", f"EARLIER = [{json.dumps(other)}"))
    (study / "review.tsv").write_text("\n".join(map("\t".join, (other, other.values()))))
    with browser_page() as (page, _):
        page.goto(report.as_uri())
        page.click(".chips button:text('Oz')")
        save_by_download(page, study / "review.tsv")
        page.reload()
        assert page.locator(".chips .edited").count() == 1


def test_a_study_with_a_workbook_is_told_what_to_do(study):
    name_review_file(study / "results", "review.xlsx")
    with browser_page() as (page, _):
        page.goto((study / "results/sub-01/report.html").as_uri())
        page.click(".chips button:text('Oz')")
        page.click("#save")
        assert "Paste the rows below into it" in page.inner_text("#advice")
        assert "01\t1\tchannel\tOz\tremove" in page.input_value("#saving textarea")


REASON = '="Asleep", </script><script>alert(1)</script> & it\'s\tlate'
ON_ONE_LINE = REASON.replace("\t", " ")


def test_a_typed_reason_is_saved_shown_and_edited_without_rerunning_the_analysis(study):
    path = study / "review.tsv"
    path.write_text(BY_HAND.replace("why", "note"))
    with browser_page() as (page, faults):
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.goto((study / "results/sub-02/report.html").as_uri())
        page.click("#whole")
        page.fill("#reason", REASON)
        page.click("text=Exclude the participant")
        page.keyboard.press("Escape")
        save_by_download(page, path)
        assert notes_in(study) == {"channel": "loose, I think", "subject": ON_ONE_LINE}

        snakemake(study)
        page.reload()
        assert ON_ONE_LINE in page.inner_text("tr:has-text('Remove the participant')")
        page.click("#whole")
        assert "remove channel Fz (note: loose, I think)" in page.inner_text("#earlier")
        assert page.input_value("#reason") == ON_ONE_LINE
        assert page.locator(".edited").count() == 0
        page.fill("#reason", "")
        page.keyboard.type("just sleepy")
        page.keyboard.press("Escape")
        save_by_download(page, path)
        assert notes_in(study) == {"channel": "loose, I think", "subject": "just sleepy"}
        page.reload()
        page.click("#whole")
        assert page.input_value("#reason") == "just sleepy"

        steps = [study / f"results/sub-02/{step}/status.json" for step in ("prepare", "clean")]
        written = [status.stat().st_mtime_ns for status in steps]
        snakemake(study)
        assert [status.stat().st_mtime_ns for status in steps] == written
        page.reload()
        assert "just sleepy" in page.inner_text("tr:has-text('Remove the participant')")
        assert page.locator(".edited").count() == 0

        page.click("#whole")
        page.fill("#reason", "a change of mind")
        page.click("#earlier li:has-text('the participant') >> text=Withdraw")
        page.keyboard.press("Escape")
        save_by_download(page, path)
        assert notes_in(study) == {"channel": "loose, I think"}
        assert faults == []


def test_rows_to_paste_fit_a_header_without_notes_unless_the_notes_are_asked_for(study):
    path = study / "review.tsv"
    with browser_page() as (page, faults):
        page.goto((study / "results/sub-02/report.html").as_uri())
        page.click("#whole")
        page.click("#exclude")
        page.fill("#reason", REASON)
        page.keyboard.press("Escape")
        page.click("#save")
        page.click("#saving summary")
        _, row = page.input_value("#saving textarea").split("\n")
        path.write_text("\t".join(COLUMNS) + "\n" + row)
        assert notes_in(study) == {"subject": ""}
        page.check("#paste-notes input")
        path.write_text(page.input_value("#saving textarea"))
        assert notes_in(study) == {"subject": ON_ONE_LINE}
        assert faults == []
