"""The thesis's items on microstates: section 3.2, and table 2.2.

A `comparison` is of `classes`, frontal and occipital, or of `groups` in occipital alpha.
"""

import numpy as np
import pandas as pd

from stillwave.drawing.numbers import counted
from stillwave.drawing.style import GREY, PALETTE, add_legend, new_figure
from stillwave.methods.microstates.pages.figures import CLASS_COLOURS
from stillwave.methods.microstates.paper.figures import Dipole, dipole_grid
from stillwave.methods.microstates.paper.roles import Drawn, Lacking, Roles

PARAMETERS = ["peaks_per_second", "mean_duration", "segments_per_second", "max_duration"]
SITES = {"both": "both extremes", "maximum": "the maximum alone"}
PEAKS_SHOWN = 32


def parameter_table(roles: Roles, comparison: str, sites: str) -> Drawn:
    rows, _, words = _compared(roles, comparison, sites)
    long = rows.melt(["set", "subject"], PARAMETERS, "parameter")
    return _by_subject(long, "parameter", "value"), (
        f"Microstates of {words}, cut by {SITES[sites]}: a column per subject, and their mean and "
        "standard deviation. Durations are in ms."
    )


def length_table(roles: Roles) -> Drawn:
    sites = roles.results.settings.sites
    rows, _, words = _compared(roles, "classes", sites, any_length=True)
    return _by_subject(rows.sort_values("seconds", kind="stable"), "seconds", "mean_duration"), (
        f"Mean duration (ms) of microstates in the first seconds of each stretch of {words}, cut "
        f"by {SITES[sites]}."
    )


def duration_figure(roles: Roles, comparison: str) -> Drawn:
    rows, colours, words = _compared(roles, comparison, "both")
    table = rows.pivot(index="subject", columns="set", values="mean_duration")
    table = table.reindex(index=rows["subject"].unique(), columns=list(colours))
    figure, grid = new_figure(height=3.4, width=max(6.5, 0.25 * len(table)))
    axes, places = grid[0, 0], np.arange(len(table))
    paired = table.notna().all(axis=1).any()
    for shift, (name, colour) in zip((-0.2, 0.2), colours.items(), strict=True):
        axes.bar(places + shift * paired, table[name], 0.4 if paired else 0.7, color=colour)
        axes.axhline(table[name].mean(), color=colour, linestyle="--", linewidth=0.9)
    axes.set_xticks(places, table.index, rotation=90 if len(table) > 8 else 0)
    axes.set(xlabel="Subject", ylabel="Mean duration of microstates (ms)")
    add_legend(figure, colours)
    return figure, f"Mean duration of the microstates of {words}. Dashed lines are means."


def pole_figure(roles: Roles, comparison: str, sites: str) -> Drawn:
    rows, colours, words = _compared(roles, comparison, sites)
    poles = ["highest", "lowest"] if sites == "both" else ["highest"]
    blocks = [
        [
            Dipole(row["subject"], roles.electrodes(row["subject"]).loc[row[poles]], colour)
            for _, row in rows[rows["set"] == name].iterrows()
        ]
        for name, colour in colours.items()
    ]
    what = "dipole" if sites == "both" else "maximum"
    return dipole_grid(blocks, colours), (
        f"Each subject's most lasting {what} of locally averaged power in {words}, with "
        f"microstates cut by {SITES[sites]}."
    )


def radius_table(roles: Roles) -> Drawn:
    settings, (first, words) = roles.results.settings, _shown_stretches(roles)
    rows = roles.variants.merge(first[["subject", "condition", "alpha_class"]])
    rows = rows[(rows["sites"] == settings.sites) & (rows["seconds"] == settings.stretch_seconds)]
    table = rows.sort_values("radius")[["radius", "strength", "highest", "lowest", "mean_duration"]]
    return table, (
        f"The most lasting dipole at each radius (in Dn), in {words}: its strength (µV²) and "
        "sites, and the mean duration of all microstates (ms)."
    )


