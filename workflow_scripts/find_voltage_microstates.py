"""Find one participant's voltage microstates."""

from typing import Any

from stillwave.methods.voltage_microstates.analysis import analyse
from stillwave.methods.voltage_microstates.declaration import VoltageMicrostatesSettings
from stillwave.recording.subject import load_subject
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    settings = VoltageMicrostatesSettings(**snakemake.params.settings)
    analyse(load_subject(snakemake), settings, step)


run_step(snakemake, work)
