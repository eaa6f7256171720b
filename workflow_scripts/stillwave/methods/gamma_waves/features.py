"""From the strongest selected source's counts in a set of windows to this method's features."""

import numpy as np

from stillwave.methods.gamma_waves.declaration import PHASES, GammaWavesSettings
from stillwave.results.features import Feature, WindowValues


def features(windows: WindowValues, settings: GammaWavesSettings) -> list[Feature]:
    """Counts per second, which a condition's duration does not bias. An unknown phase gives NaN."""
    values = windows.values
    counts = {"excess_rate": values["waves"] - values["chance_waves"], "rate": values["waves"]}
    rates = []
    for condition, in_condition in windows.by_condition().items():
        phases = values["phase"][in_condition]
        by_phase = {f"_{name}": in_condition[phases == i] for i, name in enumerate(PHASES)}
        for suffix, selected in ({"": in_condition} | by_phase).items():
            seconds = values["seconds"][selected].sum() or np.nan
            rates += [
                Feature(condition, name + suffix, float(count[selected].sum() / seconds), "waves/s")
                for name, count in counts.items()
            ]
    return rates
