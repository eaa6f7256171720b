"""The plots of the thesis that the report does not have."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from stillwave.arrays import FloatArray
from stillwave.drawing.curves import spectra_by_condition
from stillwave.drawing.heads import draw_outline, flatten
from stillwave.drawing.style import GREY, INK, PALETTE, UNSIGNED, add_legend, new_figure
from stillwave.drawing.view import View
from stillwave.methods.dynamics.declaration import ALL
from stillwave.methods.dynamics.features import modes_of
from stillwave.methods.dynamics.pages.figures import distributions
from stillwave.results.features import WindowValues
from stillwave.signals.intervals import spread

BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 12), "beta": (12, 30), "gamma": (30, 45)}
MAX_LABELS = 64
MAX_WINDOWS = 1500
LABEL_BACKGROUND = {"facecolor": "white", "edgecolor": "none", "pad": 0.3}


def with_modes(windows: WindowValues, modes: Mapping[str, FloatArray]) -> WindowValues:
    """The same windows with other `modes` as the whole cap's, for the report's plots."""
    values = {f"{ALL}.{q}": array.reshape(len(windows.times), -1) for q, array in modes.items()}
    return replace(windows, values=values)


def titled(figure: Figure, title: str) -> Figure:
    """For the figures that the thesis repeats, which would otherwise look alike."""
    figure.suptitle(title, x=0.01, ha="left", fontsize=10)
    return figure


def close_up(windows: WindowValues, view: View) -> Figure:
    """`distributions`, with the disc cut to where the eigenvalues lie."""
    figure = distributions([windows], view)
    disc = figure.axes[0]
    low, high = np.quantile(np.asarray(disc.collections[0].get_offsets()), [0.002, 0.998], axis=0)
    centre = (low + high) / 2
    reach = 0.55 * (high - low).max() + 0.01
    disc.set(xlim=centre[0] + [-1.3 * reach, 1.3 * reach], ylim=centre[1] + [-reach, reach])
    return figure


def banded_spectrum(spectrum: pd.DataFrame, view: View) -> Figure:
    figure = spectra_by_condition(spectrum, view)
    axes = figure.axes[0]
    for name, (low, high) in BANDS.items():
        if low < spectrum["frequency"].max():
            axes.axvline(low, color=GREY, linewidth=0.6)
            axes.text((low + high) / 2, 1, name, ha="center", transform=axes.get_xaxis_transform())
    return figure


def ranks_over_time(windows: WindowValues, view: View) -> Figure:
    """Every mode's frequency, coloured by its rank, above a strip of the conditions."""
    shown = windows.take(spread(len(windows.times), MAX_WINDOWS))
    frequency = modes_of(shown)["frequency"]
    window, rank = np.nonzero(np.isfinite(frequency))
    figure, grid = new_figure(2, 1, height=3.8, sharex=True, height_ratios=[25, 1])
    axes, strip = grid[:, 0]
    look = {"s": 3, "cmap": UNSIGNED, "linewidths": 0, "rasterized": True}
    dots = axes.scatter(shown.times[window], frequency[window, rank], c=rank + 1, **look)
    ticks = np.arange(1, rank.max() + 2, rank.max() // 8 + 1)
    figure.colorbar(dots, ax=axes, label="Mode rank (1 = highest frequency)", ticks=ticks, pad=0.01)
    axes.set(ylabel="Frequency (Hz)", ylim=(0, None))
    colours = {c: colour for c, colour in view.colours.items() if c in shown.conditions}
    for condition, colour in colours.items():
        times = shown.times[shown.conditions == condition]
        strip.vlines(times, 0, 1, color=colour, rasterized=True)
    strip.set(xlabel="Time in the cleaned recording (s)", yticks=[])
    strip.set_ylabel("Condition", rotation=0, ha="right", va="center")
    add_legend(figure, colours)
    return figure


def cap_layouts(cap: pd.DataFrame, ringed: Mapping[str, list[str]]) -> Figure:
    """A head for each title, from `channel`, `x`, `y` and `z`. Without rings, all are named."""
    size = 5.5 if len(ringed) == 1 else 2.6
    figure, grid = new_figure(1, len(ringed), height=size + 0.4, width=size * len(ringed))
    flat = flatten(cap[["x", "y", "z"]].to_numpy())
    names = cap["channel"].to_numpy()
    for axes, (title, chosen) in zip(grid.flat, ringed.items(), strict=True):
        rings = np.isin(names, chosen)
        axes.plot(*flat.T, ".", color=GREY, markersize=4)
        axes.plot(*flat[rings].T, "o", color=PALETTE[0], fillstyle="none", markersize=7)
        named = rings if chosen else ~rings
        look = {"ha": "center", "textcoords": "offset points", "fontsize": 7}
        for name, place in zip(names[named], flat[named], strict=True):
            axes.annotate(name, place, (0, 6), bbox=LABEL_BACKGROUND, **look)
        draw_outline(axes, np.abs(flat).max() + 0.15)
        axes.set_title(title)
    return figure


def top_bars(panels: Mapping[str, pd.DataFrame], colours: Mapping[str, str]) -> Figure:
    """From everyone's rows of `electrodes.tsv`: how often an electrode is a top electrode."""
    counts = pd.DataFrame(
        {name: rows.groupby("channel", sort=False)["top"].sum() for name, rows in panels.items()}
    ).fillna(0)
    if len(counts) > MAX_LABELS:
        counts = counts[counts.any(axis=1)]
    figure, grid = new_figure(height=3)
    axes = grid[0, 0]
    width = 0.8 / len(panels)
    for number, name in enumerate(panels):
        places = np.arange(len(counts)) - 0.4 + (number + 0.5) * width
        axes.bar(places, counts[name].to_numpy(int), width, color=colours[name])
    _label(axes, counts.index, "Electrode")
    axes.set_ylabel("Number of participants")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    add_legend(figure, {name: colours[name] for name in panels})
    return figure


def difference_boxes(differences: pd.Series, level: str, label: str) -> Figure:
    """A box for each value of the index's `level`."""
    groups = {name: box.to_numpy() for name, box in differences.groupby(level=level, sort=False)}
    figure, grid = new_figure(height=3.2)
    axes = grid[0, 0]
    axes.axhline(0, color=GREY, linewidth=0.7)
    axes.boxplot(
        list(groups.values()),
        positions=range(len(groups)),
        manage_ticks=False,
        showcaps=False,
        boxprops={"color": GREY},
        whiskerprops={"color": GREY},
        medianprops={"color": INK, "linewidth": 1.6},
        flierprops={"marker": ".", "markersize": 3, "markeredgecolor": INK},
    )
    _label(axes, pd.Index(groups), "Electrode" if level == "channel" else "Participant")
    axes.set_ylabel(label)
    return figure


def _label(axes: Axes, names: pd.Index, title: str) -> None:
    places = np.arange(0, len(names), -(-len(names) // MAX_LABELS))
    axes.set_xticks(places, names[places], rotation=90, fontsize=7)
    axes.set(xlabel=title, xlim=(-0.7, len(names) - 0.3))
