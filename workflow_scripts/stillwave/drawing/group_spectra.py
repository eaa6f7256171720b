"""The participants' mean spectra by group and condition, with confidence bands."""

from collections.abc import Mapping
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.stats import t as student_t

from stillwave.drawing.curves import DENSITY
from stillwave.drawing.parts import Picture
from stillwave.drawing.style import PAGE_INCHES, PALETTE, new_figure
from stillwave.drawing.view import View

EVERYONE = "all"  # The one group of a study that has none.
NO_GROUP = ""
LINE_STYLES = ("-", "--", ":", "-.")  # For conditions whose colours repeat.
MIN_MARGIN_DB = 5


def group_spectra(
    spectra: pd.DataFrame, groups: Mapping[str, str], view: View, *, what: str, name: str
) -> Picture:
    """A panel for each group, with each condition's mean PSD and its 95% CI.

    Parameters
    ----------
    spectra
        The columns `subject`, `condition`, `frequency` (Hz) and `density` (dB).
    groups
        Each participant's group. If it is empty, there is one panel.
    what
        The caption's first sentence, which says where the spectra were measured.
    name
        The picture's name.

    Returns
    -------
    Picture
        Its data has `group`, `condition`, `frequency`, `n`, `mean`, `ci_low` and `ci_high`.
    """
    aligned = _on_one_grid(spectra)
    if groups:
        aligned["group"] = aligned["subject"].map(groups).fillna(NO_GROUP)
    else:
        aligned["group"] = EVERYONE
    means = _means_with_limits(aligned)
    panels = _panel_titles(groups, means)
    limits = _vertical_limits(means)

    sentences = [what, _what_is_drawn(means, panels)]
    if (means["ci_low"] < limits[0]).any() or (means["ci_high"] > limits[1]).any():
        sentences.append("The widest bands extend beyond the axes.")
    if np.ptp(aligned["frequency"]) < np.ptp(spectra["frequency"]):
        sentences.append("Only the frequency range that all participants have is shown.")
    figure = _draw(means, panels, limits, view)
    plotted = means.assign(group=means["group"].mask(means["group"] == NO_GROUP))
    return Picture(figure, " ".join(sentences), plotted, name)


def _on_one_grid(spectra: pd.DataFrame) -> pd.DataFrame:
    """Interpolate to the finest grid, within the range that every spectrum covers.

    Otherwise a mean would jump wherever a participant enters or leaves it.
    """
    curves = spectra.sort_values("frequency").groupby(["subject", "condition"])
    low = curves["frequency"].min().max()
    high = curves["frequency"].max().min()
    grids = (rows["frequency"][rows["frequency"].between(low, high)] for _, rows in curves)
    grid = max(grids, key=len).to_numpy()
    tables = []
    for (subject, condition), rows in curves:
        density = np.interp(grid, rows["frequency"], rows["density"])
        table = pd.DataFrame({"frequency": grid, "density": density})
        tables.append(table.assign(subject=subject, condition=condition))
    return pd.concat(tables, ignore_index=True)


def _means_with_limits(spectra: pd.DataFrame) -> pd.DataFrame:
    """The limits are those of a t interval, and NaN for a single participant."""
    densities = spectra.groupby(["group", "condition", "frequency"])["density"]
    means = densities.agg(n="count", mean="mean")
    half_width = student_t.ppf(0.975, means["n"] - 1) * densities.sem()
    means["ci_low"] = means["mean"] - half_width
    means["ci_high"] = means["mean"] + half_width
    return means.reset_index()


def _panel_titles(groups: Mapping[str, str], means: pd.DataFrame) -> dict[str, str]:
    if not groups:
        return {EVERYONE: "All participants"}
    titles = {group: group for group in sorted(set(groups.values()))}
    if (means["group"] == NO_GROUP).any():
        titles[NO_GROUP] = "No group"
    return titles


def _vertical_limits(means: pd.DataFrame) -> tuple[float, float]:
    """The band of two or three participants can be so wide that it would flatten every curve."""
    margin = max(MIN_MARGIN_DB, np.ptp(means["mean"]) / 3)
    drawn = means[["mean", "ci_low", "ci_high"]]
    low = max(drawn.min().min(), means["mean"].min() - margin)
    high = min(drawn.max().max(), means["mean"].max() + margin)
    return low - 1, high + 1


def _sample_size(means: pd.DataFrame, group: str) -> str:
    counts = means.loc[means["group"] == group, "n"]
    if counts.empty:
        return "n = 0"
    if counts.nunique() == 1:
        return f"n = {counts.min()}"
    return f"n = {counts.min()}–{counts.max()}"


def _what_is_drawn(means: pd.DataFrame, panels: Mapping[str, str]) -> str:
    sizes = "; ".join(f"{title}: {_sample_size(means, group)}" for group, title in panels.items())
    if len(panels) == 1:
        sizes = _sample_size(means, *panels)
    if means["n"].max() == 1:
        return f"Each line is one participant's PSD ({sizes}), so there is no confidence band."
    sentences = [
        "Each line is a condition's mean PSD, and its band is the 95% CI at each frequency, from "
        f"a t interval across participants ({sizes})."
    ]
    if (means.groupby("group")["n"].nunique() > 1).any():
        sentences.append("A range of n means that some participants lack a condition.")
    if means["n"].min() == 1:
        sentences.append("A line that comes from one participant has no band.")
    if means["condition"].nunique() > 1:
        sentences.append("Conditions can differ within participants even where bands overlap.")
    return " ".join(sentences)


def _draw(
    means: pd.DataFrame, panels: Mapping[str, str], limits: tuple[float, float], view: View
) -> Figure:
    styles: dict[str, tuple[str, Any]] = {
        condition: (colour, LINE_STYLES[index // len(PALETTE) % len(LINE_STYLES)])
        for index, (condition, colour) in enumerate(view.colours.items())
        if condition in set(means["condition"])
    }
    opacity = min(0.2, 0.6 / len(styles))
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = -(-len(panels) // columns)
    width = PAGE_INCHES if columns > 1 else 6.5
    legend_columns = min(len(styles), 4)
    height = 2.5 * rows + 0.5 + 0.2 * -(-len(styles) // legend_columns)
    figure, grid = new_figure(rows, columns, height=height, width=width, sharex=True, sharey=True)
    for axes, (group, title) in zip(grid.flat, panels.items(), strict=False):
        for condition, curve in means[means["group"] == group].groupby("condition"):
            colour, line_style = styles[condition]
            axes.plot(curve["frequency"], curve["mean"], color=colour, linestyle=line_style)
            if curve["n"].min() > 1:
                band = curve["frequency"], curve["ci_low"], curve["ci_high"]
                axes.fill_between(*band, color=colour, alpha=opacity, linewidth=0)
        axes.set_title(f"{fill(title, 30)} ({_sample_size(means, group)})")
        axes.set(ylim=limits, xmargin=0)
        axes.tick_params(labelbottom=True)
    for axes in grid.flat[len(panels) :]:
        axes.set_axis_off()
    for axes in grid.flat[len(panels) - columns : len(panels)]:
        axes.set_xlabel("Frequency (Hz)")
    for axes in grid[:, 0]:
        axes.set_ylabel(DENSITY)
    lines = [
        Line2D([], [], color=colour, linestyle=line_style, linewidth=2)
        for colour, line_style in styles.values()
    ]
    figure.legend(lines, list(styles), loc="outside upper right", ncols=legend_columns)
    return figure
