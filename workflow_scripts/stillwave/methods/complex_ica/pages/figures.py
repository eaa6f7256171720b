"""Figures of delay and dependence."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.style import GREY, INK, add_legend, new_figure
from stillwave.drawing.view import View

# Colours belong to conditions, so variants differ in their markers.
VARIANT_STYLES = {"complex": "o-", "real_map": "s--", "time_domain": "^:"}
MEASURES = {"coherence": "Coherence", "amplitude_correlation": "Amplitude correlation"}
BAND = "Band (Hz)"
ALPHA_SHARES = {
    "alpha_delay_share": "Delay share",
    "alpha_surrogate_share": "Standing surrogate",
    "alpha_excess_share": "Excess share",
}


def delay_by_band(delays: pd.DataFrame, view: View) -> Figure:
    """Rows of `delays.tsv`. With a column `subject`: their mean, and a faint line for each."""
    figure, grid = new_figure(height=2.7, width=6.5)
    axes = grid[0, 0]
    for condition, colour in view.colours.items():
        if (own := delays[delays["condition"] == condition]).empty:
            continue
        if "subject" in own:
            each = own.pivot(index="frequency", columns="subject", values="delay_share")
            axes.plot(each.index, each.to_numpy(), color=colour, linewidth=0.5, alpha=0.2)
        mean = own.groupby("frequency")[["delay_share", "surrogate_share"]].mean()
        axes.plot(mean["delay_share"], "o-", color=colour, linewidth=2, ms=4, label=condition)
        axes.plot(mean["surrogate_share"], "x--", color=colour, ms=4)
    axes.plot([], [], "x--", color=GREY, ms=4, label="standing surrogate")
    axes.set(xlabel=BAND, ylabel="Delay share", ylim=(0, None))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right", ncols=4)
    return figure


def dependence_by_band(fits: pd.DataFrame) -> Figure:
    """Rows of `fits.tsv`, averaged if they are of several subjects."""
    figure, grid = new_figure(1, len(MEASURES), height=2.5)
    for axes, (measure, label) in zip(grid.flat, MEASURES.items(), strict=True):
        means = fits.pivot_table(measure, "frequency", "variant")
        chance = fits.groupby("frequency")[f"chance_{measure}"].mean()
        axes.fill_between(chance.index, chance, color=GREY, alpha=0.3, linewidth=0, label="chance")
        for variant in means:
            face = INK if variant == "complex" else "white"
            style = VARIANT_STYLES[variant]
            axes.plot(means[variant], style, color=INK, mfc=face, ms=4, lw=1, label=variant)
        axes.set(xlabel=BAND, ylabel=label, ylim=(0, None))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right", ncols=4)
    return figure


def alpha_shares(features: pd.DataFrame, view: View) -> Figure:
    """Rows of the study's `features.tsv`: alpha's share, its surrogate and the difference."""
    figure, grid = new_figure(1, len(ALPHA_SHARES), height=2.9, sharey=True)
    for axes, (feature, title) in zip(grid.flat, ALPHA_SHARES.items(), strict=True):
        rows = features[features["feature"] == feature]
        values = rows.pivot(index="condition", columns="subject", values="value")
        values = values.reindex(view.conditions).to_numpy()
        axes.axhline(0, color=GREY, linewidth=0.8, linestyle="--")
        axes.plot(values, color=GREY, linewidth=0.8, alpha=0.7)
        for place, (own, colour) in enumerate(zip(values, view.colours.values(), strict=True)):
            axes.plot(np.full(len(own), place), own, "o", color=colour, ms=4)
        axes.set(title=title, xticks=[], xlim=(-0.5, len(values) - 0.5))
    grid[0, 0].set_ylabel("Share of alpha power")
    add_legend(figure, view.colours)
    return figure
