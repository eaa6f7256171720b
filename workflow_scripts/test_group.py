"""Gather the features and run the group tests."""

from typing import Any

from stillwave.group.design import Design
from stillwave.group.segments import Segmenting
from stillwave.group.stage import write_group_tables
from stillwave.methods import declared, measure_of
from stillwave.results.job import job
from stillwave.results.status import results_folder
from stillwave.study.ratings import Rating
from stillwave.study.settings.statistics import SegmentSettings

snakemake: Any

with job(snakemake):
    params = snakemake.params
    results = results_folder(snakemake.input.statuses)
    segmenting = Segmenting(
        SegmentSettings(**params.segments),
        [Rating(**rating) for rating in params.ratings],
        {method: measure_of(method, block) for method, block in params.settings.items()},
    )
    bands = {
        method: declared(method).settings(**block).feature_bands()
        for method, block in params.settings.items()
    }
    write_group_tables(
        results, Design(**params.design, bands=bands), segmenting, strict=params.strict
    )
