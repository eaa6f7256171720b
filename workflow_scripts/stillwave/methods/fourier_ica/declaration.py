"""The settings and features of `fourier_ica`."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

from pydantic import Field

from stillwave.errors import StudyError
from stillwave.methods.alpha_settings import AlphaSettings, WindowSeconds
from stillwave.study.declaration import Method
from stillwave.study.schema import Block, Count, Positive, Share, Span
from stillwave.study.template_map import BUILT_IN, read_template
from stillwave.study.text_files import CodePage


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


METHOD = Method(
    title="Fourier-ICA",
    settings=FourierIcaSettings,
    preset="heinila2017",
    primary=("alpha_area",),
    labels={
        "alpha_area": "the alpha component's power",
        "alpha_peak": "the alpha component's peak",
        "alpha_frequency": "the alpha component's frequency",
        "sensor_alpha_area": "posterior alpha at the sensors, in those with a component",
        "sensor_alpha_peak": "the alpha peak at the sensors, in those with a component",
    },
    file_settings=("template",),
)
