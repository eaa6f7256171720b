"""The settings and features of `microstates`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from stillwave.study.declaration import Cost, FeatureBands, Method, MethodSettings
from stillwave.study.schema import Band, Block, Count, Positive, Share

CLASSES = ("frontal", "central", "occipital")
WAVELET_REACH = (5.0, 21.0)  # The wavelet's alpha band, down to where its gain is −15 dB.
# Each parameter's label and unit.
PARAMETERS = {
    "peaks_per_second": ("GFP peak rate", "1/s"),
    "segments_per_second": ("microstate rate", "1/s"),
    "mean_duration": ("mean microstate duration", "ms"),
    "midpoint_duration": ("midpoint-to-midpoint microstate duration", "ms"),
    "max_duration": ("maximum microstate duration", "ms"),
}
# The thesis's four parameters are tested between frontal and occipital alpha.
CLASS_PAIRS = {
    parameter: (f"frontal_{parameter}", f"occipital_{parameter}")
    for parameter in ("mean_duration", "max_duration", "segments_per_second", "peaks_per_second")
}


class ClusterSettings(Block):
    at_most: Annotated[int, Field(ge=1, le=20)]
    max_correlation: Annotated[float, Field(ge=-1, le=1)]
    drop_overlapping: bool
    fuzziness: Annotated[float, Field(ge=1.05, le=5)]
    components: Count | None
    shrinkage: Share
    equal_volumes: bool
    exponent_in_centres: bool


class MicrostatesSettings(MethodSettings):
    band: Band
    epoch_seconds: Annotated[float, Field(ge=1, le=30)]
    min_alpha_ratio: Share
    min_epochs: Annotated[int, Field(ge=2, le=1_000_000)]
    local_reference: bool
    clusters: ClusterSettings
    stretch_seconds: Annotated[float, Field(ge=1, le=30)]
    max_stretches: Count | None
    map_seconds: Annotated[float, Field(gt=0, le=1)]
    transform_each_map: bool
    smoothing_degrees: Annotated[float, Field(ge=1, le=90)] | None
    radius: Positive
    sites: Literal["both", "maximum"]

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if self.band[0] < 0.1 or self.band[0] > 7 or self.band[1] < 16:
            raise ValueError(
                "`band` must contain the alpha band. Start it between 0.1 and 7 Hz, and end it at "
                "16 Hz or above"
            )
        if self.stretch_seconds < self.epoch_seconds:
            raise ValueError("`stretch_seconds` must be at least as long as `epoch_seconds`")
        return self

    def feature_bands(self) -> FeatureBands:
        return FeatureBands(WAVELET_REACH, {"alpha_dominant_share": self.band}, leakage=0)


METHOD = Method(
    title="Alpha maps and microstates",
    settings=MicrostatesSettings,
    order=4,
    by_default=True,
    cost=Cost(minutes_per_gigabyte=20),
    preset="li2008",
    primary=("alpha_forwardness", "relative_duration"),
    former=("frontal_share", "mean_duration"),
    caveats={
        "alpha_forwardness": (
            "Frontal theta near 7 Hz also raises this measure, so check the theta topography."
        ),
        "mean_duration": (
            "Microstate duration also increases with the signal-to-noise ratio of alpha."
        ),
    },
    definitions={
        "alpha_forwardness": (
            "It is the mean back-to-front position of the electrodes, weighted "
            "by the square of their alpha power and averaged over the alpha-dominant epochs. It "
            "runs from −1 at the back of the head to 1 at the front, and rises both when frontal "
            "alpha increases and when posterior alpha decreases."
        ),
        "relative_duration": (
            "It is the duration of alpha microstates "
            "divided by their duration in phase-randomised data with the same cross-spectrum. A "
            "value of 1 is what the spectra and coherence alone predict, and a higher value means "
            "that the alpha topography stays stable for longer than that."
        ),
    },
    labels={
        "alpha_forwardness": "alpha anteriorisation",
        "relative_duration": "microstate duration (relative to surrogate)",
        "alpha_dominant_share": "proportion of alpha-dominant epochs",
    }
    | {f"{name}_share": f"proportion of {name} alpha epochs" for name in CLASSES}
    | {
        prefix + parameter: label + where
        for prefix, where in {
            "": "",
            **{f"{name}_": f" in {name} alpha" for name in CLASSES},
            "surrogate_": " in surrogate data",
        }.items()
        for parameter, (label, _) in PARAMETERS.items()
    },
    pairs=tuple(CLASS_PAIRS.values()),
)
