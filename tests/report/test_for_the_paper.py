"""Every number of `results.md` and the paper's tables, recomputed; and the flow of participants.

The study has two groups, and one participant for each way of going missing.
"""

import re
import shutil
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats

from browsing import browser_page, needs_browser
from plain_words import jargon
from quick_studies import QUICK, halves, in_this_process, simulated_rest, write_rest
from stillwave.results.tables import read_table

FEATURES = ["delta_power", "alpha_area"]
NOTE = "Fell asleep <b>twice</b> *really*"
REMOVED, UNREADABLE, WITHOUT_REST, WITHOUT_GROUP, WITHOUT_AGE = "00", "01", "02", "03", "04"
NAMES_WITH_DIGITS = re.compile(r"95% CI|BF10|80% power|(?:Table|Figure) [12]|ηp²")
NUMBER = re.compile(r"([<>] )?(−?\d*\.?\d+)")


def write_trial(folder, statistics):
    rows, people = [], []
    for number in range(14):
        subject, group = f"{number:02}", ["novice", "expert"][number % 2]
        rise = 1 + 4 * (group == "expert")
        planted = lambda seconds, rise=rise: rise * (seconds >= 25)  # noqa: E731
        write_rest(simulated_rest, folder / f"{subject}_raw.fif", number, 0, 50, planted)
        rest, meditation = halves(subject, "1", f"{subject}_raw.fif", 25)
        rows += [meditation] if subject == WITHOUT_REST else [rest, meditation]
        people.append(
            {
                "subject": subject,
                "group": "" if subject == WITHOUT_GROUP else group,
                "age": "" if subject == WITHOUT_AGE else str(25 + (7 * number) % 23),
                "sex": ["F", "m", "f"][number % 3],
            }
        )
    (folder / f"{UNREADABLE}_raw.fif").write_text("Not a recording.")
    review = [{"subject": REMOVED, "kind": "subject", "decision": "remove", "note": NOTE}]
    for name, sheet in {"recordings": rows, "participants": people, "review": review}.items():
        pd.DataFrame(sheet).to_csv(folder / f"{name}.tsv", sep="\t", index=False)
    main = {"features": [f"spectra.{name}" for name in FEATURES]}
    config = {"title": "A <i>trial</i>", "recordings": "recordings.tsv"} | QUICK
    config |= {"participants": "participants.tsv", "statistics": {"main": main} | statistics}
    (folder / "config.yaml").write_text(yaml.safe_dump(config))