def dipoles_in_time(roles: Roles) -> Drawn:
    first, words = _shown_stretches(roles)
    subject = first["subject"].item()
    segments = roles.table(subject, "segments").merge(first[["condition", "alpha_class"]])
    numbers = segments["segment"][segments["stretch"] == segments["stretch"].min()]
    peaks, electrodes = roles.table(subject, "peaks"), roles.electrodes(subject)
    peaks = peaks[peaks["segment"].isin(numbers)].head(PEAKS_SHOWN)
    dipoles = [
        Dipole(
            f"{1000 * (peak.time - peaks['time'].min()):.0f} ms",
            electrodes.loc[[peak.highest, peak.lowest]],
            (PALETTE[0], GREY)[(peak.segment - numbers.min()) % 2],
        )
        for peak in peaks.itertuples()
    ]
    return dipole_grid([dipoles], {}), (
        f"The dipole at {len(dipoles)} successive peaks of field power in {words}, row by row. "
        "The colour changes where a new microstate begins."
    )


def _shown_stretches(roles: Roles) -> tuple[pd.DataFrame, str]:
    """One row of the variants, as near as may be to an experimental subject's frontal alpha."""
    rows = roles.variants[roles.variants["main"]]
    if rows.empty:
        raise Lacking("Nobody's alpha stayed in one class for a whole stretch.")
    wishes = {
        "subject": roles.members("experimental"),
        "alpha_class": ["frontal"],
        "condition": [roles.condition("main")],
    }
    for column, wanted in [*wishes.items(), ("subject", [roles.example()[0]])]:
        if (fits := rows[column].isin(wanted)).any():
            rows = rows[fits]
    row = rows.iloc[0]
    return rows[:1], f"the {row.alpha_class} alpha of subject {row.subject} in {row.condition}"


def _compared(
    roles: Roles, comparison: str, sites: str, *, any_length: bool = False
) -> tuple[pd.DataFrame, dict[str, str], str]:
    """The variants' rows with a column `set`, the two sets' colours, and words for them.

    Without two groups, the main condition and the baseline stand for meditation and relaxation.
    """
    main, groups, settings = roles.condition("main"), roles.groups, roles.results.settings
    if comparison == "classes":
        colours = {name: CLASS_COLOURS[name] for name in ("frontal", "occipital")}
        sets = {name: ("experimental", main, name) for name in colours}
        who = f" of group {groups['experimental']}" if groups else ""
        words = f"frontal and occipital alpha{who} in {main}"
    elif groups:
        sets = {name: (role, main, "occipital") for role, name in groups.items()}
        colours = dict(zip(sets, PALETTE[3:], strict=False))
        words = f"occipital alpha in {main}, by group"
    elif "before" in roles.stages:
        sets = {
            name: ("experimental", name, "occipital") for name in (main, roles.stages["before"])
        }
        colours = {name: roles.view.colours[name] for name in sets}
        words = "occipital alpha, by condition for want of two groups"
    else:
        raise Lacking("It needs two groups, or else two conditions.")
    rows = roles.variants
    rows = rows[(rows["sites"] == sites) & (rows["radius"] == settings.radius)]
    rows = rows[(rows["seconds"] == settings.stretch_seconds) | any_length]
    parts = {
        name: rows[
            rows["subject"].isin(roles.members(role))
            & (rows["condition"] == condition)
            & (rows["alpha_class"] == alpha_class)
        ].assign(set=name)
        for name, (role, condition, alpha_class) in sets.items()
    }
    if all(part.empty for part in parts.values()):
        raise Lacking(f"Nobody has a whole stretch of {words}.")
    counts = [f"{n}: {counted(part['subject'].nunique(), 'subject')}" for n, part in parts.items()]
    return pd.concat(parts.values()), colours, f"{words} ({'; '.join(counts)})"


def _by_subject(rows: pd.DataFrame, key: str, value: str) -> pd.DataFrame:
    order = pd.MultiIndex.from_frame(rows[[key, "set"]].drop_duplicates())
    table = rows.pivot(index=[key, "set"], columns="subject", values=value).reindex(order)
    summary = {"mean": table.mean(axis=1), "sd": table.std(axis=1)}
    return table.add_prefix("sub-").assign(**summary).rename_axis(columns=None).reset_index()
