"""Test one participant's residuals for stationarity at each window length."""

from pathlib import Path
from typing import Any

from stillwave.methods.dynamics.analysis.fitting import band_limited
from stillwave.methods.dynamics.analysis.sweep import write_sweep
from stillwave.methods.dynamics.declaration import FitSettings
from stillwave.recording.clean_eeg import load_clean_eeg
from stillwave.results.job import run_step
from stillwave.results.step import Step

snakemake: Any


def work(step: Step) -> None:
    eeg = load_clean_eeg(Path(snakemake.input.cleaning).parent)
    settings = FitSettings(**snakemake.params.settings)
    write_sweep(step.folder, band_limited(eeg, settings), settings)


run_step(snakemake, work)
