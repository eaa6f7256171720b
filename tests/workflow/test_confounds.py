"""Filters that no header states, and narrow-band interference, from the files to the report."""

from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from browsing import browser_page, needs_browser
from cases import slow_on_real_eeg, study_of
from stillwave.cleaning.flagging.subject import prepare_subject
from stillwave.cli.closing import closing_lines
from stillwave.group.doubts import recording_warnings
from stillwave.results.file_facts import saved_facts
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.simulation.brain import rhythm
from support import background, scene_rows, snakemake, write_study

FILTER = 'The high-pass filter seems to differ by session ("post" has'


@slow_on_real_eeg
def test_a_high_pass_in_one_session_gets_a_warning(eeg, in_empty_folder):
    time_constant = signal.butter(1, 1.6, "high", fs=250)
    lines = []
    for person in (0, 2, 4, 6):
        before = eeg.rest(40, 250, person)
        after = before.holding(signal.lfilter(*time_constant, before.data))
        for session, signals in {"pre": before, "post": after}.items():
            lines.append(f"{person} rest {signals.save(f'{person}{session}.edf')} {session}")
    study = study_of(*lines, columns="session", sessions=["pre", "post"])
    for subject, rows in study.rows.items():
        step = Step(Path(f"sub-{subject}/prepare"))
        step.folder.mkdir(parents=True)
        prepare_subject(rows, study.settings.clean, study.settings, step, separately=True)
    (warning,) = recording_warnings(saved_facts(Path(), study.rows), {}, [], study.sessions)
    assert warning.startswith(FILTER)
    assert "in 4 of 4 participants" in warning


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """All have strong alpha and line noise. `post` is filtered, and there one has a 5 Hz tone."""
    folder, rows = tmp_path_factory.mktemp("study"), []
    for seed, (subject, session) in enumerate((s, t) for s in "abc" for t in ("pre", "post")):
        scene = background("biosemi16", 128, seed, rest=40)
        scene.add("alpha", scene.head.radial_map(80, 180), 25 * rhythm(scene, 10))
        tones = [50, 5] if (subject, session) == ("b", "post") else [50]
        for hertz in tones:
            wave = 10 * np.sin(2 * np.pi * hertz * scene.times)
            scene.add(f"{hertz} Hz", scene.rng.uniform(-1, 1, 16), wave)
        if session == "post":
            scene.data[:] = signal.lfilter(*signal.butter(1, 1.6, "high", fs=128), scene.data)
        (row,) = scene_rows(scene, folder / f"{subject}_{session}_raw.fif", subject)
        rows.append(row.model_copy(update={"session": session}))
    config = {"methods": ["spectra"], "sessions": ["pre", "post"]}
    config |= {"clean": {"ica": {"algorithm": None}}, "spectra": {"bands": {"mains": [46, 58]}}}
    config |= {"statistics": {"primary": {"spectra": ["alpha_area", "theta_power"]}}}
    snakemake(write_study(folder, rows, **config))
    return folder / "results"


@pytest.mark.snakemake
def test_a_tone_is_flagged_but_neither_alpha_nor_removed_line_noise(results):
    main = read_table(results / "tests.tsv").query("test == 'paired_t'").set_index("feature")
    assert "in participant b (5.0 Hz)" in main.loc["theta_power", "note"]
    assert set(main["interference"].dropna()) == {"b (5.0 Hz)"}
    assert main.loc[["alpha_area", "mains_power"], "interference"].isna().all()


@pytest.mark.snakemake
def test_the_closing_lines_warn_of_the_filter(results):
    assert f"Warning: {FILTER}" in closing_lines(results)


@needs_browser
@pytest.mark.snakemake
def test_the_first_screen_warns_of_both(results):
    with browser_page() as (page, _):
        page.goto((results / "report.html").as_uri())
        assert FILTER in page.inner_text("#warnings")
        assert page.locator(".forest .interference").all_inner_texts() == [
            "⚠ Interference in participant b (5.0 Hz)"
        ]
        for section in ("#results", "#tests"):
            assert "frequency band in participant b (5.0 Hz)" in page.text_content(section)
