"""The settings and features of `dynamics`."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from stillwave.study.declaration import Cost, FeatureBands, Method, MethodSettings
from stillwave.study.schema import Band, Block, Count, Positive, Share

ALL = "all"
DAMPING_BAND = (6.0, 15.0)
QUANTITIES = {"magnitude": "1", "frequency": "Hz"}
GROUPS = {
    "high_magnitude": "the highest-magnitude mode",
    "middle_magnitude": "the mode with magnitude nearest 1",
    "low_magnitude": "the lowest-magnitude mode",
    "high_frequency": "the highest-frequency mode",
    "low_frequency": "the lowest-frequency mode",
}
SUBSETS = {
    "top": "the participant's top electrodes",
    "muse": "Muse's 4 electrodes",
    "emotiv2": "Emotiv's 2 electrodes",
    "emotiv7": "Emotiv's 7 electrodes",
    "emotiv14": "Emotiv's 14 electrodes",
}
HEADSETS = {
    "muse": "TP9 AF7 AF8 TP10",
    "emotiv2": "T7 T8",  # MN8's sensors are in the ears.
    # Insight's five, and two sites for its references, which both lie on the left mastoid.
    "emotiv7": "AF3 AF4 T7 T8 Pz TP9 TP7",
    "emotiv14": "AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4",
}
WindowSeconds = Annotated[float, Field(ge=0.02, le=10)]


class SweepSettings(Block):
    windows: Annotated[list[WindowSeconds], Field(min_length=1, max_length=100)]
    max_windows: Count | None
    lags: Annotated[int, Field(ge=0, le=20)]
    tolerance: Share


class FitSettings(MethodSettings):
    """The part of `dynamics` that the stationarity tests (the sweep) depend on."""

    rate: Annotated[float, Field(ge=32, le=20_000)]
    band: Band
    dimensions: Literal["auto"] | Annotated[int, Field(ge=2)]
    sweep: SweepSettings

    @model_validator(mode="after")
    def _rate_holds_the_band(self) -> Self:
        if self.band[1] > self.rate / 2 - 1:
            raise ValueError(
                "`band` should end at least 1 Hz below the Nyquist frequency, which is half of "
                "`rate`. Lower the band or raise the rate"
            )
        return self


class DynamicsSettings(FitSettings):
    window: Literal["auto"] | WindowSeconds
    min_magnitude: Annotated[float, Field(ge=0, lt=1)]
    resamples: Annotated[int, Field(ge=1, le=100_000)]
    permutations: Annotated[int, Field(ge=99, le=100_000)]
    block_seconds: Positive
    subsets: list[Literal["top", "muse", "emotiv2", "emotiv7", "emotiv14"]]
    own_subsets: dict[str, list[str]]
    top_electrodes: Annotated[int, Field(ge=2)]
    pick_share: Annotated[float, Field(ge=0, le=0.5)]

    @field_validator("own_subsets")
    @classmethod
    def _can_be_named_and_fitted(cls, subsets: dict[str, list[str]]) -> dict[str, list[str]]:
        for name, electrodes in subsets.items():
            if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
                raise ValueError(
                    f'the name "{name}" should start with a letter, and contain only letters, '
                    "digits and underscores"
                )
            if name in (ALL, *SUBSETS, *GROUPS):
                raise ValueError(f'"{name}" is a built-in name, so your subset should have another')
            if len({electrode.casefold() for electrode in electrodes}) < max(2, len(electrodes)):
                raise ValueError(f'"{name}" should list at least two electrodes, without repeats')
        return subsets

    @property
    def subset_names(self) -> list[str]:
        return list(dict.fromkeys([*self.subsets, *self.own_subsets]))

    def feature_bands(self) -> FeatureBands:
        return FeatureBands(self.band, {"alpha_damping": DAMPING_BAND})


METHOD = Method(
    title="Dynamic modes",
    settings=DynamicsSettings,
    order=5,
    by_default=True,
    cost=Cost(minutes_per_gigabyte=20),
    preset="vanengen2022",
    primary=("alpha_damping", "frequency_median"),
    former=("magnitude_median",),
    caveats={
        "alpha_damping": (
            "Theta activity above 6 Hz also raises alpha damping, so check the topography of "
            "theta power."
        ),
        "magnitude_median": "Any added noise also lowers the mode magnitude.",
    },
    definitions={
        "alpha_damping": (
            "It is the rate, per second, at which the autocovariance of the 6–15 Hz "
            "analytic signal decays between lags of 1/16 s and 1/8 s. Lower values mean a more "
            "sustained alpha rhythm, but the value also falls when alpha power increases, and "
            "rises with theta activity above 6 Hz."
        ),
        "damping_median": (
            "It expresses the median magnitude of the dynamic modes as a decay "
            "rate per second: minus its natural logarithm, times the sampling rate. Higher values "
            "mean oscillations that die away sooner, but added noise also raises it."
        ),
    },
    labels={
        "alpha_damping": "alpha damping",
        "magnitude_median": "median mode magnitude",
        "frequency_median": "median mode frequency",
        "damping_median": "median mode damping",
    }
    | {
        f"{group}_{quantity}_median": f"median {quantity} of {words}"
        for group, words in GROUPS.items()
        for quantity in QUANTITIES
    }
    | {
        f"{subset}_{quantity}_median": f"median mode {quantity} at {words}"
        for subset, words in SUBSETS.items()
        for quantity in QUANTITIES
    },
)
