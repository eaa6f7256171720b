"""Figures of Fourier-ICA's components and their evolution."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from stillwave.arrays import FloatArray
from stillwave.drawing.curves import DENSITY, draw_group_course
from stillwave.drawing.heads import draw_map
from stillwave.drawing.numbers import counted
from stillwave.drawing.style import GREY, UNSIGNED, add_legend, new_figure
from stillwave.drawing.view import View
from stillwave.signals.stft import decibels

BELOW_MEDIAN_DB = 8
PLANE_TIME = "Time in the analysed data (s)"


def plane_limits(densities: FloatArray) -> tuple[float, float]:
    """One scale in dB for (components, windows, frequencies), on which the weakest is visible."""
    levels = decibels(densities)
    weakest = np.median(levels, axis=(1, 2)).min()
    return float(weakest - BELOW_MEDIAN_DB), float(np.quantile(levels, 0.999))


def draw_plane(
    axes: Axes,
    density: FloatArray,
    planes: Mapping[str, FloatArray],
    limits: tuple[float, float],
    view: View,
) -> AxesImage:
    """One component's (windows, frequencies), with the conditions end to end under coloured bars.

    Time counts only the analysed windows, so rejected segments take up none of it.
    """
    conditions = planes["conditions"]
    frequencies = planes["frequencies"]
    bin_hertz = frequencies[1] - frequencies[0]
    hop_seconds = 0.5 / bin_hertz  # A window lasts 1 / bin_hertz, and windows overlap by half.
    windows = {name: density[conditions == name] for name in view.conditions if name in conditions}
    borders = hop_seconds * np.cumsum([0, *map(len, windows.values())])
    for name, (start, stop) in zip(windows, pairwise(borders), strict=True):
        bar = axes.axvspan(start, stop, 1.01, 1.07, color=view.colours[name], linewidth=0)
        bar.set_clip_on(False)
    for border in borders[1:-1]:
        axes.axvline(border, color="white", linewidth=1)
    return axes.imshow(
        decibels(np.vstack(list(windows.values())).T),
        origin="lower",
        aspect="auto",
        extent=(0, borders[-1], frequencies[0] - bin_hertz / 2, frequencies[-1] + bin_hertz / 2),
        vmin=limits[0],
        vmax=limits[1],
        cmap="magma",
    )


def colours_in(planes: Mapping[str, FloatArray], view: View) -> dict[str, str]:
    return {name: colour for name, colour in view.colours.items() if name in planes["conditions"]}


def component_rows(
    planes: Mapping[str, FloatArray], components: pd.DataFrame, shown: Sequence[int], view: View
) -> Figure:
    """For each of the `shown` components: its topography, spectrogram and PSD by condition."""
    conditions = planes["conditions"]
    frequencies = planes["frequencies"]
    colours = colours_in(planes, view)
    densities = planes["densities"][list(shown)]
    figure, grid = new_figure(
        len(shown), 3, height=1.25 * len(shown) + 1.4, width_ratios=[1.2, 3.2, 2], sharex="col"
    )
    for (head, plane, spectrum), index, density in zip(grid, shown, densities, strict=True):
        about = components.iloc[index]
        magnitudes = np.abs(planes["mixing"][:, index])
        magnitudes /= magnitudes.max()
        scalp = draw_map(head, magnitudes, planes["positions"], limits=(0, 1), colours=UNSIGNED)
        head.set_title(
            f"{index + 1}, selected" if about["selected"] else str(index + 1),
            fontweight="bold" if about["selected"] else "normal",
            pad=1,
        )
        image = draw_plane(plane, density, planes, plane_limits(densities), view)
        plane.set_ylabel("Frequency (Hz)")
        for name, colour in colours.items():
            spectrum.plot(
                frequencies, decibels(density[conditions == name].mean(axis=0)), color=colour
            )
        spectrum.set_ylabel("PSD (dB)")
    grid[-1, 1].set_xlabel(PLANE_TIME)
    grid[-1, 2].set_xlabel("Frequency (Hz)")
    figure.colorbar(scalp, ax=grid[:, 0], location="bottom", label="Magnitude", aspect=9, pad=0.01)
    figure.colorbar(image, ax=grid[:, 1], location="bottom", label=DENSITY, shrink=0.6, pad=0.01)
    add_legend(figure, colours)
    return figure


def evolution(presses: pd.DataFrame, time_course: pd.DataFrame | None, colour: str) -> Figure:
    """All presses pooled, as published, and beside it the participants' mean if there is one."""
    panels = 1 if time_course is None else 2
    figure, grid = new_figure(1, panels, height=2.9, width=4.5 * panels)
    pooled = pooled_amplitude(presses)
    axes = grid[0, 0]
    axes.axvline(0, color=GREY, linewidth=0.7)
    axes.plot(pooled.index, pooled.to_numpy(), color=colour, linewidth=2)
    axes.set(xlabel="Time from the event (s)", ylabel="Alpha amplitude (µV/√Hz)")
    axes.set_title(f"Mean of {counted(count_presses(presses), 'event')}")
    if time_course is not None:
        draw_group_course(grid[0, 1], time_course, colour, "change from condition mean")
        grid[0, 1].set_title(f"Mean of {counted(time_course['n'].max(), 'participant')}")
    return figure


def pooled_amplitude(presses: pd.DataFrame) -> pd.Series:
    """By time, from rows of `evolution.tsv`."""
    return presses.groupby("time")["amplitude"].mean()


def count_presses(presses: pd.DataFrame) -> int:
    return int(len(presses) // presses["time"].nunique())
