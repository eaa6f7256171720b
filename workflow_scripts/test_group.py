"""Gather the features and run the group tests."""

from pathlib import Path
from typing import Any

from stillwave.group.design import Design
from stillwave.group.stage import write_group_tables
from stillwave.results.step import logged

snakemake: Any

with logged(snakemake):
    results = Path(snakemake.output.features).parent
    write_group_tables(results, Design(**snakemake.params.design), strict=snakemake.params.strict)
