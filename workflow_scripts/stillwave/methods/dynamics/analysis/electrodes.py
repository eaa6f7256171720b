"""Which electrodes a mode involves: their mean eigenvector weights, ranked."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.algorithm import Modes
from stillwave.methods.dynamics.analysis.fitting import Windows
from stillwave.methods.dynamics.declaration import ALL
from stillwave.methods.dynamics.ranking import follow, group_members
from stillwave.results.features import CHANNEL_COLUMNS, Map, Places, write_channel_features
from stillwave.results.tables import Column, write_table

ELECTRODE_COLUMNS = {
    "condition": Column("The condition, or n/a for all windows together"),
    "modes": Column("`all`, or one of the five mode groups"),
    **CHANNEL_COLUMNS,
    "weight": Column(
        "Mean modulus of the eigenvector's entry, after scaling the largest entry to 1", float
    ),
    "rank": Column("1 for the electrode of highest weight", int),
    "top": Column("Whether the rank is within dynamics.top_electrodes", bool),
}
MAPPED = (ALL, "high_frequency", "low_frequency")


def top_electrodes(modes: Modes, picking: BoolArray, count: int) -> IntArray:
    """The electrodes of highest weight in the fastest mode of the `picking` windows, in order."""
    weights = _mean_weights(modes.weights[picking, 0])
    if len(weights) <= count:
        raise NotApplicable(
            f"The cap has only {len(weights)} electrodes. Lower dynamics.top_electrodes."
        )
    if np.isnan(weights).any():
        raise NotApplicable(
            "None of the windows used to select the top electrodes has an oscillating mode. "
            "Raise dynamics.pick_share."
        )
    return np.argsort(-weights, kind="stable")[:count]


def write_electrodes(
    folder: Path, windows: Windows, places: Places, modes: Modes, top_count: int
) -> None:
    """Write `electrodes.tsv`, and the maps that the group stage tests."""
    eeg = windows.signal.eeg
    groups = group_members(modes.magnitude, modes.frequency)
    weights = {ALL: modes.weights} | {g: follow(modes.weights, m) for g, m in groups.items()}
    sites = [dict(zip("xyz", place, strict=True)) for place in eeg.positions.round(4)]
    rows = []
    for condition in (None, *eeg.conditions):
        chosen = slice(None) if condition is None else windows.conditions == condition
        for name, window_weights in weights.items():
            mean = _mean_weights(window_weights[chosen])
            ranks = np.argsort(np.argsort(-mean, kind="stable")) + 1
            rows += [
                {"condition": condition, "modes": name, "channel": channel, **place}
                | {"weight": weight, "rank": rank, "top": rank <= top_count}
                for channel, place, weight, rank in zip(
                    eeg.channels, sites, mean, ranks, strict=True
                )
            ]
    write_table(folder / "electrodes.tsv", rows, ELECTRODE_COLUMNS)

    def maps(chosen: IntArray | slice) -> Iterator[Map]:
        indices = np.arange(len(windows.conditions))[chosen]
        for condition, name in product(np.unique(windows.conditions[indices]), MAPPED):
            selected = indices[windows.conditions[indices] == condition]
            yield str(condition), f"{name}_weight", _mean_weights(weights[name][selected]), "1"

    write_channel_features(folder, maps, places, eeg.channels, eeg.positions)


def _mean_weights(weights: FloatArray) -> FloatArray:
    """Of (..., channels), over the modes that exist."""
    present = weights[np.isfinite(weights[..., 0])]
    return present.mean(axis=0, dtype=float) if len(present) else np.full(present.shape[1], np.nan)
