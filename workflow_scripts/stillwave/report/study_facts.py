"""What the user said of the study, beyond what its tests need."""

from pydantic import Field

from stillwave.study.schema import Block


class StudyFacts(Block):
    """Changing any of these reruns only the report and the texts.

    Attributes
    ----------
    title
        The setting of that name.
    removed
        The note of each participant whom `review.tsv` excludes. It may be empty.
    characteristics
        By column of the participants' sheet, and then by participant: the cell as it was typed.
    """

    title: str | None = None
    removed: dict[str, str] = Field(default_factory=dict)
    characteristics: dict[str, dict[str, str]] = Field(default_factory=dict)
