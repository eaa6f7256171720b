"""The study's title, and the example participant of the papers' figures."""

import json
from pathlib import Path

import pytest

from stillwave.errors import StudyError
from stillwave.planning.checked_study import load_study
from support import ROOT


@pytest.fixture
def settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("eeg.edf").touch()
    Path("r.csv").write_text("subject,condition,file\n007,rest,eeg.edf\nanna,rest,eeg.edf")

    def settings(config=""):
        Path("config.yaml").write_text(f"recordings: r.csv\n{config}")
        return load_study(ROOT, {}).settings

    return settings


def test_a_study_needs_no_title_and_no_example_participant(settings):
    assert settings().title is None
    assert settings().figures.subject is None


def test_a_title_is_kept_as_typed(settings):
    assert settings('title: "Zazen: a pilot"').title == "Zazen: a pilot"
    assert settings("title: 2026").title == "2026"


def test_the_example_participant_keeps_leading_zeros(settings):
    assert settings("figures: {subject: 007}").figures.subject == "007"


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [("ana", 'Did you mean "anna"?'), ("7", "Use an ID from the recordings, in quotes.")],
)
def test_an_example_participant_without_recordings_is_refused(settings, typed, remedy):
    with pytest.raises(StudyError) as refusal:
        settings("figures: " + json.dumps({"subject": typed}))
    assert refusal.value.problems == (
        f'config: figures.subject: there is no participant "{typed}". {remedy}',
    )
