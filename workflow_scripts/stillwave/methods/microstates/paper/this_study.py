"""This study's value of each quantity that the thesis reports, as text.

Each function raises `Lacking`, with the reason, where the study has no such value.
"""

import pandas as pd

from stillwave.drawing.numbers import number
from stillwave.methods.microstates.declaration import CLASSES
from stillwave.methods.microstates.paper.classes import cluster_pairs, stage_epochs
from stillwave.methods.microstates.paper.illustrations import listed_epochs
from stillwave.methods.microstates.paper.roles import Lacking, Roles
from stillwave.methods.microstates.paper.selection import by_radius, compared, first_peaks
from stillwave.methods.microstates.regions import regions_of


def group_size(roles: Roles, role: str) -> str:
    return str(listed_epochs(roles, role)["subject"].nunique())


def dipole_at(roles: Roles, radius: float) -> str:
    row = by_radius(roles).set_index("radius").loc[radius]
    return f"{row.highest} – {row.lowest}, {number(row.strength, 3)} µV²"


def frontal_time(roles: Roles, role: str, stage: str) -> str:
    """Of all analysed epochs, alpha-dominant or not, since the thesis speaks of time."""
    is_frontal = stage_epochs(roles, role, stage)["alpha_class"] == "frontal"
    return f"{is_frontal.mean():.0%} ({is_frontal.sum()} of {len(is_frontal)} epochs)"


def between_centres(roles: Roles, role: str, measure: str) -> str:
    values = cluster_pairs(roles, role)[measure]
    return ", ".join(f"{value:.3f}".replace("-", "−") for value in values)


def cluster_sizes(roles: Roles, role: str) -> str:
    clusters = roles.table(roles.representative(role).subject, "clusters")
    return ", ".join(str(count) for count in clusters["epochs"])


def cluster_spreads(roles: Roles, role: str) -> str:
    clusters = roles.table(roles.representative(role).subject, "clusters")
    return ", ".join(f"{spread:.3f}" for spread in clusters["spread"])


def parameter(roles: Roles, comparison: str, sites: str, side: int, name: str) -> str:
    """`side` is 0 for frontal alpha or the meditators, and 1 for occipital or the controls."""
    rows = _one_set(roles, comparison, sites, side)
    if comparison == "classes":
        return _summary(rows[name])
    return f"{_summary(rows[name])} ({rows['set'].iloc[0]})"


def duration_at_length(roles: Roles, side: int, seconds: float) -> str:
    rows = _one_set(roles, "classes", roles.results.settings.sites, side, any_length=True)
    rows = rows[rows["seconds"] == seconds]
    if rows.empty:
        raise Lacking(f"With this `microstates.stretch_seconds`, {seconds:g} s is not analysed.")
    return _summary(rows["mean_duration"])


def maxima_in_region(roles: Roles, comparison: str, sites: str) -> str:
    rows = compared(roles, comparison, sites).rows
    matches = 0
    for row in rows.itertuples():
        position = roles.electrodes(row.subject).loc[[row.highest]].to_numpy()
        if CLASSES[regions_of(position)[0]] == row.alpha_class:
            matches += 1
    return f"{matches} of {len(rows)}"


def moves_of_the_minimum(roles: Roles) -> str:
    lowest = first_peaks(roles)["lowest"].to_numpy()
    return f"At {(lowest[1:] != lowest[:-1]).sum()} of {len(lowest) - 1} steps between GFP peaks"


def _one_set(
    roles: Roles, comparison: str, sites: str, side: int, *, any_length: bool = False
) -> pd.DataFrame:
    sets = compared(roles, comparison, sites, any_length=any_length)
    name = list(sets.colours)[side]
    rows = sets.rows[sets.rows["set"] == name]
    if rows.empty:
        seconds = roles.results.settings.stretch_seconds
        raise Lacking(f"No participant has a {seconds:g} s block of this alpha ({name}).")
    return rows


def _summary(values: pd.Series) -> str:
    sd = round(values.std(), 6)  # Equal durations may differ by a rounding error.
    return f"M = {number(values.mean(), 3)}, SD = {number(sd)}, n = {len(values)}"
