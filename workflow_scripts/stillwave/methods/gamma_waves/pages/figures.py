"""Figures of the waves, their timing and their maps."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from stillwave.arrays import BoolArray, FloatArray
from stillwave.drawing.heads import draw_map
from stillwave.drawing.numbers import counted
from stillwave.drawing.style import GREY, INK, PALETTE, UNSIGNED, add_legend, new_figure
from stillwave.drawing.view import View

CLUSTER_COLOURS = {1: INK, 2: PALETTE[3]}
PHASE_COLOURS = {"exhalation": "#F3E3B5", "inhalation": "#C9E4F5"}
DETECTORS = {
    "single_threshold": ("Single threshold", GREY),
    "double_threshold": ("Filtered double threshold", PALETTE[4]),
    "shape": ("Shape", INK),
}
RATE = "Wave rate (waves/s)"
SELECTED_SHADE = "#EBEBEB"
MAP_INCHES = 1.3
INCHES_PER_LETTER = 0.085
MapRow = tuple[str, Sequence[FloatArray], FloatArray]


def overlaid_waves(
    shapes: Mapping[str, FloatArray], waves: pd.DataFrame, shown: Sequence[int]
) -> Figure:
    """For each of the `shown` sources: its topography, and a sample of each cluster's waves."""
    examples = waves.iloc[shapes["rows"]]
    times = 1000 * shapes["times"]
    figure, grid = new_figure(
        len(shown), 3, height=1.6 * len(shown) + 0.8, width_ratios=[1, 2.2, 2.2]
    )
    for (head, *panels), source in zip(grid, shown, strict=True):
        scalp_map = shapes["maps"][list(shapes["sources"]).index(source)]
        image = draw_map(head, scalp_map, shapes["positions"])
        head.set_title(f"Source {source}")
        panels[1].sharey(panels[0])
        for axes, (cluster, colour) in zip(panels, CLUSTER_COLOURS.items(), strict=True):
            count = _in_cluster(waves, source, cluster).sum()
            traces = shapes["traces"][_in_cluster(examples, source, cluster)]
            lines = [np.c_[times, trace] for trace in traces]
            axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.4, alpha=0.2))
            if len(traces):
                axes.plot(times, np.median(traces, axis=0), color=colour, linewidth=2)
            axes.set(title=f"Cluster {cluster}: {counted(count, 'wave')}", xlim=times[[0, -1]])
        panels[0].set_ylabel("Amplitude (µV)")
    for axes in grid[-1, 1:]:
        axes.set_xlabel("Time from the main peak (ms)")
    shrink = 0.8 / len(shown)
    figure.colorbar(
        image, ax=grid[:, 0], location="left", label="Weight (relative to peak)", shrink=shrink
    )
    return figure


def _in_cluster(waves: pd.DataFrame, source: int, cluster: int) -> BoolArray:
    return np.asarray((waves["source"] == source) & (waves["cluster"] == cluster), bool)


def breath_raster(waves: pd.DataFrame, breaths: pd.DataFrame) -> Figure:
    """A row for each exhalation, with the inhalation before it, and a tick for each wave."""
    breaths = breaths.sort_values(["file", "start"], ignore_index=True)
    exhaling = breaths["phase"] == "exhalation"
    # An inhalation belongs to the row of the exhalation that starts as it stops.
    joined = (breaths["start"] - breaths["stop"].shift()).abs() < 0.5
    follows = exhaling & ~exhaling.shift(fill_value=True) & joined
    rows = (~follows).cumsum()
    zero = breaths["start"].where(exhaling, breaths["stop"]).groupby(rows).transform("last")
    figure, grid = new_figure(height=min(0.13 * rows.max() + 1.4, 6))
    axes = grid[0, 0]
    colours = breaths["phase"].map(PHASE_COLOURS)
    lengths = breaths["stop"] - breaths["start"]
    axes.barh(rows, lengths, 0.9, breaths["start"] - zero, color=colours)
    ticks = []
    for breath, row, origin in zip(breaths.itertuples(), rows, zero, strict=True):
        inside = (waves["file"] == breath.file) & waves["time"].between(breath.start, breath.stop)
        ticks += [[(t, row - 0.3), (t, row + 0.3)] for t in waves["time"][inside] - origin]
    axes.add_collection(LineCollection(ticks, colors=INK, linewidths=0.5))
    axes.set(xlabel="Time from the start of the exhalation (s)", ylabel="Breath number")
    axes.set_ylim(rows.max() + 0.6, 0.4)
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    add_legend(figure, PHASE_COLOURS)
    return figure


