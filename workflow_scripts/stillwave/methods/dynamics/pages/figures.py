"""Figures of the modes themselves: on the unit disc, as distributions, over time, on the head."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stillwave.arrays import FloatArray, TextArray
from stillwave.drawing.heads import draw_map
from stillwave.drawing.numbers import axis_label
from stillwave.drawing.style import ALERT, GREY, INK, UNSIGNED, add_legend, new_figure
from stillwave.drawing.view import View
from stillwave.methods.dynamics.declaration import QUANTITIES
from stillwave.methods.dynamics.features import modes_of
from stillwave.results.features import WindowValues
from stillwave.signals.intervals import spread

DOTS = 1500
TIME_STEPS = 120
MAX_LABELS = 32
PROPORTIONS = np.linspace(0.005, 0.995, 100)
SPEEDS = {"high_frequency": "Highest-frequency mode", "low_frequency": "Lowest-frequency mode"}


def distributions(subjects: Sequence[WindowValues], view: View) -> Figure:
    """The unit disc and the two CDFs, of one participant or of several with equal weight."""
    figure, grid = new_figure(1, 3, height=2.8, width_ratios=[1.5, 1, 1])
    disc, *cdfs = grid[0]
    colours = {c: v for c, v in view.colours.items() if any(c in s.conditions for s in subjects)}
    dots = []
    # Each curve is thinner than the one beneath it, so that equal distributions both show.
    widths = np.linspace(2.8, 1.2, len(colours))
    for (condition, colour), width in zip(colours.items(), widths, strict=True):
        sets = [s.take(s.by_condition()[condition]) for s in subjects if condition in s.conditions]
        dots += [(z, colour) for s in sets for z in _eigenvalues(s, DOTS // len(sets) + 1)]
        for axes, quantity in zip(cdfs, QUANTITIES, strict=True):
            curves = np.array([np.nanquantile(modes_of(s)[quantity], PROPORTIONS) for s in sets])
            axes.plot(curves.T, PROPORTIONS, color=colour, linewidth=0.4, alpha=0.3)
            axes.plot(curves.mean(axis=0), PROPORTIONS, color=colour, linewidth=width, zorder=3)
    # In a fixed order, the last condition would hide the others.
    mixed = [dots[index] for index in np.random.default_rng(0).permutation(len(dots))]
    _draw_disc(disc, np.array([z for z, _ in mixed]), [colour for _, colour in mixed])
    for axes, (quantity, unit) in zip(cdfs, QUANTITIES.items(), strict=True):
        axes.set(
            xlabel=axis_label(f"mode {quantity}", unit), ylabel="Cumulative proportion", ylim=(0, 1)
        )
    add_legend(figure, colours)
    return figure


def distribution_table(subjects: Mapping[str, WindowValues]) -> pd.DataFrame:
    """The curves of `distributions`."""
    return pd.concat(
        pd.DataFrame(
            {"subject": subject, "condition": condition, "share_below": PROPORTIONS}
            | {q: np.nanquantile(modes_of(windows.take(rows))[q], PROPORTIONS) for q in QUANTITIES}
        )
        for subject, windows in subjects.items()
        for condition, rows in windows.by_condition().items()
    )


def _eigenvalues(windows: WindowValues, at_most: int) -> FloatArray:
    modes = modes_of(windows)
    values = modes["magnitude"] * np.exp(2j * np.pi * modes["frequency"] / windows.shared["rate"])
    values = values[np.isfinite(values)]
    return np.asarray(np.random.default_rng(0).permutation(values)[:at_most])


def _draw_disc(axes: Axes, eigenvalues: FloatArray, colours: Sequence[str]) -> None:
    rim = np.exp(1j * np.linspace(0, np.pi, 90))
    axes.plot(rim.real, rim.imag, color=INK, linewidth=0.8)
    axes.scatter(eigenvalues.real, eigenvalues.imag, s=3, c=colours, alpha=0.6, linewidths=0)
    axes.set(xlabel="Real part", ylabel="Imaginary part", aspect="equal", ylim=(0, 1.25))
    axes.set_xlim(-1.05, 1.3)


def over_time(
    windows: WindowValues, weights: FloatArray, channels: TextArray, view: View
) -> Figure:
    """The modes ranked by frequency, and one mode's (windows, channels) `weights`, in steps."""
    figure, grid = new_figure(3, 1, height=5.8, sharex=True, height_ratios=[1, 1, 3.2])
    seconds = float(windows.shared["seconds"])
    step = max(10 * seconds, np.ptp(windows.times) / TIME_STEPS)
    colours = {c: colour for c, colour in view.colours.items() if c in windows.conditions}
    bins = (windows.times // step).astype(int)
    every = np.arange(bins.min(), bins.max() + 1)
    for axes, (quantity, values) in zip(grid[:2, 0], modes_of(windows).items(), strict=True):
        common = np.flatnonzero(np.isfinite(values).mean(axis=0) >= 0.5)
        ranks = pd.DataFrame(values[:, common[spread(len(common), 5)] if len(common) else [0]])
        for condition, colour in colours.items():
            inside = windows.conditions == condition
            medians = ranks[inside].groupby(bins[inside]).median().reindex(every).to_numpy()
            look = {"color": colour, "marker": ".", "markersize": 2}
            axes.plot((every + 0.5) * step, medians, linewidth=0.6, alpha=0.45, **look)
            axes.plot((every + 0.5) * step, medians[:, 0], **look)
        axes.set_ylabel(axis_label(quantity, QUANTITIES[quantity]))
    heat = grid[2, 0]
    labelled = np.arange(0, len(channels), -(-len(channels) // MAX_LABELS))
    means = pd.DataFrame(weights.astype(float)).groupby(bins).mean().reindex(every)
    mesh = heat.pcolormesh((every + 0.5) * step, np.arange(len(channels)), means.T, cmap=UNSIGNED)
    mesh.set_clim(0, 1)
    figure.colorbar(mesh, ax=heat, label="Eigenvector weight", pad=0.01, aspect=12)
    heat.set_yticks(labelled, channels[labelled], fontsize=6)
    heat.invert_yaxis()
    heat.set(xlabel="Time in the cleaned recording (s)", ylabel="Electrode")
    figure.align_ylabels()
    add_legend(figure, colours)
    return figure


def weight_maps(maps: Mapping[str, pd.DataFrame]) -> Figure:
    """Rows of `electrodes.tsv` under each title, on one scale, with the top electrodes marked."""
    columns = min(len(maps), 4)
    rows = -(-len(maps) // columns)
    figure, grid = new_figure(rows, columns, height=1.9 * rows, width=min(9, 1.8 * columns + 1.2))
    weights = pd.concat(maps.values())["weight"]
    for axes in grid.flat:
        axes.set_axis_off()
    for axes, (title, electrodes) in zip(grid.flat, maps.items(), strict=False):
        image = draw_map(
            axes,
            electrodes["weight"].to_numpy(),
            electrodes[["x", "y", "z"]].to_numpy(),
            limits=(weights.min(), weights.max()),
            colours=UNSIGNED,
            marked=electrodes["top"].to_numpy(bool),
        )
        axes.set_title(title)
    figure.colorbar(image, ax=grid, label="Mean weight", shrink=0.8 / rows, aspect=12)
    return figure


def sweep_curves(sweeps: pd.DataFrame, used: float, tolerance: float) -> Figure:
    """From everyone's `sweep.tsv`, with the window that was `used` and the criterion to pass."""
    figure, grid = new_figure(1, 2, height=2.7, width=7.5, sharey=True)
    panels = {
        "adf_share": ("ADF test rejects a unit root (ideally 1)", 1 - tolerance),
        "kpss_share": ("KPSS test rejects stationarity (ideally 0)", tolerance),
    }
    for axes, (column, (title, criterion)) in zip(grid.flat, panels.items(), strict=True):
        by_subject = sweeps.pivot(index="window", columns="subject", values=column)
        curves = axes.plot(by_subject, ".-", color=GREY, linewidth=0.8, markersize=3)
        keys = {
            "One participant": curves[0],
            "Window used": axes.axvline(used, color=INK, linestyle=":"),
            "Criterion": axes.axhline(criterion, color=ALERT, linestyle="--", linewidth=0.8),
        }
        axes.set(title=title, xlabel="Window length (s)", ylim=(-0.02, 1.02))
    grid[0, 0].set_ylabel("Proportion of residual series")
    figure.legend(keys.values(), keys, loc="outside upper right", ncols=len(keys))
    return figure


def sweep_caption(used: float) -> str:
    return (
        "The panels show how often the augmented Dickey–Fuller (ADF) test and the KPSS test reject "
        "their null hypotheses, over windows and electrodes. A length passes if the ADF proportion "
        "is at or above the dashed criterion, and the KPSS proportion at or below it. The dotted "
        f"line marks the length that was used, {used:.2g} s."
    )
