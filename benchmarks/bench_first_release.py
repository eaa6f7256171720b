"""The demo, one participant at full size, and `sham`, against the first release's code."""

import subprocess
import sys
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from shutil import unpack_archive
from tempfile import TemporaryDirectory

from benchmarks.measuring import Result
from benchmarks.studies import (
    EEGMAT,
    ROOT,
    eegmat_lines,
    gigabytes_in,
    meditator,
    workflow_cost,
    write_study,
)

COMMIT = "f04c4db"


def faster(work: str, then: float, now: float, target: float) -> Result:
    detail = f"{now:.1f} s against {then:.1f} s"
    return Result(f"{work}, against {COMMIT}", then / now, "×", target, detail=detail)


def demo(folder: Path, first: Path) -> Iterator[Result]:
    seconds = []
    for name, workflow in (("then", first), ("now", ROOT)):
        (folder / name).mkdir()
        (folder / name / "config.yaml").write_text("recordings: simulated")
        seconds.append(workflow_cost(folder / name, workflow=workflow).seconds)
    yield faster("The demo", seconds[0], seconds[1], 2)


def full_size(folder: Path, first: Path) -> Iterator[Result]:
    meditator("biosemi64", 1024, 2400).write(file := folder / "eeg.bdf")
    lines: list[tuple[object, ...]] = [(1, "rest", file, 0, 600), (1, "sitting", file, 600, 2400)]
    then = workflow_cost(write_study(folder / "then", lines), workflow=first)
    now = workflow_cost(write_study(folder / "now", lines))
    yield faster("One participant, 40 min of 64 channels at 1024 Hz", then.seconds, now.seconds, 2)
    detail = f"all processes together; {then.gigabytes:.1f} GB then"
    yield Result("The same: peak memory", now.gigabytes, "GB", 4, True, detail)
    before, after = (gigabytes_in(folder / name / "results") for name in ("then", "now"))
    detail = f"{after:.2f} GB against {before:.2f} GB"
    yield Result("The same: disk", after / before, "×", 0.5, True, detail)


def logged_seconds(log: Path) -> float:
    lines = log.read_text(encoding="utf-8").splitlines()
    first, last = (datetime.fromisoformat(line[:23]) for line in (lines[0], lines[-1]))
    return (last - first).total_seconds()


def sham(folder: Path, first: Path) -> Iterator[Result]:
    if not EEGMAT.is_dir():
        print("Skipped: the benchmark of `sham` needs STILLWAVE_REAL_DATA.", file=sys.stderr)
        return
    methods, whole, job = ["spectra", "dynamics"], {}, {}
    for name, workflow in (("then", first), ("now", ROOT)):
        study = write_study(folder / name, eegmat_lines(18), methods=methods)
        workflow_cost(study, "results/features.tsv", workflow=workflow)
        for method in methods:
            target = f"results/sham/{method}.tsv"
            whole[name, method] = workflow_cost(study, target, workflow=workflow).seconds
            job[name, method] = logged_seconds(study / f"logs/draw_sham_{method}.log")
    for method in methods:
        for seconds, work in ((whole, "18 participants of eegmat"), (job, "without starting up")):
            then, now = seconds["then", method], seconds["now", method]
            yield faster(f"`sham` for {method}, {work}", then, now, 10)


def measure() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        archive, first = Path(name, "first.tar"), Path(name, "first")
        subprocess.run(["git", "archive", "--output", archive, COMMIT], cwd=ROOT, check=True)
        unpack_archive(archive, first)
        for comparison in (demo, full_size, sham):
            with TemporaryDirectory() as folder:
                yield from comparison(Path(folder), first)
