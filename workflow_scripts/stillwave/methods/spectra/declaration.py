"""The settings and features of `spectra`."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from stillwave.methods.alpha_settings import AlphaSettings
from stillwave.methods.bands import CLASSIC_BANDS, Name, require_new, spoken, written_as
from stillwave.study.declaration import (
    ALPHA_LEVEL,
    LEAKAGE_BINS,
    Cost,
    FeatureBands,
    Method,
)
from stillwave.study.schema import Band, Block, Labels, Span

USUAL_PEAK = 10.0
WHOLE_HEAD = "whole_head"
POSTERIOR = "posterior"
FRONTAL_MIDLINE = "frontal_midline"
BUILT_IN_REGIONS = (WHOLE_HEAD, POSTERIOR, FRONTAL_MIDLINE)
_ROWS = "Fp|AFp|AF|AFF|F|FF[CT]|F[CT]|FCC|FTT|[CT]|CCP|TTP|[CT]P|[CT]PP|P|PPO|PO|POO|O|OI|I|[AM]"


def _site(name: str) -> str:
    if not re.fullmatch(rf"({_ROWS})(z|([1-9]|10)h?)", name, re.IGNORECASE):
        raise ValueError("it should be an electrode position of the 10-5 system, such as Fz")
    return name


Site = Annotated[str, AfterValidator(_site)]


class FromPeak(Block):
    """Band edges in hertz, relative to the participant's individual alpha frequency."""

    from_peak: Span


class Place(Block):
    """The electrodes within `degrees` of a 10-5 position."""

    around: Site
    degrees: Annotated[float, Field(ge=1, le=180)] = 25


CustomBand = Annotated[
    Band | FromPeak,
    written_as(
        "a lower and an upper frequency above 0 Hz, as in [5, 7], or a range relative to the "
        "alpha peak, as in {from_peak: [-2, 0]}"
    ),
]
CustomRegion = Annotated[
    Place | Annotated[Labels, Field(min_length=1)],
    written_as(
        "a list of electrodes, as in [Fz, Cz], or an area around a 10-5 position, as in "
        "{around: Fz, degrees: 25}"
    ),
]


