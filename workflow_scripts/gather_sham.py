"""Put every method's check for bias from unequal durations in one table."""

from pathlib import Path
from typing import Any

from stillwave.group.sham import SHAM_COLUMNS
from stillwave.results.job import job
from stillwave.results.tables import read_table, write_table

snakemake: Any

with job(snakemake):
    rows = [
        row for path in snakemake.input.tables for row in read_table(Path(path)).to_dict("records")
    ]
    write_table(
        Path(snakemake.output.table), rows, SHAM_COLUMNS, simulated=snakemake.params.simulated
    )
