import subprocess
import sys

from support import background


def stillwave(*arguments):
    command = [sys.executable, "-c", "from stillwave.cli import main; main()", *map(str, arguments)]
    done = subprocess.run(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert "Traceback" not in done.stdout
    return done.returncode, done.stdout


def test_from_a_folder_of_recordings_to_a_planned_run(tmp_path):
    raw, study = tmp_path / "lab's data", tmp_path / "study"
    raw.mkdir()
    for name in ("s01_rest", "s01_zen", "s02_rest"):
        background("biosemi16", 128, rest=12).write(raw / f"{name}.edf")
    (raw / "notes.txt").write_text("not a recording")
    assert "conditions (2): rest, zen" in stillwave("init", study, raw)[1]
    assert stillwave("init", study, raw)[0] == 1

    code, printed = stillwave("check", study)
    assert code == 0
    assert "Contrasts: zen - rest" in printed
    assert 'Without "zen", and left out of its tests: s02.' in printed
    assert "fit_artifact_ica" in stillwave("run", study, "--dry-run")[1]

    for name in ("s01_zen", "s02_rest"):
        (raw / f"{name}.edf").write_text("broken")
    code, printed = stillwave("check", study)
    assert (code, printed.count("cannot be read")) == (1, 2)
    assert len(list(raw.iterdir())) == 4
