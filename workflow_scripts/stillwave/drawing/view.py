"""What a figure may know of the study."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from stillwave.drawing.style import colours_for
from stillwave.results.tables import stack_tables


@dataclass(frozen=True)
class View:
    """`conditions` are in the order in which they are drawn."""

    conditions: list[str]
    contrasts: list[tuple[str, str]]

    @property
    def colours(self) -> dict[str, str]:
        return colours_for(self.conditions)


@dataclass(frozen=True)
class Example:
    """The participant whom a paper's single-participant figures show.

    `remark` is a sentence for their captions if the chosen participant has no results, else empty.
    """

    subject: str
    folder: Path
    remark: str = ""


@dataclass(frozen=True)
class MethodResults:
    """One method's rows of the study's tables, and the folder of each subject it succeeded on.

    `scores` is `group.scores.score_table`, and `settings` the method's block.
    `chosen_example` is the setting `figures.subject`.
    """

    folders: dict[str, Path]
    groups: dict[str, str]
    features: pd.DataFrame
    tests: pd.DataFrame
    maps: pd.DataFrame
    time_courses: pd.DataFrame
    all_features: pd.DataFrame
    scores: pd.DataFrame
    settings: Any
    chosen_example: str | None = None

    def example(self) -> Example:
        """The chosen participant, or else the first of `folders`."""
        chosen = self.chosen_example
        if chosen in self.folders:
            return Example(chosen, self.folders[chosen])
        subject, folder = next(iter(self.folders.items()))
        if chosen is None:
            return Example(subject, folder)
        remark = f"Participant {chosen}, whom figures.subject names, has no such result."
        return Example(subject, folder, remark)

    def stacked(self, name: str) -> pd.DataFrame:
        return stack_tables(self.folders, name)
