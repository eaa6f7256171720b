"""Installed with pip, from what git has committed."""

import shutil
import sys

import pytest

from deploying import LOCKED, install, new_study, run
from stillwave.methods import NAMES
from stillwave.results.tables import read_table
from support import ROOT

pytestmark = [pytest.mark.deployment, pytest.mark.snakemake]


def test_from_a_wheel_and_again_from_git_which_reruns_nothing(tmp_path, same_as_local):
    clone, study = tmp_path / "clone", new_study(tmp_path / "study")
    run("git", "clone", ROOT, clone)
    run(sys.executable, "-m", "uv", "build", "--wheel", "--out-dir", tmp_path, clone)
    from_wheel = install(tmp_path / "wheel", *tmp_path.glob("*.whl"), *LOCKED)
    from_git = install(tmp_path / "git", f"git+file://{clone}", *LOCKED)
    shutil.rmtree(clone)
    printed = run(from_wheel / "stillwave", "demo", study, cwd=tmp_path)
    assert "Cleaning: 1 of 1 participants" in printed
    same_as_local(study)

    shutil.rmtree(tmp_path / "wheel")
    written = {path: path.stat().st_mtime_ns for path in (study / "results").rglob("*.*")}
    run(from_git / "stillwave", "run", study, cwd=tmp_path)
    assert {path: path.stat().st_mtime_ns for path in written} == written
    (study / "results/sub-sim01/clean/ses-1_clean_raw.fif").unlink()
    run(from_git / "stillwave", "run", study, "results/features.tsv", cwd=tmp_path)
    same_as_local(study)


def test_with_the_lowest_versions_that_we_allow(tmp_path):
    methods = ("complexity", "connectivity", "voltage-microstates")
    project = f"{ROOT}[{','.join(methods)}]"
    lowest = tmp_path / "lowest.txt"
    options = ("--resolution", "lowest-direct", "--output-file", lowest)
    extras = [f"--extra={name}" for name in methods]
    run(sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", *extras, *options, cwd=ROOT)
    assert "numpy==2.2.0" in lowest.read_text()
    tools = ("pytest", "hypothesis", "eeglabio", "mne-bids", "pybv")
    programs = install(tmp_path / "lowest", project, *tools, "--constraints", lowest)
    study = new_study(tmp_path / "study", f"methods: {list(NAMES)}")
    run(programs / "stillwave", "run", study, "all", "sham", "figures")
    assert set(read_table(study / "results/status.tsv")["status"]) == {"ok"}
    quick = ("tests/signals", "tests/recording/formats", "tests/results/test_tables.py")
    run(programs / "pytest", "-q", "--disable-warnings", "-p", "no:cacheprovider", *quick, cwd=ROOT)
