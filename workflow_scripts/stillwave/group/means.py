"""The values that a test compares, and their means where its row of `tests.tsv` has none."""

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.group.cells import Cells, compared, two_sides
from stillwave.group.design import Comparison, Design
from stillwave.group.models.anova import CONDITION, GROUP, SESSION


def side_values(cells: Cells, comparison: Comparison, design: Design) -> dict[str, FloatArray]:
    """By name: each unit's value in each condition or session compared. A baseline comes first."""
    if comparison.factors:
        return _marginal_values(cells, comparison.factors, design)
    sides = two_sides(comparison)[::-1]
    if comparison.is_between_sessions:
        return {side.session.name: compared(cells, side) for side in sides if side.session}
    return {side.condition.name: compared(cells, side) for side in sides}


def _marginal_values(
    cells: Cells, factors: tuple[str, ...], design: Design
) -> dict[str, FloatArray]:
    """For each level of a term's conditions and sessions, the mean of the cells that a unit has.

    A term with neither has one level, whose name is empty.
    """
    by_level: dict[str, list[FloatArray]] = {}
    for (session, condition), values in cells.items():
        names = {CONDITION: condition, SESSION: session}
        level = ", ".join(name for factor, name in names.items() if factor in factors)
        by_level.setdefault(level, []).append(values)
    return {level: pd.DataFrame(rows).mean().to_numpy() for level, rows in by_level.items()}


def level_means(
    cells: Cells, comparison: Comparison, design: Design, included: list[str]
) -> dict[str, float]:
    """Behind an F test: the mean of each group, or of each level of a model's term.

    There are none for a term with a participants' column, such as age.
    """
    if not set(comparison.factors) <= {GROUP, CONDITION, SESSION}:
        return {}
    if comparison.factors:
        values = side_values(cells, comparison, design)
    else:
        values = {"": compared(cells, comparison)}
    table = pd.DataFrame(values, index=design.units).loc[included]
    by_group = GROUP in comparison.factors or not comparison.factors
    groups = [design.groups[unit] if by_group else "" for unit in included]
    return {
        ", ".join(filter(None, (group, level))): mean
        for group, means in table.groupby(np.array(groups)).mean().iterrows()
        for level, mean in means.dropna().items()
    }
