"""Each participant's (or session's) slopes: on the ratings, and over the time in a condition."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stillwave.group.design import ALL, Design
from stillwave.group.feature import Slopes
from stillwave.group.regression import own_slope
from stillwave.group.segments import COURSE, RATING

TIME = "time"  # No rating can have this name.


def own_slopes(segments: pd.DataFrame, design: Design) -> dict[tuple[str, str], dict[str, Slopes]]:
    """By method and feature, and then by predictor."""
    slopes: dict[tuple[str, str], dict[str, Slopes]] = {}
    for predictor, method, cell, rows in _parts(segments, design):
        by_unit = dict(iter(rows.groupby(design.unit)))
        table = pd.DataFrame({unit: _slopes(part, predictor) for unit, part in by_unit.items()})
        steady = [unit for unit, part in by_unit.items() if _is_steady(part, predictor)]
        for feature, values in table.reindex(columns=design.units).iterrows():
            of_feature = slopes.setdefault((method, feature), {})
            earlier = of_feature.get(predictor, Slopes({}, {}))
            of_feature[predictor] = Slopes(
                {**earlier.cells, cell: values.to_numpy(float)}, {**earlier.steady, cell: steady}
            )
    return slopes


def _parts(
    segments: pd.DataFrame, design: Design
) -> Iterator[tuple[str, str, tuple[str, str], pd.DataFrame]]:
    """Each predictor, method and design cell that has any values, with its rows."""
    for kind, predictors in ((RATING, design.ratings), (COURSE, [TIME])):
        of_kind = segments[segments["kind"] == kind]
        sessions = of_kind["session"] if design.sessions else pd.Series(ALL, of_kind.index)
        for (method, session, condition), rows in of_kind.groupby(
            ["method", sessions, "condition"]
        ):
            for predictor in predictors:
                if predictor == TIME or rows[predictor].notna().any():
                    yield predictor, method, (session, condition), rows


def _slopes(rows: pd.DataFrame, predictor: str) -> pd.Series:
    """By feature. Each session has its own intercept, and a rating is also adjusted for time."""
    values = rows.pivot(index="segment", columns="feature", values="value")
    segments = rows.drop_duplicates("segment").set_index("segment").loc[values.index]
    intercepts = pd.get_dummies(segments["session"]).to_numpy(float)
    minutes = segments["elapsed"].to_numpy(float) / 60
    if predictor == TIME:
        slopes = [own_slope(column, minutes, intercepts) for column in values.to_numpy().T]
    else:
        ratings = segments[predictor].to_numpy(float)
        slopes = [own_slope(column, ratings, intercepts, minutes) for column in values.to_numpy().T]
    return pd.Series(np.array(slopes), values.columns)


def _is_steady(rows: pd.DataFrame, predictor: str) -> bool:
    if predictor == TIME:
        return False
    ratings = rows.drop_duplicates("segment")[predictor]
    return bool(ratings.nunique() == 1 < ratings.count())
