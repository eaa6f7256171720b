"""Every participant's values beside the estimate that they give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import fill

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stillwave.drawing.numbers import axis_label, sentence_case
from stillwave.drawing.style import GREY, INK, PAGE_INCHES, add_legend, new_figure

MAX_UPRIGHT_TICKS = 6


@dataclass(frozen=True)
class Estimate:
    """A test's estimate and its CI. `name` says what it is, and `tick` of what."""

    value: float
    low: float
    high: float
    name: str
    tick: str
    unit: str


def difference_plot(
    values: pd.DataFrame,
    colours: Mapping[str, str],
    label: str,
    unit: str,
    change: str | None,
    estimate: Estimate | None,
) -> Figure:
    """The values by group, and beside them the changes and the estimate.

    `values` has a row for each participant, whose index begins with `group`, and a column for each
    thing compared. `change` names the second column minus the first, if that is what was tested.
    """
    groups = dict(list(values.groupby("group", sort=False)))
    places = len(groups) * len(values.columns)
    on_the_right = (len(groups) if change else 0) + (1 if estimate else 0)
    ratios = [max(places, 2), on_the_right + 0.4] if on_the_right else [1]
    width = min(1.8 + 0.55 * (max(places, 2) + on_the_right + 1), PAGE_INCHES)
    figure, grid = new_figure(1, len(ratios), height=3, width=width, width_ratios=ratios)
    _draw_values(grid[0, 0], groups, colours)
    grid[0, 0].set_ylabel(fill(axis_label(label, unit), 36))
    if on_the_right:
        changes = {}
        if change:
            changes = {name: rows.iloc[:, 1] - rows.iloc[:, 0] for name, rows in groups.items()}
        _draw_changes(grid[0, 1], changes, estimate)
        name = change or (estimate.name if estimate else "")
        grid[0, 1].set_ylabel(fill(name if unit == "1" else f"{name} ({unit})", 36))
    return figure


def _draw_values(
    axes: Axes, groups: Mapping[str, pd.DataFrame], colours: Mapping[str, str]
) -> None:
    ticks: dict[float, str] = {}
    for index, (group, rows) in enumerate(groups.items()):
        places = index * (len(rows.columns) + 0.3) + np.arange(len(rows.columns))
        xs = places + _spread(len(rows), 0.1 if len(places) > 1 else 0.2)[:, None]
        axes.plot(xs.T, rows.to_numpy().T, color=GREY, linewidth=0.7, alpha=0.7)
        for place, x, name in zip(places, xs.T, rows.columns, strict=True):
            axes.plot(x, rows[name], "o", color=colours[name], markersize=4, alpha=0.85)
            _draw_mean(axes, place, rows[name])
            ticks[place] = name
        title = f"n = {len(rows)}" if len(groups) == 1 else f"{fill(group, 16)}\nn = {len(rows)}"
        above = axes.get_xaxis_transform()
        axes.text(places.mean(), 1.02, title, ha="center", va="bottom", transform=above)
    _label_ticks(axes, ticks)


def _draw_changes(axes: Axes, changes: Mapping[str, pd.Series], estimate: Estimate | None) -> None:
    axes.axhline(0, color=GREY, linewidth=0.8, linestyle="--")
    ticks: dict[float, str] = {}
    for place, (group, values) in enumerate(changes.items()):
        axes.plot(place + _spread(len(values), 0.2), values, "o", color=GREY, markersize=4)
        _draw_mean(axes, place, values)
        ticks[place] = group if len(changes) > 1 else "changes"
    if estimate:
        place = len(changes)
        axes.plot([place, place], [estimate.low, estimate.high], color=INK, linewidth=2.2)
        axes.plot(place, estimate.value, "D", color=INK, markersize=7)
        ticks[place] = estimate.tick
    _label_ticks(axes, ticks)


def _draw_mean(axes: Axes, place: float, values: pd.Series) -> None:
    axes.plot([place - 0.28, place + 0.28], [values.mean()] * 2, color=INK, linewidth=1.8)


def _spread(count: int, reach: float) -> np.ndarray:
    return np.linspace(-reach, reach, count) if count > 1 else np.zeros(count)


