"""The settings and features of `connectivity`."""

import math
from itertools import product
from typing import Annotated, Self

from pydantic import Field, model_validator

from stillwave.methods.bands import CLASSIC_BANDS, Name, require_new, spoken, written_as
from stillwave.study.declaration import (
    LEAKAGE_BINS,
    Cost,
    FeatureBands,
    Library,
    Method,
    MethodSettings,
)
from stillwave.study.schema import Band

MEASURES = {"wpli": "debiased wPLI", "imaginary_coherence": "imaginary coherence"}


class ConnectivitySettings(MethodSettings):
    epoch_seconds: Annotated[float, Field(ge=0.5, le=30)]
    piece_epochs: Annotated[int, Field(ge=5, le=1000)]
    bands: dict[Name, Annotated[Band, written_as("two rising frequencies above 0, as in [5, 7]")]]

    @model_validator(mode="after")
    def _added_bands_can_be_measured(self) -> Self:
        require_new(self.bands, CLASSIC_BANDS, "band")
        for name, (low, high) in self.bands.items():
            if (high - low) * self.epoch_seconds < 1:
                raise ValueError(f'the band "{name}" should be wider, or epoch_seconds longer')
        return self

    @property
    def all_bands(self) -> dict[str, tuple[float, float]]:
        return CLASSIC_BANDS | self.bands

    def labels(self) -> dict[str, str]:
        """In the order of the measures, and within each of the bands."""
        return {
            f"{band}_{measure}": f"{spoken(band)}-band {MEASURES[measure]}"
            for measure, band in product(MEASURES, self.all_bands)
        }

    def feature_bands(self) -> FeatureBands:
        bands = {
            f"{band}_{measure}": edges
            for measure, (band, edges) in product(MEASURES, self.all_bands.items())
        }
        return FeatureBands((0, math.inf), bands, LEAKAGE_BINS / self.epoch_seconds)


METHOD = Method(
    title="Connectivity",
    settings=ConnectivitySettings,
    order=8,
    cost=Cost(minutes_per_gigabyte=30),
    libraries=(Library("MNE-Connectivity", ">=0.9"),),
    has_figures=False,
    primary=("alpha_wpli",),
    labels={},
    caveats={
        "alpha_wpli": "The wPLI also changes with a rhythm's signal-to-noise ratio. It is measured "
        "between electrodes, and does not show that two brain regions communicate."
    },
)
