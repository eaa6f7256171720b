"""The settings with which complexity and voltage microstates cut their windows."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from stillwave.study.declaration import MethodSettings
from stillwave.study.schema import Band


class FixedRateSettings(MethodSettings):
    rate: Annotated[float, Field(ge=64, le=1024)]
    band: Band
    window_seconds: Annotated[float, Field(ge=1, le=30)]

    @model_validator(mode="after")
    def _band_can_be_passed(self) -> Self:
        if self.band[0] < 0.1 or self.band[1] > 0.4 * self.rate:
            raise ValueError("`band` should lie between 0.1 Hz and 40% of `rate`")
        return self

    @property
    def sentence(self) -> str:
        """For the methods section."""
        return (
            f"Each clean segment was resampled to {self.rate:g} Hz, band-pass filtered at "
            f"{self.band[0]:g}–{self.band[1]:g} Hz and cut into non-overlapping windows of "
            f"{self.window_seconds:g} s."
        )
