"""Detection after the default cleaning. Run with `-m slow -s` to see the figures."""

import numpy as np
import pytest
import soundfile

from jaw_clench import add_jaw_clench
from stillwave.methods.gamma_waves.analysis import analyse
from stillwave.recording.clean_eeg import load_clean_eeg
from stillwave.recording.subject import Subject
from stillwave.results.tables import read_table
from stillwave.simulation.artifacts import add_blinks, add_heartbeat, add_hum, add_muscle
from stillwave.simulation.brain import rhythm
from stillwave.simulation.humming import (
    add_gamma_waves,
    draw_hums,
    during,
    room_sound,
)
from support import (
    background,
    clean,
    feature_values,
    method_settings,
    scene_rows,
    snakemake,
    write_study,
)

pytestmark = pytest.mark.slow


def practice():
    scene = background("biosemi128", 2048, seed=7, rest=30, humming=60)
    scene.add("alpha", scene.head.radial_map(80, 180), 12 * rhythm(scene, 10))
    for add in (add_blinks, add_heartbeat, add_muscle, add_hum):
        add(scene)
    return scene, draw_hums(scene, "humming")


def record(scene, hums, folder):
    soundfile.write(folder / "room.wav", room_sound(hums, 90, 8000, scene.rng), 8000)
    rows = scene_rows(scene, folder / "eeg_raw.fif")
    return [row.model_copy(update={"audio": str(folder / "room.wav")}) for row in rows]


def clean_and_analyse(rows, folder, step):
    settings = method_settings("gamma_waves")
    analyse(
        Subject(load_clean_eeg(clean(folder, rows).folder, restore=settings.restore), "01"),
        settings,
        step,
    )


def score(folder, times):
    """Sensitivity and precision. A hit lies within 4 ms, and in an exhalation."""
    waves = read_table(folder / "waves.tsv")
    hits = np.abs(waves["time"].to_numpy() - times[:, None]) <= 0.004
    hits &= (waves["phase"] == "exhalation").to_numpy()
    sensitivity, precision = hits.any(axis=1).mean(), hits.any(axis=1).sum() / max(len(waves), 1)
    print(f"sensitivity {sensitivity:.3f}, precision {precision:.3f}")
    return sensitivity, precision


@pytest.mark.snakemake
def test_the_workflow_finds_the_waves_and_reruns_for_a_new_sound_or_marks(tmp_path):
    scene, hums = practice()
    times = add_gamma_waves(scene, hums, 50, 15)
    study = write_study(tmp_path, record(scene, hums, tmp_path), methods=["gamma_waves"])
    snakemake(study)
    assert min(score(study / "results/sub-01/gamma_waves", times)) > 0.95
    report = (study / "results/report.html").read_text(encoding="utf-8")
    assert "selected in 1 of 1 participant" in report

    target = "results/sub-01/gamma_waves/status.json"
    marks = study / "marks.tsv"
    marks.write_text(
        "subject\ttime\n" + "".join(f"01\t{t}\n" for t in times[during(times, hums[:2])])
    )
    with (study / "config.yaml").open("a") as config:
        config.write("gamma_waves: {marks: marks.tsv}\n")
    for changed in (study / "room.wav", marks):
        snakemake(study, target)
        assert "Nothing to be done" in snakemake(study, target, "--dry-run")
        changed.write_bytes(changed.read_bytes() + b"\n")
        planned = snakemake(study, target, "--dry-run")
        assert "rule find_gamma_waves" in planned
        assert "rule prepare" not in planned


@pytest.mark.parametrize(
    ("microvolts", "width", "least"),
    [
        (-50, 0.035, 0.95),
        (50, 0.02, 0.95),
        (50, 0.05, 0.9),
        (30, 0.035, 0.9),
        (20, 0.035, 0.5),
    ],
)
def test_other_waves_are_found_and_little_else(tmp_path, step, microvolts, width, least):
    scene, hums = practice()
    times = add_gamma_waves(scene, hums, microvolts, 15, width)
    clean_and_analyse(record(scene, hums, tmp_path), tmp_path, step)
    sensitivity, precision = score(step.folder, times)
    assert sensitivity > least
    assert precision > 0.95


def test_a_jaw_clench_and_the_usual_artifacts_give_no_waves(tmp_path, step):
    scene, hums = practice()
    add_jaw_clench(scene, hums)
    clean_and_analyse(record(scene, hums, tmp_path), tmp_path, step)
    assert feature_values(step.folder)["humming", "excess_rate"] < 1
