"""The settings and features of `complexity`."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from stillwave.methods.fixed_rate_settings import FixedRateSettings
from stillwave.study.declaration import Cost, FeatureBands, Library, Method

MIN_SAMPLES = 128  # With fewer, sample entropy often finds no match at all.


class ComplexitySettings(FixedRateSettings):
    surrogates: Annotated[int, Field(ge=1, le=100)]
    sample_order: Annotated[int, Field(ge=1, le=3)]
    sample_tolerance: Annotated[float, Field(ge=0.1, le=1)]
    permutation_order: Annotated[int, Field(ge=2, le=6)]
    higuchi_steps: Annotated[int, Field(ge=2, le=50)]

    @model_validator(mode="after")
    def _windows_are_long_enough(self) -> Self:
        if self.rate * self.window_seconds < MIN_SAMPLES:
            raise ValueError(f"rate times window_seconds should be at least {MIN_SAMPLES}")
        return self

    def feature_bands(self) -> FeatureBands:
        return FeatureBands(self.band)


METHOD = Method(
    title="Complexity",
    settings=ComplexitySettings,
    order=7,
    cost=Cost(minutes_per_gigabyte=30),
    libraries=(Library("antropy", ">=0.2.3"), Library("numba", ">=0.61", on_conda_forge=True)),
    has_figures=False,
    primary=("lempel_ziv",),
    labels={
        "lempel_ziv": "Lempel-Ziv complexity",
        "relative_lempel_ziv": "Lempel-Ziv complexity (relative to surrogate)",
        "sample_entropy": "sample entropy",
        "permutation_entropy": "permutation entropy",
        "higuchi_dimension": "Higuchi fractal dimension",
    },
    caveats={
        "lempel_ziv": "Lempel-Ziv complexity changes with the power spectrum. To see whether the "
        "effect goes beyond a spectral change, check the measure relative to its surrogate "
        "(relative_lempel_ziv)."
    },
)
