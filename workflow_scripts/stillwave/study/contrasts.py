"""Which conditions are compared."""

import math
from collections.abc import Collection, Sequence
from itertools import combinations, product
from typing import Literal

from stillwave.errors import StudyError, suggestion

Contrast = tuple[str, str]
MAX_DRAWN = 10
MANY = 50
MAX_CONTRASTS = 5000
FEWER = "Name the pairs that you need, as in `contrasts: [[meditation, rest]]`."


def resolve_contrasts(
    asked: Literal["auto"] | Sequence[Contrast], conditions: Collection[str]
) -> list[Contrast]:
    """The pairs to test, first minus second."""
    names = sorted(conditions)
    if asked == "auto":
        baselines = [name for name in names if name.casefold().startswith(("rest", "baseline"))]
        others = sorted(set(names) - set(baselines))
        if baselines and others:
            _require_few(len(others) * len(baselines), len(names))
            return list(product(others, baselines))
        _require_few(math.comb(len(names), 2), len(names))
        return list(combinations(names, 2))
    _require_few(len(set(asked)), len(names))
    problems = [
        f'config: contrasts names "{name}", which is not a condition of the recordings.'
        + (suggestion(name, names) or f" They have: {', '.join(names)}.")
        for name in dict.fromkeys(name for pair in asked for name in pair)
        if name not in names
    ] + [
        f'config: contrasts compares "{first}" with itself. Name two different conditions.'
        for first, second in asked
        if first == second
    ]
    if problems:
        raise StudyError(*problems)
    return list(dict.fromkeys(asked))


def _require_few(contrasts: int, conditions: int) -> None:
    if contrasts > MAX_CONTRASTS:
        raise StudyError(
            f"config: contrasts makes {contrasts} pairs of {conditions} conditions. At most "
            f"{MAX_CONTRASTS} can be tested. Check the column `condition`. {FEWER}"
        )


def contrast_name(contrast: Sequence[str]) -> str:
    return " - ".join(contrast)
