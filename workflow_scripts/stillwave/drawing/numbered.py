"""A paper's numbered figures and tables, as a method's `numbered_items` yields them."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure


@dataclass(frozen=True)
class PublishedResult:
    """One quantity as the paper reports it, and as this study's results give it."""

    quantity: str
    published: str
    this_study: str


@dataclass(frozen=True)
class Numbered:
    """`item` is the paper's name for it, such as `Figure 4-1` or `Table A-2`.

    `note` says what is shown, as a caption does. Without `content`, it says why not.
    `is_illustration` marks a figure of synthetic signals, which shows none of the study's data.
    `results` are what the paper reports of this analysis, each beside this study's result.
    """

    item: str
    content: Figure | pd.DataFrame | None
    note: str
    is_illustration: bool = False
    results: Sequence[PublishedResult] = ()
