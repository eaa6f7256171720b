"""From the classes and microstates of a set of epochs to this method's features."""

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.microstates.declaration import CLASSES, PARAMETERS, MicrostatesSettings
from stillwave.results.features import Feature, WindowValues

NO_CLASS = -1


def features(windows: WindowValues, settings: MicrostatesSettings) -> list[Feature]:
    """A window is an epoch. It has a class, and the parameters of any stretch that begins in it.

    Each parameter is a mean over stretches of one length. A mean over all segments, or the
    longest of them all, would depend on how long the condition is.
    """
    found = []
    for condition, own in windows.by_condition().items():
        classes = windows.values["class"][own]
        dominant = classes != NO_CLASS
        shares = {"alpha_dominant": _mean(dominant)}
        shares |= {name: _mean(classes[dominant] == index) for index, name in enumerate(CLASSES)}
        found += [Feature(condition, f"{name}_share", share, "1") for name, share in shares.items()]
        forward = _mean(windows.values["forwardness"][own][dominant])
        relative = float(np.exp(_mean(windows.values["log_relative_duration"][own])))
        found.append(Feature(condition, "alpha_forwardness", forward, "1"))
        found.append(Feature(condition, "relative_duration", relative, "1"))
        for parameter, (_, unit) in PARAMETERS.items():
            values, surrogate = windows.values[parameter][own], f"surrogate_{parameter}"
            sets = {parameter: values, surrogate: windows.values[surrogate][own]}
            sets |= {f"{name}_{parameter}": values[classes == i] for i, name in enumerate(CLASSES)}
            found += [Feature(condition, name, _mean(each), unit) for name, each in sets.items()]
    return found


def _mean(values: FloatArray) -> float:
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.size else np.nan
