"""The cleaning's quality, for the methods section."""

import numpy as np
import pandas as pd

from stillwave.drawing.numbers import number, with_unit
from stillwave.drawing.prose import listing, quoted
from stillwave.group.quality import imbalances
from stillwave.results.quality import MEASURES

DEFINITIONS = (
    "Data quality was measured in each condition. The blink amplitude ratio (after Bailey et "
    "al., 2023) is the frontal amplitude of the cleaned data during blinks, divided by the "
    "amplitude around them. The blinks were detected before cleaning. Muscle activity was "
    "defined as a log-log spectral slope above −0.59 at any electrode, from 5 Hz to at most 75 "
    "Hz and without the alpha band. Signs of sleep were defined as a fall in alpha power with a "
    "rise in slow activity, or as spindles. They were counted but not rejected."
)


def quality_paragraph(features: pd.DataFrame) -> str:
    sentences = [
        DEFINITIONS,
        "Across the participants who passed preprocessing, as medians (and ranges),",
    ]
    figures = []
    for name, measure in MEASURES.items():
        measure_rows = features[features["feature"] == name].dropna()
        if measure_rows.empty or measure.material is None or measure.of_session:
            continue
        values = [
            f"{_summary(rows['value'], measure.unit)} in {quoted(condition)}"
            for condition, rows in measure_rows.groupby("condition")
        ]
        figures.append(f"the {measure.label} was {listing(values)}")
    sentences.append("; ".join(figures) + ".")
    return " ".join(sentences)


def quality_summary(tests: pd.DataFrame) -> str:
    text = (
        "Residual blinks and muscle activity, the proportion of time retained, the amplitude and "
        "signs of sleep were measured in each condition, as far as the recording allowed. These "
        "measures, and the numbers of removed components and interpolated channels, were "
        "compared in the same way as the EEG features."
    )
    if differing := dict.fromkeys(MEASURES[name].label for name in imbalances(tests)["feature"]):
        text += f" The compared recordings differed materially in the {listing(differing)}."
    return text


def _summary(values: pd.Series, unit: str) -> str:
    low, middle, high = (
        "0" if value == 0 else f"{value:.2f}" if unit == "1" else number(value)
        for value in np.quantile(values, [0, 0.5, 1]).round(3)
    )
    return with_unit(middle, unit) + ("" if low == high else f" ({low} to {high})")
