"""Detect paroxysmal gamma waves in one participant."""

from typing import Any

from stillwave.methods.gamma_waves.analysis import analyse
from stillwave.methods.gamma_waves.declaration import GammaWavesSettings
from stillwave.recording.subject import load_subject
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    settings = GammaWavesSettings(**snakemake.params.settings)
    analyse(load_subject(snakemake, restore=settings.restore), settings, step)


run_step(snakemake, work)
