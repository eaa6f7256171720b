"""The manual agrees with the product, and uses the words of the field."""

import re
from fnmatch import fnmatchcase

import pytest

from plain_words import files_under, in_file, in_python, jargon
from stillwave.group.design import Design
from stillwave.group.models import all_models
from stillwave.group.question import main_question
from stillwave.methods import NAMES, declared
from stillwave.planning.plan import Plan
from stillwave.results.quality import MEASURES
from support import ROOT, method_settings

MANUAL = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
REFERENCES = MANUAL.split("\n## Outside references")[1].split("\n## ")[0]


def unlisted(method, features):
    cells = re.findall(rf"^\| `{method}` \| ([^|]+) \| \S", REFERENCES, re.MULTILINE)
    patterns = re.findall(r"`([^`]+)`", " ".join(cells))
    return [name for name in features if not any(fnmatchcase(name, p) for p in patterns)]


@pytest.mark.parametrize("method", NAMES)
def test_every_feature_is_listed_with_its_outside_reference(method):
    assert unlisted(method, declared(method).labels | method_settings(method).labels()) == []


def test_every_measure_of_quality_is_listed_with_its_outside_reference():
    assert unlisted("quality", MEASURES) == []


def test_every_statistical_test_is_listed_with_its_outside_reference():
    assert [test for test in all_models() if f"`{test}`" not in REFERENCES] == []


def test_the_glossary_defines_each_new_measure_as_its_method_does():
    glossary = (ROOT / "docs/glossary.md").read_text(encoding="utf-8")
    definitions = {
        f"{method}.{feature}": text
        for method in NAMES
        for feature, text in declared(method).definitions.items()
    }
    assert dict(re.findall(r"\[`(\w+\.\w+)`\]\S+ \| (.*) \|", glossary)) == definitions


def test_every_link_to_a_heading_finds_it():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    broken = [
        (page.name, target, anchor)
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
        for target, anchor in re.findall(r"\]\(([\w./]*)#([^)]+)\)", page.read_text("utf-8"))
        if anchor not in anchors(page.parent / target if target else page)
    ]
    assert broken == []


def test_the_picture_of_the_workflow_has_every_rule_that_runs_by_default():
    optional = [name for name in NAMES if not declared(name).by_default]
    files = [path for path in ROOT.glob("rules/*.smk") if path.stem not in optional]
    rules = {name for path in files for name in re.findall(r"^rule (\w+):", path.read_text(), re.M)}
    picture = (ROOT / "docs/figures/rules.svg").read_text(encoding="utf-8")
    drawn = set(re.findall(r">(\w+)</text>", picture))
    assert drawn - rules == {"all"}
    assert rules - drawn == set()


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_example_study_tests_the_interaction(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (config,) = re.findall(r"```yaml\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    recordings, people = ["subject\tcondition\tfile"], ["subject\tgroup"]
    for number in range(6):
        people.append(f"s{number}\t{['expert', 'novice'][number % 2]}")
        for condition in ("rest", "meditation"):
            (tmp_path / f"{number}{condition}.edf").touch()
            recordings.append(f"s{number}\t{condition}\t{number}{condition}.edf")
    (tmp_path / "recordings.tsv").write_text("\n".join(recordings))
    (tmp_path / "participants.tsv").write_text("\n".join(people))
    (tmp_path / "config.yaml").write_text(config)
    question = main_question(Design(**Plan(ROOT, {}).design(None)))
    assert question.words == "Is there a group × condition interaction?"
    assert question.features == [("spectra", "alpha_area")]


@pytest.mark.parametrize(
    "place", ["README.md", "docs", "config.yaml", "config", "presets", "rules", "workflow_scripts"]
)
def test_the_manual_and_the_library_use_the_fields_words(place):
    problems = {file.name: in_file(file) for file in files_under(ROOT / place)}
    assert problems
    assert {name: lines for name, lines in problems.items() if lines} == {}


def test_jargon_and_vague_names_are_found_but_public_names_are_not():
    assert len(jargon("Two subjects were left out, with a 95% interval.")) == 3
    assert jargon("The column `subject` of stretches.tsv has a time course.") == []
    assert len(list(in_python("own = 'a noisy stretch'"))) == 2
