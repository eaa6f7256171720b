"""Run complex spectral-domain ICA on one participant."""

from typing import Any

from stillwave.methods.complex_ica.analysis import analyse
from stillwave.methods.complex_ica.declaration import ComplexIcaSettings
from stillwave.recording.subject import load_subject
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    settings = ComplexIcaSettings(**snakemake.params.settings)
    analyse(load_subject(snakemake), settings, step)


run_step(snakemake, work)
