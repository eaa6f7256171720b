import numpy as np
import pandas as pd
import pytest

from stillwave.drawing.parts import Picture
from stillwave.drawing.view import MethodResults, View
from stillwave.group.maps import MAP_COLUMNS
from stillwave.group.rows import TEST_COLUMNS
from stillwave.methods.dynamics.analysis import analyse
from stillwave.methods.dynamics.analysis.choice import Choice
from stillwave.methods.dynamics.pages import study_parts, subject_parts
from stillwave.recording.subject import Subject
from stillwave.report.html import Section, write_page
from stillwave.results.features import WindowValues
from stillwave.results.tables import read_table
from stillwave.simulation.damping import add_damped_oscillators
from support import as_clean, background, method_settings, scene_rows, snakemake, write_study


@pytest.mark.parametrize(
    ("seconds", "sentence"),
    [
        (
            {"rest": 40, "meditation": 60},
            "differed significantly between the conditions in 1 of 1 participants",
        ),
        ({"rest": 10, "meditation": 10}, "No participant has enough blocks"),
        ({"rest": 15}, "Which electrodes contribute to the modes?"),
    ],
)
def test_the_pages_are_written_without_spectra(seconds, sentence, step):
    scene, view = background(**seconds), View(["rest", "meditation"], [("meditation", "rest")])
    add_damped_oscillators(scene)
    settings = method_settings("dynamics", resamples=5)
    analyse(Subject(as_clean(scene), contrasts=view.contrasts), settings, step)
    features = read_table(step.folder / "features.tsv").assign(subject="01", method="dynamics")
    tests, maps = (pd.DataFrame(columns=list(names)) for names in (TEST_COLUMNS, MAP_COLUMNS))
    results = MethodResults(
        {"01": step.folder}, {}, features, tests, maps, maps, features, pd.DataFrame(), settings
    )
    of_the_study = list(study_parts(results, view))
    names = [part.name for part in of_the_study if isinstance(part, Picture)]
    assert all(names)
    assert len(set(names)) == len(names)
    parts = [*subject_parts(step.folder, view), *of_the_study]
    assert sum(isinstance(part, Picture) for part in parts) >= 6
    write_page(step.folder / "page.html", "Page", [Section("d", "D", parts)], simulated=True)
    text = (step.folder / "page.html").read_text(encoding="utf-8")
    assert sentence in text
    assert "Mode changes and alpha power" not in text


def test_a_skipped_subject_has_no_parts(step):
    assert not list(subject_parts(step.folder, View([], [])))


@pytest.mark.slow
@pytest.mark.snakemake
def test_only_an_automatic_window_ties_the_subjects_together(tmp_path):
    rows = [
        row
        for n in range(3)
        for scene in [background("biosemi16", 128, n, rest=20, meditation=25)]
        for row in scene_rows(scene, tmp_path / f"{n}_raw.fif", f"0{n}")
    ]
    config = {"methods": ["dynamics"], "clean": {"ica": {"algorithm": None}}}

    def plan(chosen, *arguments, **dynamics):
        study = write_study(tmp_path, chosen, **config, dynamics=dynamics)
        return snakemake(study, *arguments)

    assert "sweep_dynamics" not in plan(rows[:4])
    assert plan(rows, "-n").count("rule fit_dynamics:") == 1

    plan(rows[:4], window="auto")
    chosen = Choice.load(tmp_path / "results/dynamics/window.json").seconds
    for subject in ("00", "01"):
        windows = WindowValues.load(tmp_path / f"results/sub-{subject}/dynamics")
        np.testing.assert_allclose(windows.shared["seconds"], chosen, atol=0.5 / 128)
    again = plan(rows, "-n", window="auto")
    assert (again.count("rule sweep_dynamics:"), again.count("rule fit_dynamics:")) == (1, 3)
    again = plan(rows[:4], "-n", window="auto", resamples=50)
    assert (again.count("rule sweep_dynamics:"), again.count("rule fit_dynamics:")) == (0, 2)
