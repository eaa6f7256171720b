"""Whether two sides of a comparison seem to have been filtered differently, by their PSDs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations, product

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.results.file_facts import FileFacts
from stillwave.signals.roll_off import EDGES, HIGH_EDGE, LOW_EDGE, Band, Edge

UNBALANCED = 0.5  # The proportion of two sides that must differ in a setup.
# Relative power must differ by a margin, plus `CHANCE_DB` divided by the number of participants.
# The margin between participants is smaller, as there the two distributions must also separate.
WITHIN_DB = 4
BETWEEN_DB = 2
CHANCE_DB = 6
# Sweat and muscle move the outermost bands most, so there the margin is wider.
UNSTEADY = (LOW_EDGE.bands[-1], *HIGH_EDGE.bands[-2:])
UNSTEADY_DB = 6
STOP_BAND_DB = -30  # Below this a band is lost, and how much further it falls does not matter.
LOOKALIKES = {
    LOW_EDGE: "a large difference in slow drift",
    HIGH_EDGE: "a large difference in muscle activity",
}
Sides = Mapping[str, Sequence[FileFacts]]


@dataclass(frozen=True)
class Shortfall:
    """In this `band`, `count` of `total` lie below the other side, by a median of `decibels`."""

    band: Band
    count: int
    total: int
    decibels: float


def filter_warnings(what: str, sides: Sides, *, paired: bool) -> Iterator[str]:
    """`what` is group, session or condition. `paired` sides are compared within participants."""
    compare = _within_participants if paired else _between_participants
    units = "participants" if paired else "files"
    for edge, (lower, higher) in product(EDGES, permutations(sides)):
        low = _relative_powers(sides[lower], edge)
        high = _relative_powers(sides[higher], edge)
        compared = (compare(low[band], high[band], band) for band in edge.bands)
        if shortfalls := [shortfall for shortfall in compared if shortfall]:
            largest = max(shortfalls, key=lambda shortfall: shortfall.count * shortfall.decibels)
            yield (
                f'The {edge.filter} filter seems to differ by {what} ("{lower}" has '
                f"{largest.decibels:.0f} dB less relative power at {_span([largest])} than "
                f'"{higher}", in {largest.count} of {largest.total} {units}). This is a '
                "possible confound: a difference in the results may come from the filter, and not "
                f"from the brain. The PSDs of the raw recordings differ at {_span(shortfalls)}, "
                f"which {LOOKALIKES[edge]} could also cause. Check how the files were recorded "
                "and exported."
            )


def _span(shortfalls: Sequence[Shortfall]) -> str:
    edges = [edge for shortfall in shortfalls for edge in shortfall.band]
    return f"{min(edges):g}–{max(edges):g} Hz"


def _relative_powers(files: Sequence[FileFacts], edge: Edge) -> dict[Band, pd.Series]:
    """For each band, the relative power in dB of the files that have it, indexed by participant."""
    measured = [file for file in files if file.roll_offs]
    subjects = [file.subject for file in measured]
    powers = {}
    for index, band in enumerate(edge.bands):
        values = pd.Series(
            [file.roll_offs[edge.filter][index] for file in measured], subjects, float
        )
        powers[band] = values.dropna().clip(lower=STOP_BAND_DB)
    return powers


def _margin(least: float, band: Band, participants: int) -> float:
    margin = least + CHANCE_DB / participants
    return margin + UNSTEADY_DB if band in UNSTEADY else margin


def _within_participants(lower: pd.Series, higher: pd.Series, band: Band) -> Shortfall | None:
    """Those who differ the other way count against it."""
    gaps = (higher.groupby(level=0).mean() - lower.groupby(level=0).mean()).dropna()
    if gaps.empty:
        return None
    margin = _margin(WITHIN_DB, band, len(gaps))
    wide = gaps[gaps > margin]
    if len(wide) - (gaps < -margin).sum() < UNBALANCED * len(gaps):
        return None
    return Shortfall(band, len(wide), len(gaps), float(wide.median()))


def _between_participants(lower: pd.Series, higher: pd.Series, band: Band) -> Shortfall | None:
    """Kolmogorov and Smirnov's one-sided distance, with the sides moved closer by the margin."""
    if lower.empty or higher.empty:
        return None
    margin = _margin(BETWEEN_DB, band, min(lower.index.nunique(), higher.index.nunique()))
    low, high = np.sort(lower), np.sort(higher)
    distances = _proportion_up_to(low, low) - _proportion_up_to(high, low + margin)
    if distances.max() < UNBALANCED - 1e-9:
        return None
    below = low[low <= low[distances.argmax()]]
    above = high[high > below[-1] + margin]
    return Shortfall(band, len(below), len(low), float(np.median(above) - np.median(below)))


def _proportion_up_to(ordered: FloatArray, limits: FloatArray) -> FloatArray:
    return np.searchsorted(ordered, limits, side="right") / len(ordered)
