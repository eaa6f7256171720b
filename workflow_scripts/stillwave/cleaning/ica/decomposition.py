"""An artifact ICA as plain arrays, so that applying it needs none of the code that fitted it."""

from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from stillwave.arrays import BoolArray, FloatArray

CLASSES = ("brain", "muscle", "eye", "heart", "line_noise", "channel_noise", "other")


@dataclass(frozen=True)
class Decomposition:
    """Sources are `unmixing` @ EEG, and `mixing` @ sources is their part of the recorded EEG.

    `probabilities` is ICLabel's (components, classes). `eog` and `ecg` hold each component's
    largest correlation with such a channel or its stand-in, or 0 where there is none. `blinks` is
    its proportion of the blink signal, and `looks` (components, classes) whether its topography,
    spectrum and time course fit that artifact. ICLabel is `unsure` where the data lack its band.
    """

    unmixing: FloatArray
    mixing: FloatArray
    probabilities: FloatArray
    eog: FloatArray
    ecg: FloatArray
    blinks: FloatArray
    looks: BoolArray
    unsure: bool

    @classmethod
    def empty(cls, channels: int) -> "Decomposition":
        none = np.zeros((0, channels))
        classes, per_component = np.zeros((0, len(CLASSES))), np.zeros(0)
        return cls(
            none,
            none.T,
            classes,
            per_component,
            per_component,
            per_component,
            classes.astype(bool),
            unsure=False,
        )

    def save(self, folder: Path, session: str) -> None:
        np.savez(folder / f"ses-{session}_ica.npz", **asdict(self))

    @classmethod
    def load(cls, folder: Path, session: str) -> "Decomposition":
        with np.load(folder / f"ses-{session}_ica.npz") as saved:
            return cls(**saved)
