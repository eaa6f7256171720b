"""The participants' scores, by themselves and as their change."""

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.group.design import Design

SCORES = "scores"  # Their `method`.
BEFORE, AFTER = "before", "after"


def score_values(design: Design, name: str) -> FloatArray:
    """For each participant: the score itself, or its change."""
    given = [design.scores[name].get(subject, {}) for subject in design.subjects]
    return np.array(
        [
            score.get("value", score.get(AFTER, np.nan) - score.get(BEFORE, np.nan))
            for score in given
        ]
    )


def score_table(design: Design) -> pd.DataFrame:
    """`subject`, `score`, `before`, `after`, and `value`: the score itself, or its change."""
    rows = [
        {"subject": subject, "score": name, **by_subject.get(subject, {}), "value": value}
        for name, by_subject in design.scores.items()
        for subject, value in zip(design.subjects, score_values(design, name), strict=True)
    ]
    table = pd.DataFrame(rows, columns=["subject", "score", BEFORE, AFTER, "value"])
    return table.astype(dict.fromkeys([BEFORE, AFTER, "value"], float))


def score_design(design: Design) -> Design:
    """The design of a score that was given twice."""
    twice = {"conditions": [BEFORE, AFTER], "contrasts": [(AFTER, BEFORE)], "sessions": []}
    return design.model_copy(update=twice)
