"""Take one participant's maps at peaks of global field power."""

from pathlib import Path
from typing import Any

from stillwave.methods.voltage_microstates.analysis.peaks import save_peaks
from stillwave.methods.voltage_microstates.declaration import VoltageMicrostatesSettings
from stillwave.recording.clean_eeg import load_clean_eeg
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    eeg = load_clean_eeg(Path(snakemake.input.cleaning).parent)
    save_peaks(eeg, VoltageMicrostatesSettings(**snakemake.params.settings), step)


run_step(snakemake, work)
