"""The thesis's items on microstates: section 3.2, and table 2.2."""

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from stillwave.drawing.style import GREY, PALETTE, new_figure
from stillwave.methods.microstates.pages.figures import DURATION_LABEL
from stillwave.methods.microstates.pages.report import EDGE_BIAS
from stillwave.methods.microstates.paper.figures import Dipole, dipole_grid
from stillwave.methods.microstates.paper.roles import Drawn, Roles, with_remark
from stillwave.methods.microstates.paper.selection import (
    by_radius,
    compared,
    example_blocks,
    first_peaks,
)

# In the order of the thesis's tables.
THESIS_PARAMETERS = ["peaks_per_second", "mean_duration", "segments_per_second", "max_duration"]
SEGMENTATION = {
    "both": "A microstate ends when the maximum or the minimum of the map moves.",
    "maximum": "A microstate ends only when the maximum of the map moves.",
}
ALTERNATING = {"odd-numbered microstates": PALETTE[0], "even-numbered microstates": GREY}


def parameter_table(roles: Roles, comparison: str, sites: str) -> Drawn:
    sets = compared(roles, comparison, sites)
    long = sets.rows.melt(["set", "subject"], THESIS_PARAMETERS, "parameter")
    return _by_subject(long, "parameter", "value"), (
        f"Microstate parameters for {sets.words}. {SEGMENTATION[sites]} The rows are GFP peaks per "
        "second, mean duration (ms), microstates per second and maximum duration (ms). Each "
        "participant has a column, and the last two columns are the mean and SD."
    )


def length_table(roles: Roles) -> Drawn:
    sites = roles.results.settings.sites
    sets = compared(roles, "classes", sites, any_length=True)
    rows = sets.rows.sort_values("seconds", kind="stable")
    return _by_subject(rows, "seconds", "mean_duration"), (
        "Mean microstate duration (ms) when only the first seconds of each block are analysed, "
        f"for {sets.words}. {SEGMENTATION[sites]}"
    )


def duration_figure(roles: Roles, comparison: str) -> Drawn:
    sets = compared(roles, comparison, "both")
    table = sets.rows.pivot(index="subject", columns="set", values="mean_duration")
    table = table.reindex(index=sets.rows["subject"].unique(), columns=list(sets.colours))
    figure, grid = new_figure(height=3.4, width=max(6.5, 0.25 * len(table)))
    axes = grid[0, 0]
    places = np.arange(len(table))
    is_paired = table.notna().all(axis=1).any()
    halo = [withStroke(linewidth=2.6, foreground="white")]  # Or a line vanishes on its own bars.
    for shift, (name, colour) in zip((-0.2, 0.2), sets.colours.items(), strict=True):
        if is_paired:
            axes.bar(places + shift, table[name], 0.4, color=colour)
        else:
            axes.bar(places, table[name], 0.7, color=colour)
        axes.axhline(table[name].mean(), color=colour, linestyle="--", path_effects=halo)
    axes.set_xticks(places, table.index, rotation=90 if len(table) > 8 else 0)
    axes.set(xlabel="Participant", ylabel=DURATION_LABEL)
    keys = [Patch(color=colour) for colour in sets.colours.values()]
    mean_key = Line2D([], [], color=GREY, linestyle="--")
    figure.legend([*keys, mean_key], [*sets.colours, "mean"], loc="outside upper right", ncols=3)
    return figure, (
        f"Each participant's mean microstate duration for {sets.words}. Dashed lines are the means "
        "over participants."
    )


def pole_figure(roles: Roles, comparison: str, sites: str) -> Drawn:
    sets = compared(roles, comparison, sites)
    poles = ["highest", "lowest"] if sites == "both" else ["highest"]
    dipoles = [
        [
            Dipole(row["subject"], roles.electrodes(row["subject"]).loc[row[poles]], colour)
            for _, row in sets.rows[sets.rows["set"] == name].iterrows()
        ]
        for name, colour in sets.colours.items()
    ]
    what = "maximum and minimum" if sites == "both" else "maximum"
    return dipole_grid(dipoles, sets.colours), (
        f"The {what} of alpha power in each participant's predominant microstates, for "
        f"{sets.words}. The head is seen from above, with the nose up. {SEGMENTATION[sites]}"
        f"{_edge_bias(roles)}"
    )


def radius_table(roles: Roles) -> Drawn:
    blocks = example_blocks(roles)
    table = by_radius(roles)[["radius", "strength", "highest", "lowest", "mean_duration"]]
    caption = (
        f"The effect of the radius within which an extreme may move, in {blocks.words}. The radius "
        "is in Dn, the mean distance from Cz to the other electrodes. Each row gives the "
        "electrodes of highest and lowest power in the predominant microstates, the difference in "
        "power between them (strength, µV²), and the mean duration of all microstates (ms)."
    )
    return table, with_remark(caption, blocks.example)


def dipoles_in_time(roles: Roles) -> Drawn:
    blocks = example_blocks(roles)
    peaks = first_peaks(roles)
    electrodes = roles.electrodes(blocks.example.subject)
    colours = list(ALTERNATING.values())
    dipoles = [
        Dipole(
            f"{1000 * (peak.time - peaks['time'].min()):.0f} ms",
            electrodes.loc[[peak.highest, peak.lowest]],
            colours[(peak.segment - peaks["segment"].min()) % 2],
        )
        for peak in peaks.itertuples()
    ]
    caption = (
        f"The maximum and minimum of alpha power at {len(dipoles)} successive GFP peaks in "
        f"{blocks.words}. Read from left to right, row by row. The colour changes where a new "
        f"microstate begins.{_edge_bias(roles)}"
    )
    return dipole_grid([dipoles], ALTERNATING), with_remark(caption, blocks.example)


def _edge_bias(roles: Roles) -> str:
    return f" {EDGE_BIAS}" if roles.results.settings.smoothing_degrees is None else ""


def _by_subject(rows: pd.DataFrame, key: str, value: str) -> pd.DataFrame:
    order = pd.MultiIndex.from_frame(rows[[key, "set"]].drop_duplicates())
    table = rows.pivot(index=[key, "set"], columns="subject", values=value).reindex(order)
    summary = {"mean": table.mean(axis=1), "sd": table.std(axis=1)}
    return table.add_prefix("sub-").assign(**summary).rename_axis(columns=None).reset_index()
