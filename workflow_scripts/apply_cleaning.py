"""Apply the flags and the artifact ICA to one participant."""

from pathlib import Path
from typing import Any

from stillwave.cleaning.applying.subject import clean_subject
from stillwave.cleaning.samples import delete_samples
from stillwave.results.job import run_step
from stillwave.results.step import Step
from stillwave.study.settings.cleaning import ApplySettings

snakemake: Any
prepared, fitted = Path(snakemake.input.prepared).parent, Path(snakemake.input.fitted).parent


def work(step: Step) -> None:
    settings = ApplySettings(**snakemake.params.settings)
    clean_subject(prepared, fitted, settings, step, separately=snakemake.params.separately)


run_step(snakemake, work)
delete_samples(prepared)
