"""Figures of Fourier-ICA's components and their evolution."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from stillwave.arrays import FloatArray
from stillwave.drawing.curves import draw_group_course
from stillwave.drawing.heads import draw_map
from stillwave.drawing.style import GREY, UNSIGNED, add_legend, new_figure
from stillwave.drawing.view import View
from stillwave.signals.stft import decibels

RANGE_DB = 30


def plane_top(densities: FloatArray) -> float:
    return float(np.quantile(decibels(densities), 0.999))


def draw_plane(
    axes: Axes, density: FloatArray, planes: Mapping[str, FloatArray], top: float, view: View
) -> AxesImage:
    """One component's (windows, frequencies), with the conditions side by side."""
    conditions, (low, *_, high) = planes["conditions"], planes["frequencies"]
    windows = {name: density[conditions == name] for name in view.conditions if name in conditions}
    borders = np.cumsum([0, *map(len, windows.values())])
    axes.vlines(borders[1:-1], low, high, color="white", linewidth=1)
    axes.set_xticks((borders[:-1] + borders[1:]) / 2, list(windows))
    return axes.imshow(
        decibels(np.vstack(list(windows.values())).T),
        origin="lower",
        aspect="auto",
        extent=(0, borders[-1], low, high),
        vmin=top - RANGE_DB,
        vmax=top,
        cmap="magma",
    )


def component_rows(
    planes: Mapping[str, FloatArray], components: pd.DataFrame, shown: Sequence[int], view: View
) -> Figure:
    """For each of the `shown` components: its map, its plane, and its spectrum per condition."""
    conditions, frequencies = planes["conditions"], planes["frequencies"]
    colours = {name: colour for name, colour in view.colours.items() if name in conditions}
    densities = planes["densities"][list(shown)]
    figure, grid = new_figure(
        len(shown), 3, height=1.15 * len(shown) + 1.3, width_ratios=[1.2, 3.2, 2], sharex="col"
    )
    for (head, plane, spectrum), index, density in zip(grid, shown, densities, strict=True):
        about = components.iloc[index]
        magnitudes = np.abs(planes["mixing"][:, index])
        magnitudes /= magnitudes.max()
        scalp = draw_map(head, magnitudes, planes["positions"], limits=(0, 1), colours=UNSIGNED)
        head.set_title(
            f"{index + 1}, picked" if about["selected"] else str(index + 1),
            fontweight="bold" if about["selected"] else "normal",
            pad=1,
        )
        image = draw_plane(plane, density, planes, plane_top(densities), view)
        plane.set_ylabel("Hz")
        for name, colour in colours.items():
            spectrum.plot(
                frequencies, decibels(density[conditions == name].mean(axis=0)), color=colour
            )
        spectrum.set_ylabel("dB")
    grid[-1, 2].set_xlabel("Frequency (Hz)")
    figure.colorbar(
        scalp, ax=grid[:, 0], location="bottom", label="Share of peak", aspect=9, pad=0.01
    )
    figure.colorbar(
        image, ax=grid[:, 1], location="bottom", label="dB re 1 µV²/Hz", shrink=0.6, pad=0.01
    )
    add_legend(figure, colours)
    return figure


def evolution(presses: pd.DataFrame, course: pd.DataFrame | None, colour: str) -> Figure:
    """All presses pooled, as published, and beside it the mean over subjects if there is one."""
    panels = 1 if course is None else 2
    figure, grid = new_figure(1, panels, height=2.9, width=4.5 * panels)
    pooled = presses.groupby("time")["amplitude"].mean()
    axes = grid[0, 0]
    axes.axvline(0, color=GREY, linewidth=0.7)
    axes.plot(pooled.index, pooled.to_numpy(), color=colour, linewidth=2)
    axes.set(xlabel="Time from the event (s)", ylabel="Amplitude (µV/√Hz)")
    axes.set_title(f"{len(presses) // len(pooled)} events pooled")
    if course is not None:
        draw_group_course(grid[0, 1], course, colour, "change from the condition's mean")
        grid[0, 1].set_title(f"Mean of {course['n'].max()} subjects")
    return figure
