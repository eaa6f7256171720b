"""Figures that only the thesis's numbering asks for: traces, and one view of several components."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stillwave.arrays import FloatArray
from stillwave.drawing.curves import DENSITY
from stillwave.drawing.heads import draw_map
from stillwave.drawing.style import INK, add_legend, new_figure
from stillwave.drawing.view import View
from stillwave.methods.fourier_ica.pages.figures import (
    PLANE_TIME,
    colours_in,
    draw_plane,
    plane_limits,
)


def stacked_traces(
    times: FloatArray, traces: FloatArray, names: Sequence[str], what: str, unit: str
) -> Figure:
    spacing = float(f"{7 * np.median(traces.std(axis=1)):.1g}")
    figure, grid = new_figure(height=1.3 + 0.3 * len(traces))
    levels = -spacing * np.arange(len(traces))
    grid[0, 0].plot(times, traces.T + levels, color=INK, linewidth=0.6)
    grid[0, 0].set_yticks(levels, names)
    grid[0, 0].set(xlabel="Time (s)", ylabel=f"{what}\n(spacing: {spacing:g} {unit})", xmargin=0)
    return figure


def single_trace(times: FloatArray, trace: FloatArray, name: str) -> Figure:
    figure, grid = new_figure(height=2.2)
    grid[0, 0].plot(times, trace, color=INK, linewidth=0.8)
    grid[0, 0].set(xlabel="Time (s)", ylabel=f"Amplitude at {name} (µV)", xmargin=0)
    return figure


def signed_maps(maps: FloatArray, positions: FloatArray, titles: Sequence[str]) -> Figure:
    """`maps` is (channels, components)."""
    columns = min(6, len(titles))
    rows = -(-len(titles) // columns)
    figure, grid = new_figure(rows, columns, height=1.4 * rows + 0.4, width=1.3 * columns + 1)
    for axes in grid.flat:
        axes.set_axis_off()
    for axes, values, title in zip(grid.flat, maps.T, titles, strict=False):
        image = draw_map(axes, values / np.abs(values).max(), positions)
        axes.set_title(title, fontsize=8)
    figure.colorbar(image, ax=grid, label="Relative weight", shrink=min(1, 1.5 / rows))
    return figure


def planes_alone(planes: Mapping[str, FloatArray], count: int, view: View) -> Figure:
    densities = planes["densities"][:count]
    figure, grid = new_figure(count, height=1.25 * count + 0.9, sharex=True)
    for index, (axes, density) in enumerate(zip(grid.flat, densities, strict=True)):
        image = draw_plane(axes, density, planes, plane_limits(densities), view)
        axes.set_ylabel(f"Component {index + 1}\nFrequency (Hz)")
    grid[-1, 0].set_xlabel(PLANE_TIME)
    add_legend(figure, colours_in(planes, view))
    figure.colorbar(image, ax=grid, label=DENSITY, shrink=min(1, 3 / count))
    return figure


def spectra_grid(spectra: Mapping[str, pd.DataFrame], view: View) -> Figure:
    """A panel for each titled table of `condition`, `frequency` and `density`."""
    columns = min(3 if len(spectra) < 10 else 5, len(spectra))
    rows = -(-len(spectra) // columns)
    figure, grid = new_figure(rows, columns, height=1.7 * rows + 1, sharey=True)
    for axes in grid.flat[len(spectra) :]:
        axes.set_axis_off()
    for axes, (title, table) in zip(grid.flat, spectra.items(), strict=False):
        for condition, curve in table.groupby("condition"):
            axes.plot(curve["frequency"], curve["density"], color=view.colours[condition])
        axes.set_title(title)
    figure.supxlabel("Frequency (Hz)", fontsize=9)
    figure.supylabel(DENSITY, fontsize=9)
    drawn = {condition for table in spectra.values() for condition in table["condition"]}
    add_legend(figure, {name: colour for name, colour in view.colours.items() if name in drawn})
    return figure
