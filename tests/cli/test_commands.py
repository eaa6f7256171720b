import subprocess
import sys
import zipfile

import pytest

from stillwave.study.recordings import Row
from support import background, scene_rows, write_study


def stillwave(*arguments):
    command = [sys.executable, "-c", "from stillwave.cli import main; main()", *map(str, arguments)]
    done = subprocess.run(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert "Traceback" not in done.stdout
    return done.returncode, done.stdout


@pytest.mark.snakemake
def test_a_run_prints_little_tells_of_failures_and_keeps_its_log(tmp_path):
    rows = scene_rows(background("biosemi16", 128, rest=20), tmp_path / "a.edf", "good")
    (tmp_path / "[bold].edf").write_text("not EEG")
    rows.append(Row(subject="bad", condition="rest", file="[bold].edf"))
    study = write_study(tmp_path, rows, methods=[], clean={"ica": {"algorithm": None}})

    code, printed = stillwave("run", study, "--config", "strict=true")
    assert code == 1
    assert (
        printed.count('Participant bad: prepare stopped: Participant bad failed: "[bold].edf"') == 1
    )
    assert "logs/snakemake.log" in printed

    code, printed = stillwave("run", study)
    assert code == 0
    assert printed.index('bad: prepare failed: "[bold].edf"') < printed.index("Cleaning: 2 of 2")
    assert "participants (ID bad)" in printed
    assert len(printed.splitlines()) < 20
    assert "rule apply_cleaning" in (study / "logs/snakemake.log").read_text()

    again = stillwave("run", study)[1]
    assert again.startswith("Everything is up to date.")
    assert again.splitlines()[-4:] == printed.splitlines()[-4:]
    assert "Nothing to be done" in stillwave("run", study, "--verbose")[1]
    assert 'Did you mean "seed"' in stillwave("run", study, "--config", "sed=1")[1]
    assert "holds another study" in stillwave("demo", study)[1]


@pytest.mark.snakemake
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
    assert 'These participants have no "zen", and are excluded from its tests: s02.' in printed
    assert "fit_artifact_ica" in stillwave("run", study, "--dry-run")[1]

    for name in ("s01_zen", "s02_rest"):
        (raw / f"{name}.edf").write_text("broken")
    code, printed = stillwave("check", study)
    assert (code, printed.count("cannot be read")) == (1, 2)
    assert len(list(raw.iterdir())) == 4


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--config", "seed"], 'followed by "seed"'),
        (["--config", "seed=1", "sham"], "put targets before --config"),
        (["--config=clean.rate=256"], "clean={rate: 256}"),
        (["--configfile", "absent.yaml"], '"absent.yaml", which does not exist'),
    ],
)
@pytest.mark.snakemake
def test_a_mistyped_setting_on_the_command_line_is_refused_plainly(arguments, complaint, tmp_path):
    code, printed = stillwave("run", tmp_path, *arguments)
    assert code == 1
    assert complaint in printed


def test_a_damaged_workbook_is_refused_alone_and_in_the_users_words(tmp_path):
    (tmp_path / "a.edf").touch()
    write_study(tmp_path, [Row(subject="1", condition="rest", file="a.edf")], ratings="r.xlsx")
    with zipfile.ZipFile(tmp_path / "r.xlsx", "w") as workbook:
        workbook.writestr("content.xml", "")
    code, printed = stillwave("check", tmp_path)
    assert code == 1
    _, problem = printed.splitlines()
    assert problem.startswith("  - r.xlsx: it cannot be read as an Excel workbook: it is damaged")
