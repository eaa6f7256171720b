"""Figures of one session's cleaning, from its overview file."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from stillwave.arrays import FloatArray
from stillwave.drawing.curves import DENSITY
from stillwave.drawing.heads import draw_map, draw_outline, flatten
from stillwave.drawing.style import (
    ALERT,
    GREY,
    INK,
    PAGE_INCHES,
    PALETTE,
    add_legend,
    new_figure,
)

Overview = Mapping[str, FloatArray]
SHEET_COLUMNS = 4
STAGES = {"as recorded": PALETTE[4], "filtered": PALETTE[5], "cleaned": INK}


def traces(overview: Overview) -> Figure:
    figure, grid = new_figure(1, 2, height=4.2, sharey=True)
    spacing = 10 * max(1, round(0.7 * np.median(overview["traces"][1].std(axis=1))))
    levels = -spacing * np.arange(len(overview["shown"]))
    for axes, stage, data in zip(grid.flat, ("Before", "After"), overview["traces"], strict=True):
        axes.plot(overview["times"], data.T + levels, color=INK, linewidth=0.45)
        axes.set(xlabel="Time (s)", title=f"{stage} cleaning", xmargin=0)
    grid[0, 0].set(
        ylim=(levels[-1] - spacing, 2.5 * spacing), ylabel=f"Channel (traces {spacing} µV apart)"
    )
    grid[0, 0].set_yticks(levels, overview["shown"])
    return figure


def spectra_and_channels(overview: Overview) -> Figure:
    figure, grid = new_figure(1, 2, height=3.1, width_ratios=[2, 1])
    axes, head = grid.flat
    for colour, spectra in zip(STAGES.values(), overview["spectra"], strict=True):
        low, middle, high = np.quantile(spectra, [0.1, 0.5, 0.9], axis=0)
        axes.fill_between(overview["frequencies"], low, high, color=colour, alpha=0.2, linewidth=0)
        axes.plot(overview["frequencies"], middle, color=colour)
    axes.set(xlabel="Frequency (Hz)", ylabel=DENSITY)
    add_legend(figure, STAGES)

    flat, good = flatten(overview["positions"]), overview["good"]
    draw_outline(head, np.linalg.norm(flat, axis=1).max() + 0.05)
    head.plot(*flat[good].T, ".", color=GREY, markersize=4)
    head.plot(*flat[~good].T, "X", color=ALERT, markersize=7)
    for name, place in zip(overview["channels"][~good], flat[~good], strict=True):
        head.annotate(name, place, (4, 4), textcoords="offset points", color=ALERT)
    return figure


def component_sheet(overview: Overview) -> Figure:
    """A panel for each component. One set of axes holds all curves, which draws far faster."""
    good, count = overview["good"], len(overview["component_spectra"])
    rows = -(-count // SHEET_COLUMNS)
    figure = Figure(figsize=(PAGE_INCHES, rows * PAGE_INCHES / SHEET_COLUMNS / 3))
    sheet = figure.add_axes((0, 0, 1, 1))
    sheet.set(xlim=(0, SHEET_COLUMNS), ylim=(rows, 0))
    sheet.set_axis_off()
    for index in range(count):
        row, column = divmod(index, SHEET_COLUMNS)
        head = sheet.inset_axes((column + 0.01, row + 0.02, 0.33, 0.96), transform=sheet.transData)
        draw_map(head, overview["component_maps"][good, index], overview["positions"][good])
        for curve, top in (("component_spectra", 0.06), ("component_courses", 0.54)):
            values = overview[curve][index]
            across = np.linspace(column + 0.38, column + 0.97, len(values))
            down = row + top + 0.4 * (values.max() - values) / (np.ptp(values) or 1)
            sheet.plot(across, down, color=INK, linewidth=0.9 if top < 0.5 else 0.35)
    return figure
