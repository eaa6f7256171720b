"""Read, filter and flag one participant's recordings."""

from typing import Any

from stillwave.cleaning.flagging.subject import prepare_subject, within_reach
from stillwave.results.job import run_step
from stillwave.results.step import Step
from stillwave.study.recordings import Row
from stillwave.study.settings.cleaning import PrepareSettings
from stillwave.study.settings.reading import ReadingSettings

snakemake: Any


def work(step: Step) -> None:
    params = snakemake.params
    rows = [Row(**row) for row in params.rows]
    settings, reading = PrepareSettings(**params.settings), ReadingSettings(**params.reading)
    with within_reach(rows):
        prepare_subject(rows, settings, reading, step, separately=params.separately)


run_step(snakemake, work)
