"""The items of the thesis's chapter 2 and appendix, which illustrate the method."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Ellipse

from stillwave.arrays import FloatArray
from stillwave.drawing.heads import draw_outline, flatten
from stillwave.drawing.style import GREY, INK, PALETTE, add_legend, new_figure
from stillwave.methods.microstates.cmeans import MAX_STEPS, TOLERANCE
from stillwave.methods.microstates.declaration import CLASSES
from stillwave.methods.microstates.pages.figures import CLASS_COLOURS
from stillwave.methods.microstates.paper.roles import Drawn, Lacking, Roles
from stillwave.methods.microstates.regions import regions_of
from stillwave.methods.microstates.segmentation import local_maxima


def montage(roles: Roles) -> Drawn:
    subject, _ = roles.example()
    electrodes = roles.electrodes(subject)
    positions = electrodes.to_numpy()
    figure, grid = new_figure(height=5.5, width=5.5)
    axes, flat = grid[0, 0], flatten(positions)
    draw_outline(axes, np.abs(flat).max() + 0.1)
    axes.scatter(*flat.T, c=[CLASS_COLOURS[CLASSES[index]] for index in regions_of(positions)])
    for name, (x, y) in zip(electrodes.index, flat, strict=True):
        axes.text(x, y + 0.04, name, ha="center", fontsize=8 if len(flat) <= 64 else 5)
    add_legend(figure, CLASS_COLOURS)
    return figure, f"The {len(flat)} electrodes of subject {subject} by region, nose up."


def alpha_detection(roles: Roles) -> Drawn:
    subject, example = roles.example()
    least, percents = 100 * roles.results.settings.min_alpha_ratio, 100 * example["ratios"]
    figure, grid = new_figure(2, height=3.8, width=7, sharex=True)
    trace, bars = grid[:, 0]
    trace.plot(_times(example), example["trace"], color=INK, linewidth=0.8)
    trace.set_ylabel(f"{example['channel']} (µV)")
    colours = np.where(percents >= least, PALETTE[0], GREY)
    bars.bar_label(
        bars.bar(np.arange(len(percents)) + 0.5, percents, 0.95, color=colours), fmt="%.0f"
    )
    bars.axhline(least, color=INK, linestyle="--", linewidth=0.8)
    bars.set(xlabel="Time (s)", ylabel="Alpha's share (%)", ylim=(0, 112))
    return figure, (
        f"The EEG of subject {subject} at its clearest alpha, and alpha's share of the power in "
        f"each second. A second that reaches the dashed {least:g}% is alpha-dominant, and blue."
    )


def two_distances(roles: Roles) -> Drawn:
    subject, example = roles.example()
    points, names = example["pair_powers"], example["pair"]
    variances, directions = np.linalg.eigh(np.cov(points.T))
    angle = np.degrees(np.arctan2(directions[1, 0], directions[0, 0]))
    shapes = {"(a) Euclidean": np.full(2, variances.mean()), "(b) Mahalanobis": variances}
    figure, grid = new_figure(1, 2, height=3.8, width=7.5)
    for axes, (title, shape) in zip(grid.flat, shapes.items(), strict=True):
        axes.plot(*points.T, ".", color=PALETTE[0], markersize=3)
        for distance in 1, 2, 3:
            sizes = 2 * distance * np.sqrt(np.abs(shape))
            axes.add_patch(Ellipse(points.mean(axis=0), *sizes, angle=angle, fill=False, ec=GREY))
        axes.set(title=title, xlabel=f"Relative alpha power at {names[0]}")
        axes.set_aspect("equal", adjustable="datalim")
    grid[0, 0].set_ylabel(f"Relative alpha power at {names[1]}")
    return figure, (
        f"Each epoch of subject {subject} at two correlated electrodes, with lines of equal "
        "distance from the mean. Only the Mahalanobis distance follows their correlation."
    )


def clustering_parameters(roles: Roles) -> Drawn:
    subject, _ = roles.example()
    clusters, settings = roles.table(subject, "clusters"), roles.results.settings.clusters
    rows = [
        ("c", "Clusters", len(clusters)),
        ("n_ch", "Channels in a map", len(roles.electrodes(subject))),
        ("D", "Steps allowed", MAX_STEPS),
        ("ε", "The centres' last move, relative to the maps' spread", TOLERANCE),
        ("β", "Exponent of the memberships", settings.fuzziness),
        ("N", "Maps", clusters["epochs"].sum()),
    ]
    table = pd.DataFrame(rows, columns=["symbol", "meaning", "value"])
    return table, f"The parameters of the clustering, with their values for subject {subject}."


def field_power(roles: Roles) -> Drawn:
    subject, example = roles.example()
    field = example["field_power"][: int(example["rate"])]
    milliseconds, peaks = 1000 * _times(example)[: len(field)], local_maxima(field)
    figure, grid = new_figure(height=2.6, width=7)
    grid[0, 0].plot(milliseconds, field, color=INK)
    grid[0, 0].plot(milliseconds[peaks], field[peaks], "o", color=PALETTE[1], markersize=4)
    grid[0, 0].set(xlabel="Time (ms)", ylabel="Global field power (µV)", ylim=(0, None))
    return figure, (
        f"One second of alpha's global field power in subject {subject}. It peaks about twice in "
        "each cycle, and each dot gives a map."
    )


def protocol(roles: Roles) -> Drawn:
    by_subject = roles.epochs.groupby(["condition", "subject"])
    seconds = by_subject["duration"].sum().groupby("condition").median()
    seconds = seconds[by_subject["start"].min().groupby("condition").median().sort_values().index]
    figure, grid = new_figure(height=1 + 0.35 * len(seconds), width=7)
    colours = [roles.view.colours[name] for name in seconds.index]
    bars = grid[0, 0].barh(seconds.index, seconds, left=seconds.cumsum() - seconds, color=colours)
    grid[0, 0].bar_label(bars, padding=3, labels=[f"{s:g} s" for s in seconds])
    grid[0, 0].set(xlabel="Analysed time, end to end (s)", xlim=(0, 1.1 * seconds.sum()))
    grid[0, 0].invert_yaxis()
    return figure, "The conditions in the order of the recordings, with their median length."


def participants(roles: Roles, role: str) -> Drawn:
    if role == "control" and not roles.groups:
        raise Lacking("It lists a control group, and this study does not have two groups.")
    epochs = roles.epochs[roles.epochs["subject"].isin(roles.members(role))]
    if epochs.empty:
        raise Lacking(f"The method gave no result for anyone in group {roles.groups[role]}.")
    table = epochs.groupby("subject").agg(
        analysed_seconds=("duration", "sum"), alpha_dominant_epochs=("cluster", "count")
    )
    scores = roles.results.scores.pivot(index="subject", columns="score", values="value")
    who = f" of group {roles.groups[role]}" if roles.groups else ""
    return table.join(scores.add_prefix("score_")).reset_index(), (
        f"The analysed subjects{who}, with any statistics.scores. The thesis lists sex, age and "
        "years of practice."
    )


def alpha_extraction(roles: Roles) -> Drawn:
    subject, example = roles.example()
    figure, grid = new_figure(2, height=3.6, width=7, sharex=True, sharey=True)
    for axes, name, label in zip(grid.flat, ("trace", "alpha"), ("EEG", "Alpha"), strict=True):
        axes.plot(_times(example), example[name], color=INK, linewidth=0.8)
        axes.set_ylabel(f"{label} (µV)")
    grid[1, 0].set_xlabel("Time (s)")
    return figure, (
        f"{example['channel']} of subject {subject}, and its 7.8–15.6 Hz wavelet detail: level 4 "
        "at 250 Hz, which is the band of level 6 at 1000 Hz."
    )


def _times(example: dict[str, Any]) -> FloatArray:
    return np.asarray(np.arange(len(example["trace"])) / example["rate"])
