"""Measure one participant's sensor spectra."""

from typing import Any

from stillwave.methods.spectra.analysis import analyse
from stillwave.methods.spectra.declaration import SpectraSettings
from stillwave.recording.subject import load_subject
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    settings = SpectraSettings(**snakemake.params.settings)
    analyse(load_subject(snakemake), settings, step)


run_step(snakemake, work)
