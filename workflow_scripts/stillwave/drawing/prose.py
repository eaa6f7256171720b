"""Settings and counts as a methods section words them."""

import re
from collections.abc import Iterable, Sequence

import numpy as np


def hertz(band: Sequence[float]) -> str:
    return f"{band[0]:g}–{band[1]:g} Hz"


def percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def listing(items: Iterable[object], conjunction: str = "and") -> str:
    words = [str(item) for item in items]
    return (
        f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)
    )


def typical(values: Iterable[float]) -> str:
    """The median over subjects with the range, or the one value that all have."""
    low, middle, high = np.quantile(list(values), [0, 0.5, 1]).round(1)
    return f"{low:g}" if low == high else f"a median of {middle:g} (range {low:g}–{high:g})"


def quoted(name: str) -> str:
    """A user's text, which Markdown must not interpret."""
    return "“" + re.sub(r"([\\`*_{}\[\]<>$|&~#!])", r"\\\1", name) + "”"
