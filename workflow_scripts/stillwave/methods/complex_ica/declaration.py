"""The settings and features of `complex_ica`."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from stillwave.study.declaration import LEAKAGE_BINS, Cost, FeatureBands, Method, MethodSettings
from stillwave.study.schema import Block, Count, Positive, Span

Variant = Literal["complex", "real_map", "time_domain"]
# A rhythm pools the bands whose centres lie from its lower edge to below its upper edge.
RHYTHMS = {
    "delta": (1.0, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (8.0, 13.0),
    "beta": (13.0, 30.0),
    "gamma": (30.0, float("inf")),
}


class TrialSettings(Block):
    span: Span
    response: str | None
    smoothing: Count
    only: bool


class ComplexIcaSettings(MethodSettings):
    window_seconds: Annotated[float, Field(ge=0.02, le=10)]
    hop_seconds: Annotated[float, Field(ge=0, le=10)]
    band: Span
    variants: list[Variant]
    components: Annotated[int, Field(ge=2, le=1000)]
    solver: Literal["lbfgs", "natural_gradient"]
    max_steps: Count
    tolerance: Positive
    held_out: Annotated[float, Field(ge=0, le=0.5)]
    rotation: Literal["least_imaginary", "zero_sum"]
    trials: TrialSettings

    @model_validator(mode="after")
    def _is_workable(self) -> Self:
        if "complex" not in self.variants:
            raise ValueError("variants should include complex, because the features need that fit")
        if self.band[0] < 0:
            raise ValueError("band should start at 0 Hz or above")
        if self.trials.span[1] - self.trials.span[0] < self.window_seconds:
            raise ValueError("trials.span should be at least as long as window_seconds")
        return self

    def feature_bands(self) -> FeatureBands:
        """All features are of alpha, but for the other rhythms' delay fractions."""
        by_feature = {f"{name}_delay_share": self._centres(name) for name in RHYTHMS}
        return FeatureBands(self._centres("alpha"), by_feature, LEAKAGE_BINS / self.window_seconds)

    def _centres(self, rhythm: str) -> tuple[float, float]:
        """Of the lowest and the highest band that a rhythm pools."""
        low, high = RHYTHMS[rhythm]
        first = math.ceil(max(low, self.band[0]) * self.window_seconds - 1e-9)
        last = math.floor(min(high - 1e-6, self.band[1]) * self.window_seconds + 1e-9)
        return first / self.window_seconds, last / self.window_seconds


METHOD = Method(
    title="Complex ICA",
    settings=ComplexIcaSettings,
    order=3,
    by_default=True,
    cost=Cost(minutes=60, minutes_per_gigabyte=60),
    preset="anemuller2003",
    caveats={
        "alpha_delay_share": "The delay fraction also changes with alpha power, even if no wave "
        "travels. See the section on complex ICA."
    },
    primary=("alpha_delayed_excess",),
    former=("alpha_delay_share",),
    labels={f"{name}_delay_share": f"{name} delay fraction" for name in RHYTHMS}
    | {
        "alpha_delayed_power": "phase-delayed alpha power",
        "alpha_delayed_excess": "travelling-wave alpha power",
        "alpha_surrogate_share": "surrogate alpha delay fraction",
        "alpha_excess_share": "excess alpha delay fraction",
    },
    definitions={
        "alpha_delayed_excess": "It is the alpha power that reaches the electrodes with phase "
        "delays, in dB relative to surrogate data in which no source travels. It is near 0 dB if "
        "alpha consists of standing waves, and rises when alpha travels over the scalp.",
        "alpha_delayed_power": "It is the alpha power of the complex ICA components, each "
        "multiplied by its delay fraction, in dB. It rises when alpha travels, but also with "
        "noise and with the amplifier's gain.",
        "alpha_delay_share": "It is the proportion of the complex ICA components' alpha power "
        "that is due to phase delays between electrodes, from 0 for standing waves to at most "
        "0.5. Noise alone gives about 0.2, so it also falls when a standing rhythm grows.",
        "alpha_excess_share": "It is the alpha delay fraction minus that of surrogate data in "
        "which no source travels. Values above 0 suggest travelling waves, but in real EEG it "
        "also changes with alpha power.",
    },
    pairs=(("alpha_delay_share", "alpha_surrogate_share"),),
)