def _label_ticks(axes: Axes, ticks: Mapping[float, str]) -> None:
    """Slanted, where upright names would run into each other."""
    longest = max(len(word) for name in ticks.values() for word in name.split())
    if len(ticks) > MAX_UPRIGHT_TICKS or (len(ticks) > 2 and longest > 10):
        names = [fill(name, 24) for name in ticks.values()]
        axes.set_xticks(list(ticks), names, rotation=35, ha="right", fontsize=8)
    else:
        names = [fill(name, 10, break_long_words=False) for name in ticks.values()]
        axes.set_xticks(list(ticks), names, fontsize=8)
    axes.set_xlim(min(ticks) - 0.55, max(ticks) + 0.55)


def relation_plot(
    points: pd.DataFrame, x_label: str, y_label: str, estimate: Estimate | None
) -> Figure:
    """A panel for each group, from `group`, `unit`, `x` and `value`. A unit's points are joined."""
    groups = dict(list(points.groupby("group", sort=False)))
    ratios = [3] * len(groups) + ([1] if estimate else [])
    width = min(1.8 + 0.75 * sum(ratios), PAGE_INCHES)
    figure, grid = new_figure(1, len(ratios), height=3, width=width, width_ratios=ratios)
    for axes, (group, rows) in zip(grid.flat, groups.items(), strict=False):
        for _, of_unit in rows.groupby("unit"):
            axes.plot(of_unit["x"], of_unit["value"], "o-", color=INK, alpha=0.5, lw=0.7, ms=4)
        count = f"n = {rows['unit'].nunique()}"
        title = count if len(groups) == 1 else f"{fill(group, 24)}, {count}"
        axes.set(xlabel=fill(x_label, 30), title=title)
        if axes is not grid[0, 0]:
            axes.sharey(grid[0, 0])
    grid[0, 0].set_ylabel(fill(y_label, 36))
    if estimate:
        _draw_changes(grid[0, -1], {}, estimate)
        grid[0, -1].set_ylabel(fill(axis_label(sentence_case(estimate.name), estimate.unit), 36))
    return figure


def session_plot(
    values: Mapping[str, pd.DataFrame], colours: Mapping[str, str], label: str, unit: str
) -> Figure:
    """`values` has, for each group, a table of participants by (session, condition)."""
    figure, grid = new_figure(
        1, len(values), height=3, width=min(9, 2 + 2.6 * len(values)), sharey=True
    )
    for axes, (group, table) in zip(grid.flat, values.items(), strict=True):
        sessions = list(table.columns.unique(0))
        for index, (condition, colour) in enumerate(colours.items()):
            values_of_condition = table.xs(condition, axis=1, level=1)
            places = np.arange(len(sessions)) + 0.08 * (index - (len(colours) - 1) / 2)
            axes.plot(
                places,
                values_of_condition.to_numpy().T,
                ".-",
                color=colour,
                linewidth=0.6,
                alpha=0.3,
            )
            axes.plot(
                places, values_of_condition.dropna().mean(), "o-", color=colour, linewidth=2.2
            )
        axes.set_xticks(range(len(sessions)), [fill(name, 12) for name in sessions])
        axes.set(xlim=(-0.4, len(sessions) - 0.6), title=fill(group, 24))
    grid[0, 0].set_ylabel(fill(axis_label(label, unit), 34))
    add_legend(figure, colours)
    return figure


def group_plot(
    values: pd.DataFrame, groups: Sequence[str], colours: Mapping[str, str], label: str, unit: str
) -> Figure:
    """`values` has the columns `group`, `condition` and `value`."""
    figure, grid = new_figure(height=3, width=min(9, 2.5 + 0.9 * len(groups) * len(colours)))
    shared = {"x": "group", "y": "value", "hue": "condition", "order": groups, "ax": grid[0, 0]}
    shared |= {"hue_order": list(colours), "palette": colours, "legend": False, "dodge": True}
    if len(values := values.dropna(subset=["group", "value"])):
        sns.boxplot(values, fill=False, showfliers=False, linewidth=0.8, gap=0.3, **shared)
        sns.stripplot(values, jitter=False, size=4.5, alpha=0.7, **shared)
    else:
        grid[0, 0].text(0.5, 0.5, "No values", ha="center")
    grid[0, 0].set(xlabel="", ylabel=fill(axis_label(label, unit), 34))
    add_legend(figure, colours)
    return figure
