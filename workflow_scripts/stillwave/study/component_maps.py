"""How `review.tsv` says which component it means: by the name of its fit, and by its map."""

import cmath
import hashlib
from collections.abc import Iterable, Sequence
from urllib.parse import quote, unquote

PEAK = 1000  # A map is written in whole numbers up to this size.


def fit_name(mixing: Iterable[Iterable[complex]]) -> str:
    """A name that changes with (channels, components). No spreadsheet takes it for a number.

    Stored decisions hold these names, so the recipe must not change.
    """
    sizes = [abs(weight) for row in mixing for weight in row]
    largest = max([*sizes, 1e-30])
    coarse = bytes(round(size * 100 / largest) for size in sizes)
    return "fit-" + hashlib.sha256(coarse).hexdigest()[:8]


def map_text(channels: Sequence[str], weights: Sequence[complex]) -> str:
    """Such as `Fz:1000 Cz:-214+30j`, against the average, with no delimiter of any sheet."""
    mean = sum(weights) / len(weights)
    scale = PEAK / (max(abs(weight - mean) for weight in weights) or 1)
    entries = []
    for channel, weight in zip(channels, weights, strict=True):
        scaled = complex(weight - mean) * scale
        imaginary = f"{round(scaled.imag):+}j" if round(scaled.imag) else ""
        entries.append(f"{quote(channel, safe='')}:{round(scaled.real)}{imaginary}")
    return " ".join(entries)


def parse_map(text: str) -> dict[str, complex]:
    """Each electrode's weight, by its name in lower case. Raises `ValueError` if it is no map."""
    weights = {}
    for entry in text.split():
        channel, weight = entry.split(":")
        weights[unquote(channel).casefold()] = complex(weight)
    if not all(cmath.isfinite(w) and abs(w) < 2 * PEAK for w in weights.values()):
        raise ValueError("a weight is out of range")
    return weights
