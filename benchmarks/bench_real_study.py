"""On six real participants of eegmat: the workflow's overhead."""

import multiprocessing
import os
import re
import runpy
import sys
import time
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Result
from benchmarks.studies import CORES, EEGMAT, eegmat_lines, snakemake_seconds, write_study


def replay(scripts: list[Path]) -> None:
    """Do these jobs' work in this process, whose imports are paid once."""
    for script in scripts:
        sys.argv = [str(script)]
        runpy.run_path(str(script), run_name="__main__")


def stages(study: Path) -> Iterator[list[list[Path]]]:
    """The scripts that Snakemake wrote, as stages of chains that may run side by side."""
    scripts = sorted(
        study.glob(".snakemake/scripts/*.py"), key=lambda script: script.stat().st_mtime
    )
    owners = {script: re.findall(r"logs/(sub-\d+|)", script.read_text())[0] for script in scripts}
    pages = [script for script in scripts if script.name.endswith(".write_subject_page.py")]
    last = [script for script in scripts if not owners[script]]
    for stage in ([script for script in scripts if script not in pages + last], pages):
        subjects = sorted({owners[script] for script in stage})
        yield [[script for script in stage if owners[script] == subject] for subject in subjects]
    yield [last]


def library_seconds(study: Path) -> float:
    for path in (study / "results").rglob("*.*"):
        path.unlink()
    os.environ["MNE_USE_NUMBA"] = "false"  # As in the workflow's jobs.
    started = time.perf_counter()
    with chdir(study), multiprocessing.get_context("spawn").Pool(CORES) as pool:
        for chains in stages(study):
            pool.map(replay, chains, chunksize=1)
    return time.perf_counter() - started


def measure() -> Iterator[Result]:
    if not EEGMAT.is_dir():
        print("Skipped: the benchmarks on eegmat need STILLWAVE_REAL_DATA.", file=sys.stderr)
        return
    with TemporaryDirectory() as name:
        study = write_study(Path(name), eegmat_lines(6))
        whole = snakemake_seconds(study, "--skip-script-cleanup")
        direct = library_seconds(study)
    detail = f"{whole:.0f} s against {direct:.0f} s"
    work = "Six participants of eegmat to the report, against the library in one process per core"
    yield Result(work, whole / direct, "×", 1.25, True, detail)
