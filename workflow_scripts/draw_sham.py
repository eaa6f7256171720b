"""Check one method's tests for a bias from unequal durations."""

from pathlib import Path
from typing import Any

from stillwave.group.design import Design
from stillwave.group.sham import SHAM_COLUMNS, sham_rows
from stillwave.methods import measure_of
from stillwave.results.features import WindowValues
from stillwave.results.job import job
from stillwave.results.status import Status
from stillwave.results.step import derive_seed
from stillwave.results.tables import write_table

snakemake: Any

with job(snakemake):
    method, params = snakemake.wildcards.method, snakemake.params
    design = Design(**params.design)
    statuses = map(Path, snakemake.input.statuses)
    subjects = [WindowValues.load(path.parent) for path in statuses if Status.load(path).ok]
    measure = measure_of(method, params.settings, design.checked(method))
    rows = []
    for contrast in design.contrasts:
        seed = derive_seed(design.seed, method, *contrast)
        rates = sham_rows(subjects, measure, design.checked(method), contrast, params.draws, seed)
        rows += [row | {"method": method} for row in rates]
    write_table(Path(snakemake.output.table), rows, SHAM_COLUMNS, simulated=design.simulated)
