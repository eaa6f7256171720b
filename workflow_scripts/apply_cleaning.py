"""Apply the flags and the artifact ICA to one subject."""

from pathlib import Path
from typing import Any

from stillwave.cleaning.apply import clean_subject
from stillwave.results.step import Step, run_step
from stillwave.study.settings import ApplySettings

snakemake: Any


def work(step: Step) -> None:
    prepared, fitted = Path(snakemake.input.prepared).parent, Path(snakemake.input.fitted).parent
    settings = ApplySettings(**snakemake.params.settings)
    clean_subject(prepared, fitted, settings, step, apart=snakemake.params.apart)


run_step(snakemake, work)
