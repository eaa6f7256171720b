"""The items of the thesis's chapter 2 and appendix, which illustrate the method."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Ellipse, Patch

from stillwave.arrays import FloatArray
from stillwave.drawing.heads import draw_outline, flatten
from stillwave.drawing.style import GREY, INK, PALETTE, new_figure
from stillwave.drawing.view import Example
from stillwave.methods.microstates.cmeans import MAX_STEPS, TOLERANCE
from stillwave.methods.microstates.declaration import CLASSES
from stillwave.methods.microstates.pages.figures import CLASS_COLOURS
from stillwave.methods.microstates.paper.roles import Drawn, Lacking, Roles, with_remark
from stillwave.methods.microstates.regions import regions_of
from stillwave.methods.microstates.segmentation import local_maxima

LIGHT_BLUE = PALETTE[5]


def montage(roles: Roles) -> Drawn:
    example = roles.results.example()
    electrodes = roles.electrodes(example.subject)
    positions = electrodes.to_numpy()
    flat = flatten(positions)
    figure, grid = new_figure(height=5.5, width=5.5)
    axes = grid[0, 0]
    draw_outline(axes, np.abs(flat).max() + 0.1)
    for index, region in enumerate(CLASSES):
        inside = regions_of(positions) == index
        axes.scatter(*flat[inside].T, color=CLASS_COLOURS[region], label=region, zorder=4)
    size = 8 if len(flat) <= 64 else 5
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}  # It hides the outline.
    for name, (x, y) in zip(electrodes.index, flat, strict=True):
        axes.text(x, y + 0.045, name, ha="center", fontsize=size, bbox=backing)
    figure.legend(loc="outside upper right", ncols=len(CLASSES))
    caption = (
        f"The {len(flat)} electrodes of participant {example.subject}, coloured by region. The "
        "head is seen from above, with the nose up."
    )
    return figure, with_remark(caption, example)


def alpha_detection(roles: Roles) -> Drawn:
    example = roles.results.example()
    excerpt = _excerpt(example)
    settings = roles.results.settings
    threshold = 100 * settings.min_alpha_ratio
    percents = 100 * excerpt["ratios"]
    figure, grid = new_figure(2, height=4.2, width=7, sharex=True)
    trace, bars = grid[:, 0]
    trace.plot(_times(excerpt), excerpt["trace"], color=INK, linewidth=0.8)
    trace.set_ylabel(f"EEG at {excerpt['channel']} (µV)")
    colours = np.where(percents >= threshold, LIGHT_BLUE, GREY)
    bars.bar_label(
        bars.bar(np.arange(len(percents)) + 0.5, percents, 0.95, color=colours), fmt="%.0f"
    )
    line = bars.axhline(threshold, color=INK, linestyle="--", linewidth=0.8)
    bars.set(xlabel="Time (s)", ylabel="Relative alpha power (%)", ylim=(0, 112))
    figure.align_ylabels()
    keys = {
        "alpha-dominant": Patch(color=LIGHT_BLUE),
        "not alpha-dominant": Patch(color=GREY),
        f"threshold ({threshold:g}%)": line,
    }
    figure.legend(keys.values(), keys, loc="outside upper right", ncols=len(keys))
    caption = (
        f"Alpha detection in participant {example.subject}. Top: the EEG at the channel and time "
        "of the highest relative alpha power. Bottom: relative alpha power in each second. The "
        f"analysis applies the same threshold to {settings.epoch_seconds:g} s epochs."
    )
    return figure, with_remark(caption, example)


def two_distances(roles: Roles) -> Drawn:
    example = roles.results.example()
    excerpt = _excerpt(example)
    points = excerpt["pair_powers"]
    first, second = excerpt["pair"]
    variances, directions = np.linalg.eigh(np.cov(points.T))
    angle = np.degrees(np.arctan2(directions[1, 0], directions[0, 0]))
    shapes = {
        "(a) Euclidean distance": np.full(2, variances.mean()),
        "(b) Mahalanobis distance": variances,
    }
    figure, grid = new_figure(1, 2, height=3.8, width=8, sharex=True, sharey=True)
    for axes, (title, shape) in zip(grid.flat, shapes.items(), strict=True):
        axes.plot(*points.T, ".", color=PALETTE[0], markersize=4, label="epoch")
        for distance, style in {1: "-", 2: "--", 3: ":"}.items():
            sizes = 2 * distance * np.sqrt(np.abs(shape))
            contour = Ellipse(points.mean(axis=0), *sizes, angle=angle, fill=False)
            contour.set(edgecolor=INK, linestyle=style, linewidth=0.6, label=f"{distance} SD")
            axes.add_patch(contour)
        axes.set(title=title, xlabel=f"Alpha power at {first} (normalised)", aspect="equal")
    grid[0, 0].set_ylabel(f"Alpha power at {second} (normalised)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=4)
    caption = (
        f"Alpha power at two correlated electrodes in each epoch of participant {example.subject}. "
        "The contours join points at equal distance from the mean. Only the Mahalanobis distance "
        "takes account of the correlation between the electrodes."
    )
    return figure, with_remark(caption, example)


def clustering_parameters(roles: Roles) -> Drawn:
    example = roles.example_meditator()
    clusters = roles.table(example.subject, "clusters")
    rows = [
        ("c", "Clusters", len(clusters)),
        ("n_ch", "Channels in a map", len(roles.electrodes(example.subject))),
        ("D", "Steps allowed", MAX_STEPS),
        ("ε", "The centres' last move, relative to the maps' spread", TOLERANCE),
        ("β", "Exponent of the memberships", roles.results.settings.clusters.fuzziness),
        ("N", "Maps", clusters["epochs"].sum()),
    ]
    table = pd.DataFrame(rows, columns=["symbol", "meaning", "value"])
    caption = (
        f"The parameters of the clustering, with their values for participant {example.subject}. "
        "D is the maximum number of iterations, and ε is the convergence tolerance."
    )
    return table, with_remark(caption, example)


def field_power(roles: Roles) -> Drawn:
    example = roles.results.example()
    excerpt = _excerpt(example)
    field = excerpt["field_power"][: int(excerpt["rate"])]
    milliseconds = 1000 * _times(excerpt)[: len(field)]
    peaks = local_maxima(field)
    figure, grid = new_figure(height=2.8, width=7)
    axes = grid[0, 0]
    axes.plot(milliseconds, field, color=INK, label="GFP of alpha")
    axes.plot(milliseconds[peaks], field[peaks], "o", color=PALETTE[1], ms=4, label="GFP peak")
    axes.set(xlabel="Time (ms)", ylabel="Global field power (µV)", ylim=(0, None))
    figure.legend(loc="outside upper right", ncols=2)
    caption = (
        f"One second of the global field power (GFP) of alpha in participant {example.subject}. "
        "GFP peaks about twice in each alpha cycle, and a map of alpha power is taken at each peak."
    )
    return figure, with_remark(caption, example)


def protocol(roles: Roles) -> Drawn:
    by_subject = roles.epochs.groupby(["condition", "subject"])
    seconds = by_subject["duration"].sum().groupby("condition").median()
    seconds = seconds[by_subject["start"].min().groupby("condition").median().sort_values().index]
    figure, grid = new_figure(height=1 + 0.35 * len(seconds), width=7)
    axes = grid[0, 0]
    colours = [roles.view.colours[name] for name in seconds.index]
    bars = axes.barh(seconds.index, seconds, left=seconds.cumsum() - seconds, color=colours)
    axes.bar_label(bars, padding=3, labels=[f"{s:g} s" for s in seconds])
    axes.set(xlabel="Cumulative analysed time (s)", ylabel="Condition")
    axes.set_xlim(0, 1.1 * seconds.sum())
    axes.invert_yaxis()
    return figure, (
        "The conditions in the order in which they were recorded. Each bar is the median analysed "
        "duration over participants."
    )


def participants(roles: Roles, role: str) -> Drawn:
    epochs = listed_epochs(roles, role)
    table = epochs.groupby("subject").agg(
        analysed_seconds=("duration", "sum"), alpha_dominant_epochs=("cluster", "count")
    )
    scores = roles.results.scores.pivot(index="subject", columns="score", values="value")
    who = f" of the {roles.groups[role]} group" if roles.groups else ""
    listed = "sex and age" if role == "control" else "sex, age and years of practice"
    return table.join(scores.add_prefix("score_")).reset_index(), (
        f"The analysed participants{who}, with the amount of data and any scores that "
        f"statistics.scores names. The thesis lists {listed} here."
    )


def listed_epochs(roles: Roles, role: str) -> pd.DataFrame:
    """The epochs of those whom a role's table of participants lists."""
    if role == "control" and not roles.groups:
        raise Lacking("This lists the control group, and the study does not have two groups.")
    return roles.epochs_of(role)


def alpha_extraction(roles: Roles) -> Drawn:
    example = roles.results.example()
    excerpt = _excerpt(example)
    figure, grid = new_figure(2, height=3.6, width=7, sharex=True, sharey=True)
    for axes, name, label in zip(grid.flat, ("trace", "alpha"), ("EEG", "Alpha"), strict=True):
        axes.plot(_times(excerpt), excerpt[name], color=INK, linewidth=0.8)
        axes.set_ylabel(f"{label} at {excerpt['channel']} (µV)")
    grid[1, 0].set_xlabel("Time (s)")
    caption = (
        f"The EEG of participant {example.subject} (top), and the alpha activity extracted from it "
        "(bottom). Alpha is the 7.8–15.6 Hz wavelet detail. This is level 4 at 250 Hz, which "
        "covers the same band as the thesis's level 6 at 1000 Hz."
    )
    return figure, with_remark(caption, example)


def _excerpt(example: Example) -> dict[str, Any]:
    with np.load(example.folder / "example.npz") as saved:
        return dict(saved)


def _times(excerpt: dict[str, Any]) -> FloatArray:
    return np.asarray(np.arange(len(excerpt["trace"])) / excerpt["rate"])
