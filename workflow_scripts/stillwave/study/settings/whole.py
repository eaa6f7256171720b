"""All settings that belong to no method."""

from typing import Annotated, Literal

from pydantic import AfterValidator

from stillwave.study.schema import Labels
from stillwave.study.settings.cleaning import CleanSettings
from stillwave.study.settings.figures import FigureSettings
from stillwave.study.settings.reading import BidsCondition, ReadingSettings
from stillwave.study.settings.robustness import RobustnessSettings
from stillwave.study.settings.simulation import SimulationSettings
from stillwave.study.settings.statistics import SegmentSettings, StatisticsSettings
from stillwave.study.text_files import encoding_name


class Settings(ReadingSettings):
    """The whole config. Each method adds its own block."""

    title: str | None
    recordings: str
    participants: str | None
    ratings: str | None
    sessions: Labels
    segments: SegmentSettings
    encoding: Annotated[str, AfterValidator(encoding_name)]
    conditions: dict[str, BidsCondition]
    contrasts: Literal["auto"] | list[tuple[str, str]]
    methods: Labels
    preset: str | None
    seed: int
    strict: bool
    clean: CleanSettings
    statistics: StatisticsSettings
    robustness: RobustnessSettings
    figures: FigureSettings
    simulation: SimulationSettings
