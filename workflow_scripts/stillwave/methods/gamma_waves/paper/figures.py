"""The figures that only the paper has: a wave's measures, the detectors compared, the clusters."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from stillwave.arrays import FloatArray
from stillwave.drawing.numbers import counted
from stillwave.drawing.style import GREY, INK, PALETTE, add_legend, new_figure
from stillwave.methods.gamma_waves.pages.figures import CLUSTER_COLOURS, DETECTORS, draw_roc
from stillwave.signals.intervals import spread

SNAPSHOT_SECONDS = 0.4
SHOWN_POINTS, SHOWN_TRACES = 1500, 25


def wave_measures(times: FloatArray, trace: FloatArray, wave: pd.Series, alpha: float) -> Figure:
    """`wave` is the trace's row of `waves.tsv`, and `times` are seconds from its main peak."""
    x = 1000 * np.array([0, wave["peak_time"], wave["trough_time"], wave["duration"]])
    milliseconds = 1000 * times + x[1]
    y = np.interp(x, milliseconds, trace)
    figure, grid = new_figure(height=3.6, width=6)
    axes = grid[0, 0]
    axes.plot(milliseconds, trace, color=INK)
    axes.plot(x, y, "o", color=PALETTE[1])
    labels = {"Onset": (18, -10), "Main peak": (0, 7), "Trough": (0, -13), "Minor peak": (0, 9)}
    for (label, offset), *point in zip(labels.items(), x, y, strict=True):
        axes.annotate(label, point, offset, textcoords="offset points", ha="center")
    fall = y[1] - y[2]
    threshold = alpha * wave["amplitude"] / wave["height"]
    axes.axhline(threshold, color=GREY, linestyle="--", linewidth=1)
    axes.text(-0.45 * x[3], threshold, f"α = {alpha:.2f} SD", va="bottom")
    for top, place, label in ((3, 1.25, "Rise"), (1, 1.5, "Fall")):
        axes.hlines(y[[top, 2]], x[[top, 2]], place * x[3], GREY, ":", linewidth=0.8)
        _arrow(axes, (place * x[3], y[2]), (place * x[3], y[top]))
        axes.text((place + 0.02) * x[3], y[2] + 0.05 * fall, label, color=PALETTE[0])
    floor = y[2] - 0.22 * fall
    axes.vlines(x[[0, 3]], floor, y[[0, 3]], GREY, ":", linewidth=0.8)
    _arrow(axes, (0, floor), (x[3], floor))
    axes.text(x[3] / 2, floor - 0.02 * fall, "Duration", ha="center", va="top", color=PALETTE[0])
    bottom = min(floor, threshold) - 0.12 * fall
    axes.set(xlim=(-0.5 * x[3], 1.7 * x[3]), ylim=(bottom, y[1] + 0.15 * fall))
    axes.set(xlabel="Time from the onset (ms)", ylabel="Amplitude (µV)")
    return figure


def _arrow(axes: Axes, start: tuple[float, float], stop: tuple[float, float]) -> None:
    style = {"arrowstyle": "<->", "color": PALETTE[0], "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", start, stop, arrowprops=style)


