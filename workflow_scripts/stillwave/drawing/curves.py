"""Spectra and time courses."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stillwave.drawing.numbers import axis_label
from stillwave.drawing.style import GREY, INK, add_legend, new_figure
from stillwave.drawing.view import View
from stillwave.results.significance import LEVEL

DENSITY = "PSD (dB re 1 µV²/Hz)"


def spectra_by_condition(spectra: pd.DataFrame, view: View) -> Figure:
    """A line for each condition, from the columns `condition`, `frequency` and `density`."""
    figure, grid = new_figure(height=3, width=6.5)
    axes = grid[0, 0]
    colours = {c: colour for c, colour in view.colours.items() if c in set(spectra["condition"])}
    for condition, colour in colours.items():
        condition_rows = spectra[spectra["condition"] == condition]
        mean = condition_rows.groupby("frequency")["density"].mean()
        axes.plot(mean.index, mean.to_numpy(), color=colour, linewidth=2.2, zorder=3)
    axes.set(xlabel="Frequency (Hz)", ylabel=DENSITY)
    add_legend(figure, colours)
    return figure


def draw_group_course(axes: Axes, course: pd.DataFrame, colour: str, label: str) -> None:
    """Rows of `time_courses.tsv`: the mean, its 95% CI, and a bar under significant clusters."""
    axes.axhline(0, color=GREY, linewidth=0.7)
    axes.axvline(0, color=GREY, linewidth=0.7)
    axes.fill_between(
        course["time"], course["ci_low"], course["ci_high"], color=colour, alpha=0.2, linewidth=0
    )
    axes.plot(course["time"], course["estimate"], color=colour, linewidth=2)
    bar = np.where(course["p"] < LEVEL, 0.03, np.nan)
    axes.plot(
        course["time"], bar, "s-", color=INK, markersize=3, transform=axes.get_xaxis_transform()
    )
    axes.set(xlabel="Time from the event (s)", ylabel=axis_label(label, course["unit"].iloc[0]))