@pytest.fixture(scope="module", params=["welch_t", "ancova"])
def study(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("trial")
    write_trial(folder, {"covariates": ["age"]} if request.param == "ancova" else {})
    with chdir(folder):
        said = in_this_process()
    return Study(folder, said, request.param)


class Study:
    def __init__(self, folder, said, main_test):
        self.results, self.said, self.main_test = folder / "results", said, main_test
        self.tests = read_table(self.results / "tests.tsv")
        self.primary = self.tests[self.tests["family"].isin(["main", "secondary"])]
        self.people = pd.read_csv(folder / "participants.tsv", sep="\t", dtype={"subject": str})
        missing = [REMOVED, UNREADABLE, WITHOUT_REST, WITHOUT_GROUP]
        if main_test == "ancova":
            missing.append(WITHOUT_AGE)
        self.analysed = self.people[~self.people["subject"].isin(missing)]

    def text(self, name):
        return (self.results / name).read_text(encoding="utf-8")

    def sections(self):
        """The paragraphs of `results.md` without their italics, by heading."""
        _, *parts = self.text("results.md").replace("*", "").strip().split("\n\n## ")
        return {part.split("\n\n")[0]: part.split("\n\n")[1:] for part in parts}

    def beside(self, row, test, **other):
        place = {key: getattr(row, key) for key in ("contrast", "groups", "method", "feature")}
        wanted = pd.Series(place | other | {"test": test})
        rows = self.tests[(self.tests[wanted.index] == wanted).all(axis=1)]
        return next(rows.itertuples(), None)


def prints(text, values):
    """Whether the text's numbers are exactly these values, each rounded as it is printed."""
    printed = NUMBER.findall(NAMES_WITH_DIGITS.sub("", text))
    if len(printed) != len(values):
        return False
    for (bound, digits), value in zip(printed, values, strict=True):
        number = float(digits.replace("−", "-"))
        if bound:
            agrees = value <= number if bound == "< " else value > number
        else:
            agrees = abs(number - value) <= 0.5000001 * 10 ** -len(digits.partition(".")[2])
        if not agrees:
            return False
    return True


def numbers_of_a_sentence(row):
    numbers = [row.mean_first, row.sd_first, row.mean_second, row.sd_second]
    numbers += [row.estimate, row.ci_low, row.ci_high, row.df, row.statistic, row.p]
    if row.p_adjusted != row.p:
        numbers.append(row.p_adjusted)
    numbers += [row.effect_size, row.effect_ci_low, row.effect_ci_high, row.n]
    if row.p >= 0.05:
        numbers += [row.bayes_factor, row.detectable_effect]
    return numbers


def numbers_of_the_checks(study, row):
    """The confound check, and then the distribution-free tests."""
    check = {"ancova": "controlled_ancova", "paired_t_in_group": "controlled_t_in_group"}
    adjusted = study.beside(row, check.get(row.test, "controlled_t"))
    numbers = []
    if not np.isnan(adjusted.p):
        numbers += [adjusted.estimate, adjusted.ci_low, adjusted.ci_high, adjusted.p]
        remains = adjusted.p < 0.05 and adjusted.estimate * row.estimate > 0
        if row.p < 0.05 and not remains:
            levels = (
                ["high_level"] if row.feature == "alpha_area" else ["alpha_level", "high_level"]
            )
            confounds = [study.beside(row, row.test, method="quality", feature=f) for f in levels]
            changed = [c for c in confounds if c.p < 0.05 and abs(c.estimate) >= 1]
            numbers += [n for c in changed for n in (abs(c.estimate), c.p)] or [1]
    others = {"paired_t": ["sign_flip", "wilcoxon"], "welch_t": ["permutation_t"]}
    return numbers + [study.beside(row, name).p for name in others.get(row.test, [])]


def is_about(paragraph, row):
    names = [row.feature.split("_")[0], *row.contrast.split(" - "), *row.groups.split(" - ")]
    return all(name in paragraph.lower() for name in names if name != "all")


def the_row_of(paragraph, rows, numbers_of):
    (row,) = [r for r in rows if is_about(paragraph, r) and prints(paragraph, numbers_of(r))]
    return row


def test_the_comparison_of_numbers_can_fail():
    assert prints("t(7) = −2.35, p < .001, 95% CI", [7, -2.349, 0.0004])
    assert not prints("t(7) = −2.35", [7, -2.344])
    assert not prints("t(7) = −2.35", [7, 2.35])
    assert not prints("p < .001", [0.002])
    assert not prints("n = 7, p = .5", [7])


def test_every_number_of_the_results_section_follows_from_the_tables(study):
    sections = study.sections()
    assert list(sections)[:4] == [
        *("Main results", "Secondary results", "Sensitivity analyses", "Participants")
    ]
    written = {}
    for family in ("main", "secondary"):
        rows = study.primary[study.primary["family"] == family]
        paragraphs = sections.pop(f"{family.capitalize()} results")
        (summary,) = [text for text in paragraphs if "as one family" in text]
        significant = rows[rows["p_adjusted"] < 0.05]
        assert prints(summary, [len(rows), len(significant), 0.05])
        paragraphs.remove(summary)
        rows = list(rows.itertuples())
        written[family] = [the_row_of(text, rows, numbers_of_a_sentence) for text in paragraphs]
        for text, row in zip(paragraphs, written[family], strict=True):
            assert ("did not differ significantly" in text) == (row.p >= 0.05)
            if row.p < 0.05:
                assert (" higher in " if row.estimate > 0 else " lower in ") in text
        assert set(significant.index) <= {row.Index for row in written[family]}
    assert [row.feature for row in written["main"]] == ["alpha_area", "delta_power"]

    *paragraphs, exploratory = sections.pop("Sensitivity analyses")
    checked = written["main"] + [row for row in written["secondary"] if row.p_adjusted < 0.05]
    for text, row in zip(paragraphs, checked, strict=True):
        assert is_about(text, row)
        assert prints(text, numbers_of_the_checks(study, row)), text
    assert prints(exploratory, [study.tests.query("family == 'exploratory'")["p"].count()])

    (flow,) = sections.pop("Participants")
    sizes = study.analysed["group"].value_counts()
    in_no_test = [1] * (12 - len(study.analysed))
    counts = [14, 6, 7, 1, 1, 1, len(in_no_test), *in_no_test]
    assert prints(flow, [*counts, len(study.analysed), sizes["expert"], sizes["novice"]])
    # The limitations repeat the report's warnings, which have tests of their own.
    for warning in sections.pop("Limitations to address", []):
        assert warning.replace("\\", "")[1:30] in study.said + study.text("report.html")
    assert sections == {}


def test_every_number_of_the_results_table_follows_from_the_tables(study):
    table = read_table(study.results / "paper_tables/primary_results.tsv").fillna("")
    rows = list(study.primary.itertuples())

    def numbers(row):
        means = [row.mean_first, row.sd_first, row.mean_second, row.sd_second]
        test = [row.estimate, row.ci_low, row.ci_high, row.df, row.statistic, row.p, row.p_adjusted]
        sizes = [row.n_first, row.n_second] if " - " in row.groups else [row.n]
        return [*sizes, *means, *test, row.effect_size, row.effect_ci_low, row.effect_ci_high]

    printed = [the_row_of(" | ".join(cells), rows, numbers) for cells in table.to_numpy()]
    assert sorted(row.Index for row in printed) == list(study.primary.index)
    assert [row.main for row in printed[:3]] == [True, True, False]
    assert [text.split(":")[0].lower() for text in table["Comparison"]] == [
        row.family for row in printed
    ]


def test_the_interaction_is_that_of_the_features(study):
    features = read_table(study.results / "features.tsv").query("feature == 'alpha_area'")
    values = features.pivot(index="subject", columns="condition", values="value")
    change = (values["meditation"] - values["rest"]).dropna()
    groups = study.people.set_index("subject")["group"]
    expert, novice = (change[groups[change.index] == name] for name in ("expert", "novice"))
    test = stats.ttest_ind(expert, novice, equal_var=False)
    numbers = [expert.mean(), expert.std(), novice.mean(), novice.std()]
    numbers += [expert.mean() - novice.mean(), *test.confidence_interval(), test.df, test.statistic]
    table = read_table(study.results / "paper_tables/primary_results.tsv")
    is_it = table["Comparison"].str.contains(
        r"expert − novice in the change from rest to meditation \(Welch"
    )
    (row,) = table[is_it & table["Measure"].str.contains("alpha")].to_numpy()
    assert prints(" | ".join(row[3:8]), [*numbers, test.pvalue])


def test_every_number_of_the_participants_table_follows_from_their_sheet(study):
    table = read_table(study.results / "paper_tables/participants.tsv").set_index("Characteristic")
    samples = [rows for _, rows in study.analysed.groupby("group")] + [study.analysed]
    for column, people in zip(table.columns, samples, strict=True):
        age, female = people["age"].dropna(), (people["sex"].str.lower() == "f").sum()
        expected = {
            "participants, n": [len(people)],
            "age, m (sd)": [age.mean(), age.std()],
            "age, range": [age.min(), age.max()],
            "sex: f, n (%)": [female, 100 * female / len(people)],
            "sex: m, n (%)": [len(people) - female, 100 - 100 * female / len(people)],
        }
        if study.main_test == "welch_t":
            expected["age: missing, n"] = [len(people) - len(age)]
        assert prints(column, [len(people)])
        assert set(table.index.str.lower()) == set(expected)
        for name, cell in table[column].items():
            assert prints(cell, expected[name.lower()]), (column, name)


@pytest.mark.parametrize("name", ["participants", "primary_results"])
def test_the_table_for_word_has_the_cells_of_the_tsv(study, name):
    table = read_table(study.results / f"paper_tables/{name}.tsv").fillna("")
    page = study.text(f"paper_tables/{name}.html").replace("&lt;", "<").replace("&gt;", ">")
    rows = [re.findall(r"<td style[^>]*>(.*?)</td>", row) for row in page.split("<tr>")]
    shown = table.drop(columns="Comparison", errors="ignore")
    assert [row for row in rows if row] == shown.to_numpy().tolist()


def test_the_flow_accounts_for_everyone(study):
    flow = read_table(study.results / "report_figures/participants_flow.tsv")
    flow = flow.set_index("participant")
    assert list(flow.index) == list(study.people["subject"])
    assert list(flow.index[flow["outcome"] == "analysed"]) == list(study.analysed["subject"])
    assert set(study.tests["n"][study.tests["main"]]) == {len(study.analysed)}
    reasons = flow["reason"].dropna().to_dict()
    assert reasons.pop(UNREADABLE).startswith("excluded in preprocessing: ")
    expected = {
        REMOVED: f"excluded at review: {NOTE}",
        WITHOUT_REST: "no usable recording of rest",
        WITHOUT_GROUP: "in no group",
    }
    if study.main_test == "ancova":
        expected[WITHOUT_AGE] = "no value for age"
    assert reasons == expected
    assert "1 was excluded at review (Fell asleep" in study.text("results.md")
    assert f"ID {WITHOUT_REST} (no usable recording of rest)" in study.said
    assert f"The analysis included {len(study.analysed)} participants" in study.text("methods.md")


def test_the_main_figure_has_the_values_that_were_tested(study):
    plotted = read_table(study.results / "report_figures/main_result.tsv")
    values = plotted.pivot(index=["group", "subject"], columns="compared", values="value")
    changes = (values["meditation"] - values["rest"]).groupby("group")
    (row,) = study.tests.query("main and feature == 'alpha_area'").itertuples()
    assert list(changes.mean()) == pytest.approx([row.mean_first, row.mean_second])
    assert list(changes.size()) == [row.n_first, row.n_second]


def test_the_terminal_ends_with_the_first_sentence_of_the_results_section(study):
    sentence = study.sections()["Main results"][0]
    assert "group × condition interaction" in sentence
    assert sentence.partition(" participants.")[0] in study.said
    assert f"The figures are in {study.results / 'report_figures'}" in study.said


def test_no_text_has_a_word_of_our_own(study):
    report = re.sub(r"<(script|style)>.*?</\1>|<[^>]*>", " ", study.text("report.html"), flags=re.S)
    for text in (study.said, study.text("results.md"), study.text("methods.md"), report):
        assert jargon(text.replace("&#34;", '"')) == []


@pytest.fixture
def page(study):
    with browser_page() as (page, faults):
        page.set_viewport_size({"width": 1366, "height": 768})
        page.goto((study.results / "report.html").as_uri())
        yield page
        assert faults == []


@needs_browser
def test_the_first_screen_has_the_result_its_figure_and_what_undermines_it(study, page):
    assert page.inner_text("h1") == "A <i>trial</i>"
    assert study.sections()["Main results"][0].startswith(page.inner_text(".lead"))
    assert f"{len(study.analysed)} of 14 participants analysed" in page.inner_text(".design")
    assert f"2 participants (ID {REMOVED}, {UNREADABLE})" in page.inner_text("#warnings")
    assert re.search(r"Flagged for review: \d+ of 14 participants", page.inner_text("#main"))
    assert page.locator("#main details").count() == 0
    text, figure = (page.locator(f"#main {name}").bounding_box() for name in (".lead", "img"))
    assert figure["x"] > text["x"] + text["width"]
    assert figure["y"] + figure["height"] < 768
    assert "Adjusted p" in page.inner_text("#forest")


@needs_browser
def test_the_table_of_all_tests_fits_says_who_is_missing_and_leads_to_the_figure(page):
    page.click("nav >> text=All tests")
    box = page.locator("#tests .scroll")
    assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    row = page.locator("#tests tbody tr", has_text="alpha_area").first
    assert " dB [" in row.inner_text()
    assert f"Without {WITHOUT_REST} (no usable recording of rest)." in row.inner_text()
    row.locator("a").click()
    assert page.locator("figure:target").is_visible()
    assert "group × condition interaction" in page.inner_text("figure:target figcaption")


@needs_browser
def test_a_figure_can_be_enlarged_and_printing_unfolds_everything(page):
    image = page.locator("#main img")
    width = image.bounding_box()["width"]
    image.click()
    assert image.bounding_box()["width"] > 2 * width
    page.keyboard.press("Escape")
    assert image.bounding_box()["width"] == pytest.approx(width, abs=1)
    assert page.locator(".enlarge").count() == page.locator("figure").count()
    assert not page.locator("#results .prose").is_visible()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details:not([open])").count() == 0
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert not page.locator("#results .prose").is_visible()


@needs_browser
def test_the_report_alone_has_both_texts_and_no_dead_link(study, tmp_path):
    alone = Path(shutil.copy(study.results / "report.html", tmp_path))
    with browser_page() as (page, _):
        page.goto(alone.as_uri())
        targets = page.evaluate("[...document.links].map(link => link.getAttribute('href'))")
        assert [t for t in set(targets) if t[0] != "#" or page.locator(t).count() != 1] == []
        assert "Holm" in page.text_content("#results")
        assert NOTE in page.text_content("#methods")
        page.goto((study.results / "report.html").as_uri())
        assert page.locator("a[href='results.md']").count() == 1