def rate_maps(rows: Sequence[MapRow], titles: Sequence[str]) -> Figure:
    """Rows of (label, a rate per electrode for each title, positions), all on one scale."""
    top = max(1.0, *(float(np.max(maps)) for _, maps, _ in rows))
    longest_line = max(len(line) for label, _, _ in rows for line in label.splitlines())
    widths = [INCHES_PER_LETTER * longest_line, *[MAP_INCHES] * len(titles)]
    figure, grid = new_figure(
        len(rows),
        len(widths),
        height=1.15 * len(rows) + 0.5,
        width=sum(widths) + 1.2,
        width_ratios=widths,
    )
    # The labels have a column of their own, because the layout cuts off text beside round maps.
    for (margin, *panels), (label, maps, positions) in zip(grid, rows, strict=True):
        margin.set_axis_off()
        margin.text(1, 0.5, label, ha="right", va="center")
        for axes, rates in zip(panels, maps, strict=True):
            image = draw_map(axes, rates, positions, limits=(0, top), colours=UNSIGNED)
            for outline in axes.lines:
                outline.set_color(GREY)  # Black cannot be seen where the rate is 0.
    for axes, title in zip(grid[0, 1:], titles, strict=True):
        axes.set_title(title)
    figure.colorbar(image, ax=grid, label=RATE, shrink=min(1, 1.6 / len(rows)), aspect=12)
    return figure


def rates_against_chance(rates: pd.DataFrame, kept: Sequence[int], view: View) -> Figure:
    """Every source's rate in each whole condition, and the rate expected by chance."""
    figure, grid = new_figure(height=2.4)
    axes = grid[0, 0]
    colours = {c: colour for c, colour in view.colours.items() if c in set(rates["condition"])}
    width = 0.8 / len(colours)
    for index, (condition, colour) in enumerate(colours.items()):
        condition_rates = rates[rates["condition"] == condition]
        places = condition_rates["source"].to_numpy(float) - 0.4 + (index + 0.5) * width
        axes.vlines(places, 0, condition_rates["rate"], color=colour)
        axes.plot(places, condition_rates["rate"], "o", color=colour, markersize=4, clip_on=False)
        axes.plot(places, condition_rates["chance_rate"], "_", color=INK, markersize=6)
    for source in kept:
        axes.axvspan(source - 0.5, source + 0.5, color=SELECTED_SHADE, linewidth=0, zorder=0)
    axes.set(xlabel="SOBI source", ylabel=RATE, ylim=(0, max(5, 1.1 * rates["rate"].max())))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    add_legend(figure, colours | {"expected by chance": INK})
    return figure


def roc_curves(curves: pd.DataFrame) -> Figure:
    figure, grid = new_figure(height=3, width=6.5)
    draw_roc(grid[0, 0], curves)
    add_legend(figure, dict(DETECTORS.values()))
    return figure


def draw_roc(axes: Axes, curves: pd.DataFrame) -> None:
    """Each curve is thinner than the one beneath, so that equal curves all show."""
    for (detector, (_, colour)), width in zip(DETECTORS.items(), (4.5, 2.6, 1.2), strict=True):
        curve = curves[curves["detector"] == detector]
        axes.plot(1 - curve["specificity"], curve["sensitivity"], color=colour, linewidth=width)
    axes.set(xlabel="1 − specificity", ylabel="Sensitivity", xlim=(-0.02, 1), ylim=(0, 1.02))
