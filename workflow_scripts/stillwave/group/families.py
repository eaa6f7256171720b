"""Which rows of `tests.tsv` are corrected together."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import stats

from stillwave.arrays import FloatArray
from stillwave.group.rows import TEST_COLUMNS, Row
from stillwave.group.scores import SCORES
from stillwave.results.quality import METHOD as QUALITY
from stillwave.results.quality import OF_SESSION

MAIN, SECONDARY, SENSITIVITY = "main", "secondary", "sensitivity"
PLACE = ["contrast", "session", "groups", "method", "feature"]


def corrected(rows: Iterable[Row]) -> pd.DataFrame:
    """The table, with `p_adjusted`."""
    tests = pd.DataFrame(list(rows), columns=list(TEST_COLUMNS))
    numbers = {name: float for name, column in TEST_COLUMNS.items() if column.kind is float}
    tests = tests.astype(numbers | {"main": bool})
    adjusted = pd.Series(np.nan, index=tests.index)
    tested = tests[tests["p"].notna()]
    test = tested["test"].mask(tested["family"].isin([MAIN, SECONDARY]), "any")
    for (_, role, _, _), family in tested.groupby(["family", "role", test, _is_separate(tested)]):
        correct = _holm if role == "primary" else stats.false_discovery_control
        adjusted[family.index] = correct(family["p"].to_numpy())
    return tests.assign(p_adjusted=adjusted)


def _holm(p: FloatArray) -> FloatArray:
    """That of statsmodels collects garbage on every call, which takes longer than the tests."""
    order, adjusted = np.argsort(p), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1)


def _is_separate(tests: pd.DataFrame) -> pd.Series:
    """Scores, counts of components and channels, and sensitivity analyses of the main rows."""
    places = pd.MultiIndex.from_frame(tests[PLACE])
    beside_main = (tests["family"] == SENSITIVITY) & places.isin(places[tests["main"]])
    counts = (tests["method"] == QUALITY) & tests["feature"].isin(OF_SESSION)
    return beside_main | counts | (tests["method"] == SCORES)
