"""From the classes and microstates of a set of epochs to this method's features."""

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.microstates.declaration import CLASSES, PARAMETERS, MicrostatesSettings
from stillwave.results.features import Feature, WindowValues

NO_CLASS = -1


def features(windows: WindowValues, settings: MicrostatesSettings) -> list[Feature]:
    """A window is an epoch. It has a class, and the parameters of any block that begins in it.

    Each parameter is a mean over blocks of one length. A mean over all microstates, or the
    longest of them all, would depend on how long the condition is.
    """
    results = []
    for condition, indices in windows.by_condition().items():
        epochs = {name: values[indices] for name, values in windows.values.items()}
        classes = epochs["class"]
        dominant = classes != NO_CLASS
        unitless = {"alpha_dominant_share": _mean(dominant)}
        for index, name in enumerate(CLASSES):
            unitless[f"{name}_share"] = _mean(classes[dominant] == index)
        unitless["alpha_forwardness"] = _mean(epochs["forwardness"][dominant])
        unitless["relative_duration"] = float(np.exp(_mean(epochs["log_relative_duration"])))
        results += [Feature(condition, name, value, "1") for name, value in unitless.items()]
        for parameter, (_, unit) in PARAMETERS.items():
            means = {name: _mean(epochs[name]) for name in (parameter, f"surrogate_{parameter}")}
            for index, name in enumerate(CLASSES):
                means[f"{name}_{parameter}"] = _mean(epochs[parameter][classes == index])
            results += [Feature(condition, name, mean, unit) for name, mean in means.items()]
    return results


def _mean(values: FloatArray) -> float:
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.size else np.nan
