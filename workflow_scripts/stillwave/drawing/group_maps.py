"""Scalp maps of a participant's conditions, and of two group means beside their difference."""

from collections.abc import Iterator, Mapping
from textwrap import fill
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from stillwave.drawing.heads import draw_map, flatten, signed_limits
from stillwave.drawing.numbers import sentence_case
from stillwave.drawing.parts import Picture
from stillwave.drawing.style import INK, SIGNED, UNSIGNED, new_figure
from stillwave.drawing.view import View
from stillwave.results.significance import LEVEL
from stillwave.study.contrasts import contrast_name

CLUSTER_CAPTION = (
    f"White dots, if any, mark a significant cluster (permutation test, p < {LEVEL}, not corrected "
    "for the number of maps). A cluster shows that two maps differ, not that each electrode does."
)
MAX_COLUMNS = 7
MAX_SPARSE_CAP = 8  # With so few electrodes most of a map is interpolated, so they are drawn.
SET_COLUMNS = 2

# A set is one feature's three maps and two colour bars. Its parts are placed by hand, in inches,
# because solving the layout of so many axes takes longer than drawing them.
SET_WIDTH = 4.45
HEAD_SIZE = 1.0
HEAD_LEFTS = (0.1, 1.12, 2.8)
BAR_LEFTS = (2.18, 3.86)
BAR_WIDTH = 0.08
BAR_HEIGHT = 0.7
LINE_HEIGHT = 0.15
GAP = 0.16


def contrast_pictures(
    maps: pd.DataFrame, titles: Mapping[str, str], what: str, view: View
) -> Iterator[Picture]:
    """A `difference_picture` for each contrast that has values in these rows of `maps.tsv`."""
    for first, second in view.contrasts:
        of_contrast = maps["contrast"] == contrast_name((first, second))
        rows = maps[of_contrast & maps["feature"].isin(list(titles))].dropna(subset="estimate")
        if len(rows):
            caption = (
                f"{what}: the mean maps of {first} and of {second} over the same participants "
                f"({sample_size(rows['n'])}), and their difference. The two means share a colour "
                f"scale. In the difference, red means higher in {first} than in {second}, and blue "
                f"lower. {CLUSTER_CAPTION}"
            )
            yield difference_picture(maps[of_contrast], titles, caption)


def difference_picture(
    maps: pd.DataFrame,
    titles: Mapping[str, str],
    caption: str,
    *,
    name: str = "",
    heading: str = "",
    of_changes: bool = False,
) -> Picture:
    """For each feature in `titles`, two mean maps on one scale and their difference on another.

    Parameters
    ----------
    maps
        One comparison's rows of `maps.tsv` or `group_maps.tsv`.
    name
        The picture's name. By default it is made of the features and the contrast.
    heading
        A line above the maps, for what both sides have in common.
    of_changes
        Whether the two means are themselves differences, and so need a diverging scale.
    """
    drawn = {feature: titles[feature] for feature in _with_values(maps, "estimate", titles)}
    rows = maps[maps["feature"].isin(list(drawn))]
    name = name or f"{_span(list(titles))} maps {maps['contrast'].iloc[0]}"
    if rows["channel"].nunique() <= MAX_SPARSE_CAP:
        caption = f"{caption} Black dots are the electrodes, and the rest is interpolated."
    return Picture(_difference_figure(rows, drawn, heading, of_changes), caption, rows, name)


def sample_size(counts: pd.Series) -> str:
    """From the number of participants at each electrode of each map."""
    if counts.min() == counts.max():
        return f"n = {counts.max()}"
    return f"n = {counts.min()} to {counts.max()}, depending on the map and the electrode"


def _span(features: list[str]) -> str:
    return features[0] if len(features) == 1 else f"{features[0]} to {features[-1]}"


