"""From the modes of a set of windows to this method's features."""

from collections.abc import Iterator

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.dynamics.damping import damping
from stillwave.methods.dynamics.declaration import ALL, QUANTITIES, DynamicsSettings
from stillwave.methods.dynamics.ranking import follow, group_members
from stillwave.results.features import Feature, WindowValues


def features(windows: WindowValues, settings: DynamicsSettings) -> list[Feature]:
    return _measured(windows, list(_series(windows, settings)))


def _of_the_whole_cap(windows: WindowValues, settings: DynamicsSettings) -> list[Feature]:
    modes = modes_of(windows)
    return _measured(windows, [(name, modes[name], unit) for name, unit in QUANTITIES.items()])


SHORTCUTS = {("alpha_damping", "frequency_median", "magnitude_median"): _of_the_whole_cap}


def _measured(windows: WindowValues, series: list[tuple[str, FloatArray, str]]) -> list[Feature]:
    products = windows.values["alpha_products"]
    lag = float(windows.shared["alpha_lag"])
    measured = []
    for condition, indices in windows.by_condition().items():
        for name, values, unit in series:
            measured.append(Feature(condition, f"{name}_median", _median(values[indices]), unit))
        alpha_damping = damping(products[indices].view(complex), lag)
        measured.append(Feature(condition, "alpha_damping", alpha_damping, "1/s"))
    return measured


def modes_of(windows: WindowValues, subset: str = ALL) -> dict[str, FloatArray]:
    """A subset's magnitudes and frequencies, each as (windows, modes). NaN if it was skipped."""
    absent = np.full((len(windows.times), 1), np.nan)
    return {q: windows.values.get(f"{subset}.{q}", absent) for q in QUANTITIES}


def _series(
    windows: WindowValues, settings: DynamicsSettings
) -> Iterator[tuple[str, FloatArray, str]]:
    whole_cap = modes_of(windows)
    groups = group_members(**whole_cap)
    yield "damping", -np.log(whole_cap["magnitude"]) * windows.shared["rate"], "1/s"
    for quantity, unit in QUANTITIES.items():
        yield quantity, whole_cap[quantity], unit
        for group, members in groups.items():
            yield f"{group}_{quantity}", follow(whole_cap[quantity], members), unit
        for subset in settings.subset_names:
            yield f"{subset}_{quantity}", modes_of(windows, subset)[quantity], unit


def _median(values: FloatArray) -> float:
    present = values[np.isfinite(values)]
    return float(np.median(present)) if present.size else np.nan
