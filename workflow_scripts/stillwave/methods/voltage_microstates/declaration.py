"""The settings and features of `voltage_microstates`."""

from itertools import permutations
from typing import Annotated

from pydantic import Field

from stillwave.methods.fixed_rate_settings import FixedRateSettings
from stillwave.study.declaration import Cost, FeatureBands, Library, Method

LETTERS = "ABCDEFGH"
PARAMETERS = {"duration": "ms", "occurrence": "1/s", "coverage": "1"}


class VoltageMicrostatesSettings(FixedRateSettings):
    maps: Annotated[int, Field(ge=4, le=len(LETTERS))]
    peaks: Annotated[int, Field(ge=100, le=100_000)]
    starts: Annotated[int, Field(ge=1, le=1000)]
    min_seconds: Annotated[float, Field(ge=0, le=0.1)]

    @property
    def letters(self) -> str:
        return LETTERS[: self.maps]

    @property
    def min_samples(self) -> int:
        return round(self.min_seconds * self.rate)

    def labels(self) -> dict[str, str]:
        parameters = {
            f"{letter.lower()}_{parameter}": f"microstate {letter} {parameter}"
            for letter in self.letters
            for parameter in PARAMETERS
        }
        return parameters | {
            f"{a}_to_{b}".lower(): f"transition probability from microstate {a} to {b}"
            for a, b in permutations(self.letters, 2)
        }

    def feature_bands(self) -> FeatureBands:
        return FeatureBands(self.band)


METHOD = Method(
    title="Voltage microstates",
    settings=VoltageMicrostatesSettings,
    order=9,
    cost=Cost(minutes_per_gigabyte=30),
    libraries=(Library("pycrostates", ">=0.6.1"),),
    has_figures=False,
    primary=("explained_variance",),
    labels={
        "explained_variance": "global explained variance of voltage microstates",
        "mean_duration": "mean duration of voltage microstates",
    },
    caveats={
        "explained_variance": "Explained variance rises with any strong rhythm whose topography "
        "resembles one of the maps, and falls with noise."
    },
)
