"""Run Fourier-ICA on one participant."""

from typing import Any

from stillwave.methods.fourier_ica.analysis import analyse
from stillwave.methods.fourier_ica.declaration import FourierIcaSettings
from stillwave.recording.subject import load_subject
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    settings = FourierIcaSettings(**snakemake.params.settings)
    analyse(load_subject(snakemake), settings, step)


run_step(snakemake, work)