def detector_comparison(
    trials: Mapping[str, FloatArray], curves: pd.DataFrame, threshold: float, truth: str
) -> Figure:
    """An excerpt of the signal with each detector's detections, beside the ROC curves."""
    figure, grid = new_figure(2, 2, height=3.8, width_ratios=[3, 2], height_ratios=[3, 1.4])
    signal_axes, tick_axes = grid[:, 0]
    for axes in grid[:, 1]:
        axes.remove()
    roc_axes = figure.add_subplot(signal_axes.get_gridspec()[:, 1])
    snapshot = trials["snapshot"][: round(SNAPSHOT_SECONDS * float(trials["rate"]))]
    times = np.arange(len(snapshot)) / trials["rate"]
    signal_axes.plot(times, snapshot, color=INK, linewidth=1)
    signal_axes.axhline(threshold, color=GREY, linestyle="--", linewidth=1)
    signal_axes.set(ylabel="Amplitude (SD)", xlim=(0, SNAPSHOT_SECONDS))
    signal_axes.set_title("(a) Signal and detections", loc="left")
    signal_axes.tick_params(labelbottom=False)
    rows = {truth: (trials["marks"], PALETTE[0])} | {
        label: (trials["peaks"][trials[name] >= threshold], colour)
        for name, (label, colour) in DETECTORS.items()
    }
    for row, (samples, colour) in enumerate(rows.values()):
        shown = samples[(samples >= 0) & (samples < len(snapshot))]
        tick_axes.vlines(shown / trials["rate"], row - 0.3, row + 0.3, colour, linewidth=2)
    tick_axes.set(xlabel="Time (s)", xlim=(0, SNAPSHOT_SECONDS), ylim=(len(rows) - 0.4, -0.6))
    tick_axes.set_yticks(range(len(rows)), list(rows))
    draw_roc(roc_axes, curves)
    roc_axes.set_title("(b) ROC curves", loc="left")
    at_threshold = curves[curves["threshold"] == threshold].set_index("detector")
    for name, (_, colour) in DETECTORS.items():
        point = 1 - at_threshold["specificity"][name], at_threshold["sensitivity"][name]
        roc_axes.plot(*point, "o", color=colour, markeredgecolor="white", markersize=8)
    roc_axes.set_ylim(0, 1.05)
    # Most local maxima are tiny, so the curves differ only at high specificity.
    roc_axes.set_xscale("symlog", linthresh=0.01)
    roc_axes.set_xlim(-0.001, 1)
    roc_axes.set_xticks([0, 0.01, 0.1, 1], ["0", "0.01", "0.1", "1"])
    add_legend(figure, dict(DETECTORS.values()))
    return figure


def wave_clusters(shapes: Mapping[str, FloatArray], waves: pd.DataFrame) -> Figure:
    """The three measures that k-means used, and some waves of each cluster from their onsets."""
    spacing = {"wspace": 0.06, "hspace": 0.06}
    figure, grid = new_figure(2, 2, height=5.2, width=7.5, gridspec_kw=spacing)
    points = waves.iloc[spread(len(waves), SHOWN_POINTS)]
    measures = {
        "Latency of the trough (ms)": 1000 * points["trough_time"],
        "Rising slope (µV/ms)": points["slope"] / 1000,
    }
    colours = points["cluster"].map(CLUSTER_COLOURS)
    for axes, (label, values) in zip(grid[0], measures.items(), strict=True):
        axes.scatter(1000 * points["peak_time"], values, 7, colours, alpha=0.4, linewidths=0)
        axes.set(xlabel="Latency of the main peak (ms)", ylabel=label)
    grid[0, 0].set_title("(a) Measures used for clustering", loc="left")
    examples = waves.iloc[shapes["rows"]]
    grid[1, 1].sharey(grid[1, 0])
    longest = 1000 * waves["duration"].max()
    for axes, letter, (cluster, colour) in zip(grid[1], "bc", CLUSTER_COLOURS.items(), strict=True):
        members = np.flatnonzero(examples["cluster"] == cluster)
        lines = [
            np.c_[1000 * (shapes["times"] + examples["peak_time"].iloc[i]), shapes["traces"][i]]
            for i in members[spread(len(members), SHOWN_TRACES)]
        ]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.6, alpha=0.5))
        axes.autoscale_view()
        count = (waves["cluster"] == cluster).sum()
        axes.set_title(f"({letter}) Cluster {cluster}: {counted(count, 'wave')}", loc="left")
        axes.set(
            xlabel="Time from the onset (ms)",
            ylabel="Amplitude (µV)",
            xlim=(-0.1 * longest, longest),
        )
    add_legend(figure, {f"Cluster {k}": colour for k, colour in CLUSTER_COLOURS.items()})
    return figure
