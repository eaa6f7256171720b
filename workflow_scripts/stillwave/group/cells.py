"""One value for each unit and design cell. A design cell is a condition in a session."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.group.design import ALL, Comparison, Design, Term

# By (session, condition): a value for each of the design's units, or NaN.
Cells = Mapping[tuple[str, str], FloatArray]


def by_cell(features: pd.DataFrame, design: Design) -> dict[str, pd.DataFrame]:
    """For each of one method's features: units by (session, condition), NaN where missing."""
    empty = no_values(design)
    long = pd.DataFrame(
        {
            "unit": features[design.unit],
            "session": features["session"] if design.sessions else ALL,
            **{name: features[name] for name in ("condition", "feature", "value")},
        }
    )
    return {
        str(feature): rows.pivot(index="unit", columns=["session", "condition"], values="value")
        .reindex(index=empty.index, columns=empty.columns)
        .replace([np.inf, -np.inf], np.nan)
        for feature, rows in long.groupby("feature")
    }


def no_values(design: Design) -> pd.DataFrame:
    cells = pd.MultiIndex.from_product([design.sessions or [ALL], design.conditions])
    return pd.DataFrame(np.nan, index=design.units, columns=cells)


def as_cells(table: pd.DataFrame) -> Cells:
    return dict(zip(table.columns, table.to_numpy(float).T, strict=True))


def weights(comparison: Comparison) -> dict[tuple[str, str], int]:
    """The contrast weight of each design cell: +1 or −1."""
    return {
        (session, condition): session_sign * condition_sign
        for session, session_sign in _signs(comparison.session or Term(ALL))
        for condition, condition_sign in _signs(comparison.condition)
    }


def compared(cells: Cells, comparison: Comparison) -> FloatArray:
    """Each unit's value, which is NaN unless it has every design cell of the comparison."""
    return np.sum([sign * cells[cell] for cell, sign in weights(comparison).items()], axis=0)


def subtracted(comparison: Comparison) -> Term:
    """What the last subtraction is between: two groups, else two sessions, else two conditions."""
    if comparison.groups and comparison.is_between_groups:
        return comparison.groups
    if comparison.session and comparison.is_between_sessions:
        return comparison.session
    return comparison.condition


def two_sides(comparison: Comparison) -> list[Comparison]:
    """What a change subtracts: the sessions if it has two, or else the conditions."""
    if comparison.session and comparison.is_between_sessions:
        return [comparison._replace(session=Term(name)) for name, _ in _signs(comparison.session)]
    return [comparison._replace(condition=Term(name)) for name, _ in _signs(comparison.condition)]


def _signs(term: Term) -> list[tuple[str, int]]:
    return [(name, sign) for name, sign in zip(term, (1, -1), strict=True) if name is not None]
