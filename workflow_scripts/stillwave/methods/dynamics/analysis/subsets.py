"""Which of a cap's electrodes stand for a headset, or for a set that the user lists."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from stillwave.arrays import FloatArray, IntArray
from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.declaration import HEADSETS
from stillwave.recording.caps import TEN_TWENTY, standard_cap
from stillwave.recording.labels import OLD_NAMES
from stillwave.signals.head import degrees_between

MAX_DEGREES = 35  # Less than the 36° or more between neighbours of the 10-20 system.


def headset_electrodes(headset: str, channels: Sequence[str], positions: FloatArray) -> IntArray:
    """A different electrode for each of the headset's sensors, at the least total distance."""
    sensors = HEADSETS[headset].split()
    places = standard_cap(TEN_TWENTY).places
    degrees = degrees_between(np.array([places[name] for name in sensors]), positions)
    # Caps place an electrode slightly differently, so a nearby one of the same name is preferred.
    cost = np.where(np.array(sensors)[:, None] == np.array(channels), 0, degrees)
    rows, chosen = linear_sum_assignment(np.where(degrees > MAX_DEGREES, 1e6, cost))
    served = rows[degrees[rows, chosen] <= MAX_DEGREES]
    if lacking := [name for row, name in enumerate(sensors) if row not in served]:
        raise NotApplicable(
            f"The cap has no unused electrode within {MAX_DEGREES}° of {', '.join(lacking)}. "
            "Remove this subset from dynamics.subsets."
        )
    return np.asarray(chosen)


def listed_electrodes(listed: Sequence[str], channels: Sequence[str]) -> IntArray:
    known = {name.casefold(): index for index, name in enumerate(channels)}
    known = {old: channels.index(new) for old, new in OLD_NAMES.items() if new in channels} | known
    if lacking := [name for name in listed if name.casefold() not in known]:
        raise NotApplicable(f"The cap lacks {', '.join(lacking)}. Correct dynamics.own_subsets.")
    return np.array(list(dict.fromkeys(known[name.casefold()] for name in listed)))
