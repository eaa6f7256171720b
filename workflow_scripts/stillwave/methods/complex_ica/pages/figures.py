"""Figures of delay and dependence."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.style import GREY, INK, new_figure
from stillwave.drawing.view import View
from stillwave.methods.complex_ica.pages.saved import VARIANT_NAMES

# Colours belong to conditions, so variants differ in their markers.
VARIANT_STYLES = {"complex": "o-", "real_map": "s--", "time_domain": "^:"}
MEASURES = {"coherence": "Coherence", "amplitude_correlation": "Amplitude correlation"}
BAND = "Band centre frequency (Hz)"
ALPHA_FRACTIONS = {
    "alpha_delay_share": "EEG",
    "alpha_surrogate_share": "Surrogate",
    "alpha_excess_share": "Excess (EEG minus surrogate)",
}


def delay_by_band(delays: pd.DataFrame, view: View) -> Figure:
    """Rows of `delays.tsv`. With a column `subject`: their mean, and a line per participant."""
    figure, grid = new_figure(height=2.7, width=6.5)
    axes = grid[0, 0]
    for condition, colour in view.colours.items():
        rows = delays[delays["condition"] == condition]
        if rows.empty:
            continue
        if "subject" in rows:
            lines = rows.pivot(index="frequency", columns="subject", values="delay_share")
            axes.plot(lines.index, lines.to_numpy(), color=colour, linewidth=0.5, alpha=0.2)
        mean = rows.groupby("frequency")[["delay_share", "surrogate_share"]].mean()
        axes.plot(mean["delay_share"], "o-", color=colour, linewidth=2, ms=4, label=condition)
        axes.plot(mean["surrogate_share"], "x--", color=colour, ms=4)
    axes.plot([], [], "x--", color=GREY, ms=4, label="Surrogate")
    axes.set(xlabel=BAND, ylabel="Delay fraction", ylim=(0, None))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right", ncols=4)
    return figure


def dependence_by_band(fits: pd.DataFrame) -> Figure:
    """Rows of `fits.tsv`, averaged if they are of several participants."""
    figure, grid = new_figure(1, len(MEASURES), height=2.5)
    for axes, (measure, label) in zip(grid.flat, MEASURES.items(), strict=True):
        means = fits.pivot_table(measure, "frequency", "variant")
        chance = fits.groupby("frequency")[f"chance_{measure}"].mean()
        axes.fill_between(chance.index, chance, color=GREY, alpha=0.3, linewidth=0, label="Chance")
        for variant in means:
            face = INK if variant == "complex" else "white"
            style = VARIANT_STYLES[variant]
            name = VARIANT_NAMES[variant]
            axes.plot(means[variant], style, color=INK, mfc=face, ms=4, lw=1, label=name)
        axes.set(xlabel=BAND, ylabel=label, ylim=(0, None))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right", ncols=4)
    return figure


def alpha_fractions(features: pd.DataFrame, view: View) -> Figure:
    """Rows of the study's `features.tsv`: the alpha delay fraction, and its surrogate."""
    figure, grid = new_figure(1, len(ALPHA_FRACTIONS), height=2.9, sharey=True)
    for axes, (feature, title) in zip(grid.flat, ALPHA_FRACTIONS.items(), strict=True):
        rows = features[features["feature"] == feature]
        values = rows.pivot(index="condition", columns="subject", values="value")
        values = values.reindex(view.conditions).to_numpy()
        axes.axhline(0, color=GREY, linewidth=0.8, linestyle="--")
        axes.plot(values, color=GREY, linewidth=0.8, alpha=0.7)
        for place, (column, colour) in enumerate(zip(values, view.colours.values(), strict=True)):
            axes.plot(np.full(len(column), place), column, "o", color=colour, ms=4)
        axes.set(title=title, xlabel="Condition", xlim=(-0.5, len(values) - 0.5))
        axes.set_xticks(range(len(values)), view.conditions, rotation=30, ha="right")
    grid[0, 0].set_ylabel("Alpha delay fraction")
    return figure
