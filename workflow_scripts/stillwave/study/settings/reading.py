"""The settings by which recordings are found and read."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from stillwave.study.boards import board_name
from stillwave.study.schema import Block, Labels, Span

UNITS = {"v": "V", "mv": "mV", "uv": "uV", "μv": "uV", "nv": "nV"}
MIN_RECORDED_RATE = 64
MAX_RECORDED_RATE = 100_000
Unit = Annotated[
    Literal["auto", "V", "mV", "uV", "nV"] | Annotated[float, Field(gt=0)],
    BeforeValidator(lambda unit: UNITS.get(str(unit).casefold(), str(unit))),
]


class BidsCondition(Block):
    """Which files make a condition and, with `event`, which parts of them."""

    task: Labels = ()
    session: Labels = ()
    run: Labels = ()
    acq: Labels = ()
    event: Labels = ()
    span: Span | None = None
    events: str | None = None

    @model_validator(mode="after")
    def _span_has_an_event(self) -> Self:
        if self.span and not self.event:
            raise ValueError("span needs an event to lie around")
        return self


class ChannelSettings(Block):
    names: dict[str, str]
    types: dict[str, Literal["eeg", "eog", "ecg", "emg", "stim", "misc"]]
    unit: Unit
    reference: str | None


class ReadingSettings(Block):
    """What a file may leave unsaid."""

    montage: str
    board: Annotated[str, AfterValidator(board_name)] | None
    rate: Literal["auto"] | Annotated[float, Field(ge=MIN_RECORDED_RATE, le=MAX_RECORDED_RATE)]
    channels: ChannelSettings
    line_frequency: Literal["auto"] | Annotated[float, Field(ge=10, le=1000)] | None
