"""The settings that sensor spectra and Fourier-ICA measure alpha with."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from stillwave.study.declaration import MethodSettings
from stillwave.study.schema import Band, Positive

WindowSeconds = Annotated[float, Field(ge=0.25, le=30)]


class AlphaSettings(MethodSettings):
    window_seconds: WindowSeconds
    band: Band
    alpha_band: Band
    peak_band: Band
    piece_seconds: Positive | None
    decibels: bool

    @model_validator(mode="after")
    def _bands_can_be_measured(self) -> Self:
        for name, (low, high) in {
            "alpha_band": self.alpha_band,
            "peak_band": self.peak_band,
        }.items():
            if low < self.band[0] or high > self.band[1]:
                raise ValueError(
                    f"{name} should lie inside band ({self.band[0]:g}–{self.band[1]:g} Hz). "
                    f"Narrow {name}, or widen band"
                )
            if (high - low) * self.window_seconds < 2:
                raise ValueError(
                    f"{name} covers fewer than two frequency bins. It should be wider, or "
                    "window_seconds should be longer"
                )
        return self
