"""What a page is made of. A plain string is a paragraph; all text is escaped when written."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.complex_maps import Cycle
from stillwave.study.review import Decision


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Picture:
    """The caption says what is shown and how to read it.

    Every picture of the study's report has `data` and `name`, for its files in `report_figures`.
    `data` is what it plots. `name` says what it shows in a few words, such as "alpha map
    meditation - rest", is unique in its section, and never depends on a result.
    """

    figure: Figure
    caption: str
    data: pd.DataFrame | None = None
    name: str = ""


@dataclass(frozen=True)
class Link:
    text: str
    target: str


@dataclass(frozen=True)
class Jump:
    """A cell with small print below it. It leads to the first of `anchors` that the page has."""

    text: str
    small: str
    anchors: Sequence[str] = ()


@dataclass(frozen=True)
class Choice:
    """A button that makes a decision on the page's participant.

    `aliases` are the other names by which rows of `review.tsv` mean the same thing: for a
    component, each is its number and its fit.
    """

    text: str
    decision: Decision
    aliases: Sequence[str] = ()


@dataclass(frozen=True)
class Table:
    """A `folded` table opens with a click on its caption; a `filtered` one has a search box."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | Link | Jump | Choice]]
    folded: bool = False
    filtered: bool = False


Part = str | Heading | Picture | Table | Cycle
