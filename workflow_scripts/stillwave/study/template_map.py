"""A user's own template map."""

import math
from pathlib import Path

from stillwave.errors import StudyError
from stillwave.study.sheets import parse_number, read_sheet

BUILT_IN = "posterior_alpha"


def read_template(path: Path) -> dict[str, float]:
    """The weight of each listed electrode."""
    weights = {}
    problems = []
    for row in read_sheet(path, ["channel", "weight"]):
        weight = parse_number(row.cells.get("weight", ""))
        if "channel" not in row.cells or math.isnan(weight):
            problems.append(
                f"{row.place}: it needs an electrode's name and a number as its weight."
            )
        else:
            weights[row.cells["channel"]] = weight
    if not problems and not any(weights.values()):
        problems.append(f"{path}: no weight differs from 0. Give the map's strong electrodes one.")
    if problems:
        raise StudyError(*problems)
    return weights
