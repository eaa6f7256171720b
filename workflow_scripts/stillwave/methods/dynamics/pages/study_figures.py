"""Figures that set the participants side by side."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from stillwave.drawing.heads import draw_outline, flatten
from stillwave.drawing.numbers import axis_label, sentence_case
from stillwave.drawing.style import GREY, INK, UNSIGNED, new_figure
from stillwave.methods.dynamics.declaration import QUANTITIES

VERDICTS = {
    "lower": "#2166AC",
    "higher": "#B2182B",
    "different in shape": "#E6B422",
    "not significant": "#DDDDDD",
    "not tested": "#FFFFFF",
}


def verdicts(tests: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    """Put the three alternatives of `ks.tsv` into one of the `VERDICTS`, for each of `keys`."""
    rejected = tests.pivot(index=list(keys), columns="alternative", values="rejected")
    unequal, larger, smaller = (
        rejected[name].fillna(value=False).to_numpy(bool)
        for name in ("unequal", "larger", "smaller")
    )
    cases = {
        "not tested": rejected["unequal"].isna().to_numpy(),
        "lower": larger & ~smaller,
        "higher": smaller & ~larger,
        "different in shape": unequal,
    }
    words = np.select(list(cases.values()), list(cases), "not significant")
    return pd.Series(words, index=rejected.index)


def result_grid(tests: pd.DataFrame, baseline: pd.DataFrame, subjects: Sequence[str]) -> Figure:
    """Participants × subsets, for one contrast's tests of all modes and those of its baseline."""
    subsets = list(tests["subset"].unique())
    figure, grid = new_figure(1, 4, height=2 + 0.17 * len(subjects), sharey=True)
    panels = [
        (f"{sentence_case(quantity)}\n{comparison}", table[table["quantity"] == quantity])
        for quantity in QUANTITIES
        for comparison, table in (("between conditions", tests), ("within the baseline", baseline))
    ]
    palette = ListedColormap(list(VERDICTS.values()))
    for axes, (title, table) in zip(grid.flat, panels, strict=True):
        words = verdicts(table, ["subject", "subset"]).unstack()
        words = words.reindex(index=subjects, columns=subsets).fillna("not tested")
        codes = words.map(list(VERDICTS).index).to_numpy()
        axes.pcolormesh(codes, cmap=palette, vmin=0, vmax=palette.N, edgecolors="white")
        axes.set_xticks(np.arange(len(subsets)) + 0.5, subsets, rotation=90)
        axes.set_yticks(np.arange(len(subjects)) + 0.5, subjects, fontsize=8)
        axes.set(title=title, xlabel="Electrode subset", ylim=(len(subjects), 0))
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
    grid[0, 0].set_ylabel("Participant")
    keys = [Patch(facecolor=colour, edgecolor=GREY) for colour in VERDICTS.values()]
    figure.legend(keys, list(VERDICTS), loc="outside upper right", ncols=len(keys))
    return figure


def top_counts(panels: Mapping[str, pd.DataFrame]) -> Figure:
    """From everyone's rows of `electrodes.tsv`: how often an electrode is a top electrode."""
    figure, grid = new_figure(1, len(panels), height=2.2, width=1.8 * len(panels) + 1.2)
    most = max(table["subject"].nunique() for table in panels.values())
    for axes, (title, table) in zip(grid.flat, panels.items(), strict=True):
        # Caps put one name at different positions, so positions are counted.
        counts = table.groupby([table[axis].round(2) for axis in "xyz"])["top"].sum().sort_values()
        flat = flatten(counts.index.to_frame().to_numpy())
        sizes = np.where(counts > 0, min(90, 2500 / len(counts)), 2)
        dots = axes.scatter(*flat.T, s=sizes, c=counts, cmap=UNSIGNED, vmin=0, vmax=most, zorder=3)
        draw_outline(axes, np.abs(flat).max() + 0.1)
        axes.set_title(title)
    ticks = MaxNLocator(5, integer=True)
    figure.colorbar(
        dots, ax=grid, label="Number of participants", ticks=ticks, shrink=0.8, aspect=12
    )
    return figure


def against_alpha(changes: pd.DataFrame, alpha_unit: str) -> Figure:
    """A row for each participant, with the changes in `alpha` and in the two medians."""
    figure, grid = new_figure(1, 2, height=3.1, width=7.5)
    for axes, (quantity, unit) in zip(grid.flat, QUANTITIES.items(), strict=True):
        axes.axhline(0, color=GREY, linewidth=0.7)
        axes.axvline(0, color=GREY, linewidth=0.7)
        axes.plot(changes["alpha"], changes[quantity], "o", color=INK, markersize=4)
        axes.set(
            xlabel=axis_label("change in whole-head alpha power", alpha_unit),
            ylabel=axis_label(f"change in median mode {quantity}", unit),
        )
    return figure