class SpectraSettings(AlphaSettings):
    aperiodic_band: Band
    bands: dict[Name, CustomBand]
    regions: dict[Name, CustomRegion]
    total_band: Band
    asymmetry: tuple[Site, Site]

    @model_validator(mode="after")
    def _fit_surrounds_alpha(self) -> Self:
        low, high = self.aperiodic_band
        if low > self.alpha_band[0] - 2 or high < self.alpha_band[1] + 2:
            raise ValueError(
                "aperiodic_band should extend at least 2 Hz beyond alpha_band on both sides"
            )
        return self

    @model_validator(mode="after")
    def _custom_bands_can_be_measured(self) -> Self:
        lowest = {name: self.edges(name, self.peak_band[0]) for name in self.bands}
        for name, (low, high) in (lowest | {"total_band": self.total_band}).items():
            if low <= 0:
                raise ValueError(
                    f'the band "{name}" should stay above 0 Hz, even if the alpha peak is at the '
                    "lower edge of peak_band. Raise the band's lower edge"
                )
            if (high - low) * self.window_seconds < 2:
                raise ValueError(
                    f'the band "{name}" covers fewer than two frequency bins. It should be wider, '
                    "or window_seconds should be longer"
                )
        return self

    @model_validator(mode="after")
    def _names_are_new(self) -> Self:
        require_new(self.bands, CLASSIC_BANDS, "band")
        require_new(self.regions, BUILT_IN_REGIONS, "region")
        counts = Counter(feature for feature, _, _ in self._powers())
        if twice := [feature for feature, count in counts.items() if count > 1]:
            raise ValueError(f'two features would be named "{twice[0]}". Rename a band or a region')
        return self

    @model_validator(mode="after")
    def _asymmetry_has_two_sides(self) -> Self:
        left, right = (re.findall(r"\d+", site) for site in self.asymmetry)
        if not (left and right and int(left[0]) % 2 and int(right[0]) == int(left[0]) + 1):
            raise ValueError(
                "asymmetry should be a left electrode and its right homologue, as in [F3, F4]"
            )
        return self

    @property
    def band_names(self) -> list[str]:
        return [*CLASSIC_BANDS, *self.bands]

    @property
    def region_names(self) -> list[str]:
        return [*BUILT_IN_REGIONS, *self.regions]

    def edges(self, name: str, peak: float) -> tuple[float, float]:
        """A band's edges, for a participant with this alpha peak frequency."""
        band = CLASSIC_BANDS.get(name) or self.bands[name]
        if isinstance(band, FromPeak):
            return peak + band.from_peak[0], peak + band.from_peak[1]
        return band

    def labels(self) -> dict[str, str]:
        return {feature: label for feature, label, _ in self._powers()}

    def power_bands(self) -> dict[str, tuple[float, float]]:
        return {feature: self.edges(band, USUAL_PEAK) for feature, _, band in self._powers()}

    def feature_bands(self) -> FeatureBands:
        """Other features depend on the 1/f fit. Relative power depends on `total_band`."""
        bands = {
            "alpha_area": self.alpha_band,
            "alpha_peak": self.peak_band,
            "alpha_frequency": self.peak_band,
            "frontal_alpha_asymmetry": CLASSIC_BANDS["alpha"],
        }
        for region, band in product(self.region_names, self.band_names):
            bands[power_name(region, band)] = self._widest_edges(band)
            bands[power_name(region, band, "relative_power")] = self.total_band
        return FeatureBands(self.aperiodic_band, bands, LEAKAGE_BINS / self.window_seconds)

    def _widest_edges(self, name: str) -> tuple[float, float]:
        """A band relative to the peak also depends on the range in which the peak is sought."""
        edges = [edge for peak in self.peak_band for edge in self.edges(name, peak)]
        if isinstance(self.bands.get(name), FromPeak):
            edges += self.peak_band
        return min(edges), max(edges)

    def _powers(self) -> Iterator[tuple[str, str, str]]:
        """Each feature of a region and a band, with its label and its band."""
        for region, band in product(self.region_names, self.band_names):
            where = "whole-head" if region == WHOLE_HEAD else spoken(region)
            absolute = f"{where} {spoken(band)} power"
            if (region, band) == (POSTERIOR, "alpha"):
                # `alpha_area` has the same name in words, but other band edges.
                absolute += " ({:g}–{:g} Hz band)".format(*CLASSIC_BANDS[band])
            yield power_name(region, band), absolute, band
            relative = f"{where} relative {spoken(band)} power"
            yield power_name(region, band, "relative_power"), relative, band


def power_name(region: str, band: str, kind: str = "power") -> str:
    return f"{band}_{kind}" if region == WHOLE_HEAD else f"{region}_{band}_{kind}"


METHOD = Method(
    title="Sensor spectra",
    settings=SpectraSettings,
    order=1,
    by_default=True,
    cost=Cost(minutes_per_gigabyte=10),
    preset="heinila2017",
    has_figures=False,
    primary=("alpha_area",),
    own_levels=dict.fromkeys(["alpha_area", "alpha_peak", "alpha_above_aperiodic"], ALPHA_LEVEL),
    labels={
        "alpha_area": "posterior alpha power",
        "alpha_peak": "posterior alpha peak power",
        "alpha_frequency": "individual alpha frequency",
        "alpha_above_aperiodic": "posterior alpha power (relative to the 1/f background)",
        "aperiodic_exponent": "aperiodic exponent",
        "aperiodic_offset": "aperiodic offset",
        "frontal_alpha_asymmetry": "frontal alpha asymmetry (right minus left)",
    },
)
