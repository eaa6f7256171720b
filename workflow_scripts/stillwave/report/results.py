"""Read the study's tables for one method's figures and text."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from stillwave.drawing.view import MethodResults
from stillwave.group.design import Design
from stillwave.group.gather import finished_folders
from stillwave.group.scores import score_table
from stillwave.methods import declared
from stillwave.results.tables import read_table


def method_results(
    folder: Path, method: str, settings: Mapping[str, Any], design: Design
) -> MethodResults:
    """With the sessions pooled, as the methods' own figures have them."""
    pooled = folder / "pooled" if design.sessions else folder
    tables = [read_table(pooled / f"{name}.tsv") for name in ("features", "tests")]
    tables += [read_table(folder / f"{name}.tsv") for name in ("maps", "time_courses")]
    features, tests, maps, courses = (table[table["method"] == method] for table in tables)
    return MethodResults(
        folders=finished_folders(folder, method, design.subjects),
        groups=design.groups,
        features=features,
        tests=tests,
        maps=maps,
        time_courses=courses,
        all_features=tables[0],
        scores=score_table(design),
        settings=declared(method).settings(**settings),
    )
