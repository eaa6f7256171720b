"""Measure one participant's connectivity."""

from typing import Any

from stillwave.methods.connectivity.analysis import analyse
from stillwave.methods.connectivity.declaration import ConnectivitySettings
from stillwave.recording.subject import load_subject
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    settings = ConnectivitySettings(**snakemake.params.settings)
    analyse(load_subject(snakemake), settings, step)


run_step(snakemake, work)
