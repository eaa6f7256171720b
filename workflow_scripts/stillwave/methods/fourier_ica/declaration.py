"""The settings and features of `fourier_ica`."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

from pydantic import Field

from stillwave.errors import StudyError
from stillwave.methods.alpha_settings import AlphaSettings, WindowSeconds
from stillwave.study.declaration import ALPHA_LEVEL, LEAKAGE_BINS, Cost, FeatureBands, Method
from stillwave.study.schema import Block, Count, Positive, Share, Span
from stillwave.study.template_map import BUILT_IN, read_template
from stillwave.study.text_files import CodePage

SMALLER_FITS = (6, 8, 10, 12)  # Numbers of components in the further fits of `alpha_blend`.
# The exponent of its weights. A lower one would mix the neighbouring rhythms back in.
SHARPNESS = 8


class EvolutionSettings(Block):
    window_seconds: WindowSeconds
    bandwidth: Positive
    span: Span


class FourierIcaSettings(AlphaSettings):
    components: Count
    starts: Annotated[int, Field(ge=1, le=100)]
    template: str
    min_likeness: Share
    evolution: EvolutionSettings

    def problems(self, subjects: Collection[str], code_page: CodePage | None = None) -> list[str]:
        try:
            if self.template != BUILT_IN:
                read_template(Path(self.template))
        except StudyError as error:
            return list(error.problems)
        return []

    def feature_bands(self) -> FeatureBands:
        peaks = ["alpha_peak", "alpha_frequency", "sensor_alpha_peak"]
        leakage = LEAKAGE_BINS / self.window_seconds
        return FeatureBands(self.alpha_band, dict.fromkeys(peaks, self.peak_band), leakage)


METHOD = Method(
    title="Fourier-ICA",
    settings=FourierIcaSettings,
    order=2,
    by_default=True,
    cost=Cost(minutes_per_gigabyte=10),
    decision="alpha",
    preset="heinila2017",
    primary=("alpha_blend",),
    former=("alpha_area",),
    when_picked=("alpha_area",),
    own_levels=dict.fromkeys(
        ["alpha_blend", "alpha_area", "alpha_peak", "sensor_alpha_area", "sensor_alpha_peak"],
        ALPHA_LEVEL,
    ),
    labels={
        "alpha_blend": "posterior alpha power (Fourier-ICA)",
        "alpha_area": "alpha power of the selected Fourier-ICA component",
        "alpha_peak": "alpha peak power of the selected Fourier-ICA component",
        "alpha_frequency": "alpha peak frequency of the selected Fourier-ICA component",
        "sensor_alpha_area": "posterior alpha power (sensors, participants with a component)",
        "sensor_alpha_peak": "posterior alpha peak power (sensors, participants with a component)",
    },
    definitions={
        "alpha_blend": (
            "It is the alpha power of a participant's Fourier-ICA components, weighted by how "
            "well each matches a posterior alpha template and averaged over several "
            "decompositions. Like the power at the electrodes it is in dB, but it has less "
            "contribution from neighbouring rhythms."
        ),
    },
    file_settings=("template",),
)
