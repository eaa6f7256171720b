"""Figures of the classes of alpha and of their microstates."""

from collections.abc import Mapping
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stillwave.arrays import FloatArray
from stillwave.drawing.heads import draw_map
from stillwave.drawing.numbers import counted
from stillwave.drawing.style import GREY, INK, PAGE_INCHES, UNSIGNED, add_legend, new_figure
from stillwave.drawing.view import View
from stillwave.methods.microstates.declaration import CLASSES

NOT_DOMINANT = "not alpha-dominant"
# From Tol's palettes, unlike the conditions' colours, and distinct in lightness.
CLASS_COLOURS = dict(zip(CLASSES, ("#CC3355", "#DDCC77", "#332288"), strict=True))
DURATION_LABEL = "Mean microstate duration (ms)"
TIMELINE_COLOURS = CLASS_COLOURS | {NOT_DOMINANT: "#DDDDDD"}


def maps_over_timeline(
    maps: pd.DataFrame, clusters: pd.DataFrame, epochs: pd.DataFrame, view: View
) -> Figure:
    """One participant's tables of those names: a map per cluster, and a bar per condition."""
    conditions = [name for name in view.conditions if name in set(epochs["condition"])]
    heights = [2.2, 0.9 + 0.35 * len(conditions)]
    figure = Figure(figsize=(PAGE_INCHES, sum(heights)), layout="constrained")
    halves = figure.add_gridspec(2, height_ratios=heights)
    above = figure.add_subfigure(halves[0])
    below = figure.add_subfigure(halves[1])
    heads = above.subplots(1, len(clusters), squeeze=False)[0]
    for axes, cluster in zip(heads, clusters.itertuples(), strict=True):
        cluster_map = maps[maps["cluster"] == cluster.cluster]
        image = draw_map(
            axes,
            cluster_map["power"].to_numpy(),
            cluster_map[["x", "y", "z"]].to_numpy(),
            limits=(0, maps["power"].max()),
            colours=UNSIGNED,
        )
        size = counted(cluster.epochs, "epoch")
        axes.set_title(f"Cluster {cluster.cluster}\n{cluster.alpha_class}\n{size}")
    label = "Alpha power\n(normalised)"
    above.colorbar(image, ax=heads, label=label, shrink=0.9, aspect=12, panchor=False)
    rows = {name: epochs[epochs["condition"] == name] for name in conditions}
    _draw_timelines(below.subplots(), rows)
    add_legend(figure, TIMELINE_COLOURS)
    return figure


def study_timelines(epochs: pd.DataFrame, groups: Mapping[str, str], view: View) -> Figure:
    """Everyone's `epochs.tsv`: a panel per condition, and a bar per participant."""
    subjects = sorted(set(epochs["subject"]), key=lambda name: (groups.get(name, ""), name))
    names = [f"{name} ({groups[name]})" if name in groups else name for name in subjects]
    conditions = [name for name in view.conditions if name in set(epochs["condition"])]
    columns = min(len(conditions), 3)
    rows = -(-len(conditions) // columns)
    height = rows * (0.8 + 0.18 * len(subjects)) + 0.4
    figure, grid = new_figure(rows, columns, height=height, sharey=True)
    for axes, condition in zip(grid.flat, conditions, strict=False):
        condition_epochs = epochs[epochs["condition"] == condition]
        bars = [condition_epochs[condition_epochs["subject"] == subject] for subject in subjects]
        _draw_timelines(axes, dict(zip(names, bars, strict=True)))
        axes.set_title(condition)
    for axes in grid.flat[len(conditions) :]:
        axes.set_axis_off()
    add_legend(figure, TIMELINE_COLOURS)
    return figure


def _draw_timelines(axes: Axes, rows: Mapping[str, pd.DataFrame]) -> None:
    for place, epochs in enumerate(rows.values()):
        spans = np.c_[epochs["start"] - epochs["start"].min(), epochs["duration"]]
        colours = epochs["alpha_class"].fillna(NOT_DOMINANT).map(TIMELINE_COLOURS).tolist()
        axes.broken_barh(spans.tolist(), (place - 0.4, 0.8), color=colours, linewidth=0, aa=False)
    axes.set_yticks(range(len(rows)), list(rows))
    axes.set(xlabel="Time in the condition (s)", ylim=(len(rows) - 0.5, -0.5))
    axes.set_xlim(left=0)
    axes.tick_params(left=False)
    axes.spines["left"].set_visible(False)


def durations_by_class(features: pd.DataFrame, groups: Mapping[str, str], view: View) -> Figure:
    """From `features.tsv`: a panel per group, and a dot per participant and class."""
    durations = features.pivot(index=["condition", "subject"], columns="feature", values="value")
    durations = durations[[f"{name}_mean_duration" for name in CLASSES]]
    membership = np.array([groups.get(s, "no group") for _, s in durations.index])
    panels = sorted(set(membership))
    width = min(PAGE_INCHES, 2 + 1.8 * len(panels) * len(view.conditions))
    figure, grid = new_figure(1, len(panels), height=3.3, width=max(width, 5), sharey=True)
    for axes, group in zip(grid.flat, panels, strict=True):
        members = durations[membership == group]
        for place, condition in enumerate(view.conditions):
            rows = members[members.index.get_level_values("condition") == condition]
            _draw_classes(axes, place + np.array([-0.27, 0, 0.27]), rows)
        axes.set_xticks(range(len(view.conditions)), [fill(name, 14) for name in view.conditions])
        axes.set(xlim=(-0.55, len(view.conditions) - 0.45), title=group if groups else "")
    grid[0, 0].set_ylabel(DURATION_LABEL)
    grid[0, 0].set_ylim(bottom=0)
    add_legend(figure, {f"{name} alpha": colour for name, colour in CLASS_COLOURS.items()})
    return figure


def _draw_classes(axes: Axes, places: FloatArray, durations: pd.DataFrame) -> None:
    for values in durations.to_numpy():
        known = ~np.isnan(values)
        axes.plot(places[known], values[known], color=GREY, linewidth=0.6, alpha=0.6)
    for place, colour, name in zip(places, CLASS_COLOURS.values(), durations, strict=True):
        values = durations[name]
        axes.plot(np.full(len(values), place), values, "o", color=colour, ms=4.5, alpha=0.8)
        axes.plot(place, values.mean(), "_", color=INK, markersize=16, markeredgewidth=1.8)
