"""The settings and features of `spectra`."""

from typing import Self

from pydantic import model_validator

from stillwave.methods.alpha_settings import AlphaSettings
from stillwave.study.declaration import ALPHA_LEVEL, HIGH_LEVEL, Method
from stillwave.study.schema import Band

CLASSIC_BANDS = {
    "delta": (1.0, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (8.0, 13.0),
    "beta": (13.0, 30.0),
    "gamma": (30.0, 45.0),
}


class SpectraSettings(AlphaSettings):
    aperiodic_band: Band

    @model_validator(mode="after")
    def _fit_surrounds_alpha(self) -> Self:
        low, high = self.aperiodic_band
        if low > self.alpha_band[0] - 2 or high < self.alpha_band[1] + 2:
            raise ValueError("aperiodic_band should reach 2 Hz beyond alpha_band on both sides")
        return self


METHOD = Method(
    title="Sensor spectra",
    settings=SpectraSettings,
    preset="heinila2017",
    has_figures=False,
    primary=("alpha_area",),
    own_levels=dict.fromkeys(
        ["alpha_area", "alpha_peak", "alpha_above_aperiodic", "alpha_power"], ALPHA_LEVEL
    )
    | {"gamma_power": HIGH_LEVEL},
    labels={
        "alpha_area": "posterior alpha",
        "alpha_peak": "the posterior alpha peak",
        "alpha_frequency": "the individual alpha frequency",
        "alpha_above_aperiodic": "posterior alpha above the 1/f background",
        "aperiodic_exponent": "the aperiodic exponent",
        "aperiodic_offset": "the aperiodic offset",
    }
    | {f"{band}_power": f"whole-head {band} power" for band in CLASSIC_BANDS},
)
