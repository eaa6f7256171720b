"""Measure one participant's complexity."""

from typing import Any

from stillwave.methods.complexity.analysis import analyse
from stillwave.methods.complexity.declaration import ComplexitySettings
from stillwave.recording.subject import load_subject
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    settings = ComplexitySettings(**snakemake.params.settings)
    analyse(load_subject(snakemake), settings, step)


run_step(snakemake, work)
