"""One value for each subject and cell, a cell being a condition in a session."""

import numpy as np
import pandas as pd

from stillwave.group.design import ALL, Comparison, Design, Term


def by_cell(features: pd.DataFrame, design: Design) -> dict[str, pd.DataFrame]:
    """For each of one method's features: subjects by (session, condition), NaN where missing."""
    empty = no_values(design)
    if "session" not in features:
        features = features.assign(session=ALL)
    return {
        str(feature): rows.pivot(index="subject", columns=["session", "condition"], values="value")
        .reindex(index=empty.index, columns=empty.columns)
        .replace([np.inf, -np.inf], np.nan)
        for feature, rows in features.groupby("feature")
    }


def no_values(design: Design) -> pd.DataFrame:
    cells = pd.MultiIndex.from_product([design.sessions or [ALL], design.conditions])
    return pd.DataFrame(np.nan, index=design.subjects, columns=cells)


def weights(comparison: Comparison) -> dict[tuple[str, str], int]:
    """By cell: +1 or −1."""
    return {
        (session, condition): one * other
        for session, one in _signs(comparison.session)
        for condition, other in _signs(comparison.condition)
    }


def compared(table: pd.DataFrame, comparison: Comparison) -> pd.Series:
    """Each subject's value, which is NaN unless they have every cell that it needs."""
    signs = weights(comparison)
    cells = table.to_numpy()[:, [table.columns.get_loc(cell) for cell in signs]]
    return pd.Series((cells * list(signs.values())).sum(axis=1), table.index)


def _signs(term: Term) -> list[tuple[str, int]]:
    return [(name, sign) for name, sign in zip(term, (1, -1), strict=True) if name is not None]
