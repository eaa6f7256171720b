"""From the strongest kept source's counts in a set of windows to this method's features."""

import numpy as np

from stillwave.methods.gamma_waves.declaration import PHASES, GammaWavesSettings
from stillwave.results.features import Feature, WindowValues


def features(windows: WindowValues, settings: GammaWavesSettings) -> list[Feature]:
    """Counts over seconds, which no condition's length biases. An unknown phase gives NaN."""
    values = windows.values
    counts = {"excess_rate": values["waves"] - values["chance_waves"], "rate": values["waves"]}
    found = []
    for condition, whole in windows.by_condition().items():
        parts = {f"_{name}": whole[values["phase"][whole] == i] for i, name in enumerate(PHASES)}
        for suffix, own in ({"": whole} | parts).items():
            seconds = values["seconds"][own].sum() or np.nan
            found += [
                Feature(condition, name + suffix, float(count[own].sum() / seconds), "waves/s")
                for name, count in counts.items()
            ]
    return found
