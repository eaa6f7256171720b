"""The block that only the papers' figures read."""

from stillwave.study.schema import Block


class FigureSettings(Block):
    subject: str | None
