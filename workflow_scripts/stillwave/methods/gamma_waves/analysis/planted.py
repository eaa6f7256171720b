"""A simulated recording's planted waves, standing in for a user's marks."""

from pathlib import Path

import numpy as np

from stillwave.study.marks import Mark

PREFIX = "times.gamma_waves"


def planted_marks(truth: Path, subject: str) -> list[Mark]:
    """Every planted wave of each train in a participant's `truth.npz`."""
    with np.load(truth) as saved:
        trains = {name: saved[name] for name in saved if name.startswith(PREFIX)}
    return [
        Mark(str(truth), subject, float(time), train=name)
        for name, times in trains.items()
        for time in times
    ]
