"""Find one participant's alpha maps and microstates."""

from typing import Any

from stillwave.methods.microstates.analysis import analyse
from stillwave.methods.microstates.declaration import MicrostatesSettings
from stillwave.recording.subject import load_subject
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    settings = MicrostatesSettings(**snakemake.params.settings)
    analyse(load_subject(snakemake), settings, step)


run_step(snakemake, work)
