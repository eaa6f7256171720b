"""The group stage of many participants, and the report of many contrasts."""

import shutil
import time
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.measuring import Result
from benchmarks.studies import ROOT, meditator, snakemake_seconds, write_study
from stillwave.group.design import Design
from stillwave.group.segments import Segmenting
from stillwave.group.stage import write_group_tables
from stillwave.methods import measure_of
from stillwave.planning.plan import Plan
from stillwave.results.tables import read_table

SUBJECTS, SECONDS = 300, 360
QUICK = {"methods": ["spectra"], "clean": {"ica": {"algorithm": None}}}


def with_noise(path: Path, rng: np.random.Generator) -> None:
    """Copies of one participant would give tests that stop early, since nothing varies."""
    table = read_table(path)
    table["value"] += rng.normal(0, 0.1, len(table))
    table.to_csv(path, sep="\t", na_rep="n/a", index=False)


def group_stage_seconds(folder: Path) -> float:
    """Two groups with a covariate, from copies of three participants' results."""
    lines: list[tuple[object, ...]] = [
        (subject, condition, folder / f"{subject}.bdf", *span)
        for subject in range(3)
        for condition, span in (("rest", (0, 180)), ("meditation", (180, 360)))
    ]
    study, rng = write_study(folder / "many", lines, **QUICK), np.random.default_rng(0)
    snakemake_seconds(study, "results/tests.tsv")
    with chdir(study):
        plan, results = Plan(ROOT, {}), Path("results")
        subjects = [str(number) for number in range(SUBJECTS)]
        for number in range(3, SUBJECTS):
            copy = results / f"sub-{number}"
            shutil.copytree(
                results / f"sub-{number % 3}", copy, ignore=shutil.ignore_patterns("*.fif")
            )
            for name in ("spectra/features", "spectra/channel_features", "clean/quality"):
                with_noise(copy / f"{name}.tsv", rng)
        people: dict[str, Any] = {
            "subjects": subjects,
            "groups": {subject: "ab"[int(subject) % 2] for subject in subjects},
            "covariates": {"age": {subject: rng.uniform(20, 70) for subject in subjects}},
        }
        measures = {"spectra": measure_of("spectra", plan.config["spectra"])}
        segmenting = Segmenting(plan.study.settings.segments, [], measures)
        started = time.process_time()
        write_group_tables(results, Design(**plan.design(None) | people), segmenting, strict=True)
        return time.process_time() - started


def figures_of_twelve_conditions(folder: Path) -> int:
    lines: list[tuple[object, ...]] = [
        (subject, f"c{number}", folder / f"{subject}.bdf", 30 * number, 30 * number + 30)
        for subject in range(3)
        for number in range(12)
    ]
    study = write_study(folder / "twelve", lines, **QUICK)
    snakemake_seconds(study)
    return len(read_table(study / "results/report_figures/index.tsv"))


def measure() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        for subject in range(3):
            meditator("biosemi64", 128, SECONDS, subject).write(folder / f"{subject}.bdf")
        work = f"The group stage of {SUBJECTS} participants with `spectra`: processor time"
        detail = "64 channels, two groups and a covariate"
        yield Result(work, group_stage_seconds(folder), "s", 60, True, detail)
        work = "Figures in the report of 12 conditions"
        yield Result(
            work, figures_of_twelve_conditions(folder), "figures", 20, True, "66 contrasts"
        )
