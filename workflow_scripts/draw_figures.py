"""Draw one paper's numbered figures and tables."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from stillwave.drawing.view import View
from stillwave.group.design import Design
from stillwave.methods import part_of
from stillwave.report.results import method_results
from stillwave.report.study.numbered_files import write_numbered
from stillwave.results.job import job

snakemake: Any

with job(snakemake):
    params = snakemake.params
    folder = Path(snakemake.input.tests).parent
    design = Design(**params.design)
    results = method_results(folder, params.method, params.settings, design)
    results = replace(results, chosen_example=params.figures["subject"])
    paper = part_of(params.method, "paper")
    items = paper.numbered_items(results, View(design.conditions, design.contrasts))
    write_numbered(Path(snakemake.output.index), items, simulated=design.simulated)
