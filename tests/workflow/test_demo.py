"""A smaller demo, with every method."""

import html
import json
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from browsing import browser_page, check_every_page, needs_browser
from plain_words import jargon
from stillwave.methods import declared
from stillwave.results.tables import read_table
from stillwave.simulation.planted import PLANTED
from support import DEFAULTS

pytestmark = pytest.mark.snakemake


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    command = [sys.executable, "-m", "stillwave.cli", "demo", folder]
    command += ["--config", "simulation={subjects: 2}"]
    printed = subprocess.check_output(command, stderr=subprocess.STDOUT, text=True)
    assert printed.endswith(f"{folder}/results/report.html\n")
    assert len(printed.splitlines()) <= 40
    return folder / "results"


def test_every_method_runs_on_both_caps(results):
    status = read_table(results / "status.tsv")
    assert set(status["step"]) == {"clean", *DEFAULTS["methods"]}
    assert (status["status"] == "ok").all()


@needs_browser
def test_simulated_results_say_so_everywhere(results):
    assert all(
        "Simulated data" in text for text in check_every_page(results / "report.html").values()
    )
    assert json.loads((results / "features.json").read_text())["simulated"]


@needs_browser
def test_the_findings_are_on_the_first_screen_and_what_was_planted_follows(results):
    with browser_page() as (page, _):
        page.set_viewport_size({"width": 1366, "height": 650})
        page.goto((results / "report.html").as_uri())
        assert page.inner_text("#main h2") == "Main result: not tested"
        boxes = [page.locator(name).bounding_box() for name in ("#main", ".forests", "#planted")]
        assert boxes[0]["y"] + boxes[0]["height"] <= boxes[1]["y"] < min(boxes[2]["y"], 650)
        assert "Not looked for" not in page.inner_text("#planted")
        assert "with the whole cap and with headset electrodes" in page.text_content("#dynamics")


def test_every_figure_is_there_for_a_journal_with_its_numbers(results):
    folder = results / "report_figures"
    index = read_table(folder / "index.tsv")
    assert len(index) == (results / "report.html").read_text().count("<figure")
    for name, width in zip(index["figure"], index["width"], strict=True):
        svg = ElementTree.parse(folder / f"{name}.svg").getroot()
        assert svg.get("width") == f"{width}mm"
        assert "simulated" in [text.text for text in svg.iterfind(".//{*}text")]
        (page,) = PdfReader(folder / f"{name}.pdf").pages
        assert page.mediabox.width * 25.4 / 72 == pytest.approx(width)
        assert "simulated" in page.extract_text()
        drawn = set(re.findall(rb"(/\S+) Do", page.get_contents().get_data()))
        assert {key.encode() for key in page["/Resources"]["/XObject"]} == drawn
        assert len(read_table(folder / f"{name}.tsv"))
    plotted = read_table(
        folder / "spectra_alpha_area_meditation_minus_rest_expert_minus_novice.tsv"
    )
    features = read_table(results / "features.tsv").query("method == 'spectra'")
    assert len(plotted.merge(features.query("feature == 'alpha_area'"))) == 4


def test_what_is_planted_is_looked_for_with_the_default_primary_features():
    looked_for = [planted for planted in PLANTED["demo"] if planted.feature]
    assert {planted.method for planted in looked_for} == set(DEFAULTS["methods"])
    assert [p for p in looked_for if p.feature not in declared(p.method).primary] == []


def test_the_demos_pages_and_texts_use_the_fields_words(results):
    for path in [*results.glob("*.md"), *results.glob("**/report.html")]:
        text = path.read_text(encoding="utf-8")
        shown = re.sub(r"<(script|style)\b.*?</\1>|<[^>]*>", " ", text, flags=re.DOTALL)
        assert jargon(html.unescape(shown)) == [], path


@pytest.mark.slow
def test_the_whole_demos_main_tests_find_the_planted_interactions_and_no_other(tmp_path):
    subprocess.run([sys.executable, "-m", "stillwave.cli", "demo", tmp_path], check=True)
    significant = read_table(tmp_path / "results/tests.tsv").query("main and p_adjusted < 0.05")
    planted = {p.feature for p in PLANTED["demo"] if p.test == "welch_t"}
    assert set(significant["feature"]) == planted
    assert (significant["estimate"] > 0).all()