def _difference_figure(
    maps: pd.DataFrame, titles: Mapping[str, str], heading: str, of_changes: bool
) -> Figure:
    columns = min(len(titles), SET_COLUMNS)
    rows = -(-len(titles) // columns)
    sides = maps["first"].iloc[0], maps["second"].iloc[0]
    labels = [fill(label, 16) for label in (*sides, "Difference")]
    wrapped = {feature: fill(sentence_case(title), 58) for feature, title in titles.items()}
    heading = fill(heading, 55 * columns)
    title_height = max(map(_text_height, wrapped.values())) + 0.05
    set_height = title_height + max(map(_text_height, labels)) + HEAD_SIZE + GAP
    figure = Figure(figsize=(columns * SET_WIDTH, rows * set_height + GAP))
    if heading:
        figure.set_figheight(figure.get_figheight() + _text_height(heading) + GAP)
        top = 1 - GAP / 2 / figure.get_figheight()
        figure.text(0.5, top, heading, ha="center", va="top", fontsize=10)
    for index, (feature, title) in enumerate(wrapped.items()):
        row, column = divmod(index, columns)
        left = column * SET_WIDTH
        bottom = (rows - 1 - row) * set_height + GAP
        figure.text(
            (left + HEAD_LEFTS[0]) / figure.get_figwidth(),
            (bottom + set_height - GAP - title_height + 0.05) / figure.get_figheight(),
            title,
            va="bottom",
            fontsize=8.5,
            fontweight="bold",
        )
        heads = [_axes_at(figure, left + x, bottom, HEAD_SIZE, HEAD_SIZE) for x in HEAD_LEFTS]
        bars = [_axes_at(figure, left + x, bottom + 0.07, BAR_WIDTH, BAR_HEIGHT) for x in BAR_LEFTS]
        _draw_set(heads, bars, maps[maps["feature"] == feature], of_changes)
        for head, label in zip(heads, labels, strict=True):
            head.set_title(label, fontsize=8, pad=2)
    return figure


def _text_height(text: str) -> float:
    return LINE_HEIGHT * len(text.splitlines())


def _axes_at(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    across, up = figure.get_size_inches()
    return figure.add_axes((left / across, bottom / up, width / across, height / up))


def _draw_set(heads: list[Axes], bars: list[Axes], rows: pd.DataFrame, of_changes: bool) -> None:
    positions = rows[["x", "y", "z"]].to_numpy()
    unit = rows["unit"].iloc[0]
    means = rows[["mean_first", "mean_second"]]
    limits = means.min(axis=None), means.max(axis=None)
    colours = UNSIGNED
    if of_changes or _has_polarity(limits, unit):
        limits = signed_limits(limits)
        colours = SIGNED
    for head, side in zip(heads, means, strict=False):
        image = draw_map(head, means[side].to_numpy(), positions, limits=limits, colours=colours)
    _draw_bar(bars[0], image, unit)
    significant = (rows["p"] < LEVEL).to_numpy()
    image = draw_map(heads[2], rows["estimate"].to_numpy(), positions, marked=significant)
    _draw_bar(bars[1], image, unit)
    if len(positions) <= MAX_SPARSE_CAP:
        measured = flatten(positions)[rows["estimate"].notna()]
        for head in heads:
            head.plot(*measured.T, ".", color=INK, markersize=3, zorder=1.5)


def _has_polarity(limits: tuple[float, float], unit: str) -> bool:
    """Whether a map reaches well to both sides of a true zero, as a voltage map does."""
    low, high = limits
    return unit == "1" and min(-low, high) > max(-low, high) / 4


def _draw_bar(axes: Axes, image: Any, unit: str) -> None:
    axes.figure.colorbar(
        image,
        cax=axes,
        ticks=MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=2),
        format=lambda value, _: f"{value:.5g}".replace("-", "−"),
    )
    axes.tick_params(labelsize=7, length=2, pad=1.5)
    axes.set_title(_unit_label(unit), fontsize=7, loc="left", pad=6)


def _unit_label(unit: str) -> str:
    return "unitless" if unit == "1" else unit


def condition_pictures(
    maps: pd.DataFrame, titles: Mapping[str, str], caption: str, view: View
) -> Iterator[Picture]:
    """A participant's `channel_features.tsv`, with a column for each feature that has values."""
    features = _with_values(maps, "value", titles)
    count = -(-len(features) // MAX_COLUMNS)
    for number in range(count):
        drawn = features[number * len(features) // count : (number + 1) * len(features) // count]
        figure = _condition_maps(maps, {feature: titles[feature] for feature in drawn}, view)
        scale = "Each row is a condition, and the maps in a column share a colour scale."
        yield Picture(figure, f"{caption} {scale}", name=f"{_span(drawn)} maps by condition")


def _with_values(maps: pd.DataFrame, column: str, titles: Mapping[str, str]) -> list[str]:
    known = set(maps.dropna(subset=column)["feature"])
    return [feature for feature in titles if feature in known]


def _condition_maps(maps: pd.DataFrame, titles: Mapping[str, str], view: View) -> Figure:
    conditions = [name for name in view.conditions if name in set(maps["condition"])]
    size = {"height": 1.3 * len(conditions) + 1.1, "width": min(9, 1.7 * len(titles) + 0.5)}
    figure, grid = new_figure(len(conditions), len(titles), **size)
    for column, (feature, title) in zip(grid.T, titles.items(), strict=True):
        rows = maps[maps["feature"] == feature]
        limits = rows["value"].min(), rows["value"].max()
        for axes, condition in zip(column, conditions, strict=True):
            condition_rows = rows[rows["condition"] == condition]
            values = condition_rows["value"].to_numpy()
            positions = condition_rows[["x", "y", "z"]].to_numpy()
            image = draw_map(axes, values, positions, limits=limits, colours=UNSIGNED)
        column[0].set_title(fill(title, 16 if len(titles) > 5 else 22))
        bar = figure.colorbar(image, ax=column, location="bottom", shrink=0.7, aspect=12)
        bar.set_label(_unit_label(rows["unit"].iloc[0]))
        bar.ax.locator_params(nbins=2)  # More numbers would run into each other.
    for axes, condition in zip(grid[:, 0], conditions, strict=True):
        axes.text(
            -0.08, 0.5, condition, rotation=90, ha="right", va="center", transform=axes.transAxes
        )
    return figure
