"""Fit one participant's artifact ICA."""

from pathlib import Path
from typing import Any

from stillwave.cleaning.ica.subject import fit_subject
from stillwave.results.job import run_step
from stillwave.results.step import Step
from stillwave.study.settings.cleaning import IcaSettings

snakemake: Any


def work(step: Step) -> None:
    prepared = Path(snakemake.input.prepared).parent
    fit_subject(prepared, IcaSettings(**snakemake.params.settings), step)


run_step(snakemake, work)
