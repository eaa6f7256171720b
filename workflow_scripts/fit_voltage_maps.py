"""Fit the maps of the voltage microstates to all participants."""

from pathlib import Path
from typing import Any

from stillwave.methods.voltage_microstates.analysis.group import fit_group_maps
from stillwave.methods.voltage_microstates.declaration import VoltageMicrostatesSettings
from stillwave.results.job import job
from stillwave.results.status import Status
from stillwave.results.step import derive_seed

snakemake: Any

with job(snakemake):
    folders = [path.parent for path in map(Path, snakemake.input.peaks) if Status.load(path).ok]
    settings = VoltageMicrostatesSettings(**snakemake.params.settings)
    seed = derive_seed(snakemake.params.seed, "voltage_microstates")
    fit_group_maps(folders, settings, seed, Path(snakemake.output.maps))
