"""Fit and test one participant's dynamic modes."""

from typing import Any

from stillwave.methods.dynamics.analysis import analyse
from stillwave.methods.dynamics.declaration import DynamicsSettings
from stillwave.recording.subject import load_subject
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    settings = DynamicsSettings(**snakemake.params.settings)
    analyse(load_subject(snakemake), settings, step)


run_step(snakemake, work)
