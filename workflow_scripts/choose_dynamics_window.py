"""Choose one window length for the whole study."""

from pathlib import Path
from typing import Any

from stillwave.methods.dynamics.analysis.choice import choose_window, saved_sweeps
from stillwave.results.job import job

snakemake: Any

with job(snakemake):
    sweeps = saved_sweeps(map(Path, snakemake.input.sweeps))
    choose_window(sweeps, snakemake.params.tolerance).save(Path(snakemake.output.choice))
