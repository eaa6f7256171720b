"""The settings and features of `gamma_waves`."""

import math
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from stillwave.errors import StudyError, suggestion
from stillwave.study.declaration import HIGH_LEVEL, Cost, FeatureBands, Method, MethodSettings
from stillwave.study.marks import read_marks
from stillwave.study.schema import Band, Block, Count, Positive
from stillwave.study.text_files import CodePage

PHASES = ("exhalation", "inhalation")
NotNegative = Annotated[float, Field(ge=0, le=1e6)]
Proportion = Annotated[float, Field(gt=0, le=1)]
Highpass = Annotated[float, Field(ge=0.5, le=25)]


class RefitSettings(Block):
    highpass: Highpass | None
    variance: Proportion


class SeparationSettings(Block):
    variance: Proportion
    max_sources: Count | None
    lag_seconds: Annotated[float, Field(gt=0, le=1)]
    noise_correction: bool
    refit: RefitSettings


class DetectorSettings(Block):
    highpass: Highpass | None
    lowpass: Annotated[float, Field(ge=40, le=1e6)] | None
    deviation: Literal["robust", "standard"]
    height: Positive
    rebound: Band
    max_seconds: Annotated[float, Field(gt=0, le=1)]


class SelectionSettings(Block):
    min_rate: NotNegative
    percentile: Annotated[float, Field(ge=0, le=100)]
    times_chance: Annotated[float, Field(ge=1, le=1e6)] | None
    train_waves: Count | None


class BreathSettings(Block):
    exhalation: str
    inhalation: str


class GammaWavesSettings(MethodSettings):
    restore: list[Literal["muscle", "eye", "heart", "line_noise", "channel_noise", "other"]]
    min_bandwidth: NotNegative
    separation: SeparationSettings
    detector: DetectorSettings
    marks: str | None
    examples: Count
    selection: SelectionSettings
    breath: BreathSettings

    def problems(self, subjects: Collection[str], code_page: CodePage | None = None) -> list[str]:
        try:
            marks = read_marks(Path(self.marks), code_page) if self.marks else []
        except StudyError as error:
            return list(error.problems)
        first_rows = {mark.subject: mark.place for mark in reversed(marks)}
        return [
            f'{place}: the participant "{name}" has no recordings.'
            + (suggestion(name, subjects) or " Use an ID from the sheet of recordings.")
            for name, place in first_rows.items()
            if name not in subjects
        ]

    def feature_bands(self) -> FeatureBands:
        return FeatureBands((self.detector.highpass or 0, self.detector.lowpass or math.inf))


LABELS = {
    "excess_rate": "paroxysmal gamma wave rate (above chance)",
    "excess_rate_exhalation": "paroxysmal gamma wave rate during exhalation (above chance)",
    "excess_rate_inhalation": "paroxysmal gamma wave rate during inhalation (above chance)",
    "rate": "uncorrected paroxysmal gamma wave rate",
    "rate_exhalation": "uncorrected paroxysmal gamma wave rate during exhalation",
    "rate_inhalation": "uncorrected paroxysmal gamma wave rate during inhalation",
}
METHOD = Method(
    title="Paroxysmal gamma waves",
    settings=GammaWavesSettings,
    order=6,
    by_default=True,
    cost=Cost(minutes_per_gigabyte=20),
    preset="vazquez2013",
    caveats={
        "excess_rate": "Scalp EEG cannot show whether these waves come from brain or muscle.",
        "rate": "Noise alone can raise the uncorrected rate, so check the rate above chance.",
    },
    definitions={
        "excess_rate": (
            "It is the number of paroxysmal gamma waves per second in a participant's strongest "
            "SOBI source, minus the rate expected by chance, which is estimated from "
            "phase-randomised surrogates and from the polarity-inverted signal. A value near 0 "
            "means no more waves than noise would produce, and a participant with no selected "
            "source has exactly 0."
        ),
    },
    primary=("excess_rate",),
    labels=LABELS,
    own_levels=dict.fromkeys(LABELS, HIGH_LEVEL),
    pairs=(("excess_rate_exhalation", "excess_rate_inhalation"),),
    file_settings=("marks",),
)
