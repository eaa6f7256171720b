"""From the microstates in a set of windows to this method's features."""

from itertools import permutations

import numpy as np

from stillwave.methods.voltage_microstates.declaration import (
    PARAMETERS,
    VoltageMicrostatesSettings,
)
from stillwave.results.features import Feature, WindowValues


def features(windows: WindowValues, settings: VoltageMicrostatesSettings) -> list[Feature]:
    """A window has its `power`, the part `explained`, each map's `samples`, and `transitions`.

    A microstate counts half for its start and half for its end. Excluding those that a window
    cuts would lose the long ones most.
    """
    rows = []
    letters = settings.letters.lower()
    for condition, indices in windows.by_condition().items():
        power, explained, samples, transitions = (
            windows.values[key][indices].sum(axis=0)
            for key in ("power", "explained", "samples", "transitions")
        )
        # A window of n samples has n - 1 places for a transition.
        seconds = (samples.sum() - len(indices)) / settings.rate
        coverage = samples / samples.sum()
        occurrence = (transitions.sum(axis=0) + transitions.sum(axis=1)) / 2 / seconds
        with np.errstate(invalid="ignore", divide="ignore"):
            duration = np.where(occurrence, 1000 * coverage / occurrence, np.nan)
            mean = np.where(occurrence.any(), 1000 / occurrence.sum(), np.nan)
            onward = transitions / transitions.sum(axis=1, keepdims=True)
        values = [("explained_variance", explained / power, "1"), ("mean_duration", mean, "ms")]
        for name, by_map in zip(PARAMETERS, (duration, occurrence, coverage), strict=True):
            values += [(f"{a}_{name}", by_map[i], PARAMETERS[name]) for i, a in enumerate(letters)]
        for (i, a), (j, b) in permutations(enumerate(letters), 2):
            values.append((f"{a}_to_{b}", onward[i, j], "1"))
        rows += [Feature(condition, name, float(value), unit) for name, value, unit in values]
    return rows
