"""Apply the flags and the artifact ICA to one subject."""

from pathlib import Path
from typing import Any

from stillwave.cleaning.apply import clean_subject
from stillwave.results.step import Step, run_step
from stillwave.study.settings import ApplySettings

snakemake: Any


def work(step: Step) -> None:
    prepared, fitted = Path(snakemake.input.prepared).parent, Path(snakemake.input.fitted).parent
    clean_subject(prepared, fitted, ApplySettings(**snakemake.params.settings), step)


run_step(snakemake, work)
