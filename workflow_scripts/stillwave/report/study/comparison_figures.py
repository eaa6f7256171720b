"""Every participant's values beside the estimate that they give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from textwrap import fill

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from stillwave.drawing.numbers import axis_label
from stillwave.drawing.style import GREY, INK, PAGE_INCHES, add_legend, new_figure

# In inches: the room of a column of dots with a short or a long name, and of the axes' labels.
NARROW, WIDE, MARGINS = 0.55, 0.95, 2.35
SHORT_NAME = 10
MARKERS = "os^DvP"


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
    columns = max(places, 2) + on_the_right
    is_short = max(map(len, [*groups, *values.columns])) <= SHORT_NAME
    width = MARGINS + columns * (NARROW if is_short else WIDE)
    is_crowded = width > PAGE_INCHES
    height = 3 if is_short and not is_crowded else 4
    figure, grid = new_figure(
        1, len(ratios), height=height, width=min(width, PAGE_INCHES), width_ratios=ratios
    )
    letters = SHORT_NAME if is_short else 15
    _label_ticks(grid[0, 0], _draw_values(grid[0, 0], groups, colours), letters, is_crowded)
    grid[0, 0].set_ylabel(_fitted(axis_label(label, unit), 36))
    if on_the_right:
        changes = {}
        if change:
            changes = {name: rows.iloc[:, 1] - rows.iloc[:, 0] for name, rows in groups.items()}
        _label_ticks(grid[0, 1], _draw_changes(grid[0, 1], changes, estimate), letters, is_crowded)
        name = change or (estimate.name if estimate else "")
        name = _fitted(name, 36)
        grid[0, 1].set_ylabel(name if unit == "1" else f"{name} ({unit})")
    return figure


def _draw_values(
    axes: Axes, groups: Mapping[str, pd.DataFrame], colours: Mapping[str, str]
) -> dict[float, str]:
    """Return the name of each place."""
    ticks: dict[float, str] = {}
    for index, (group, rows) in enumerate(groups.items()):
        places = index * (len(rows.columns) + 0.3) + np.arange(len(rows.columns))
        xs = places + _spread(len(rows), 0.1 if len(places) > 1 else 0.2)[:, None]
        for x, y in zip(xs, rows.to_numpy(float), strict=True):
            known = np.isfinite(y)
            axes.plot(x[known], y[known], color=GREY, linewidth=0.7, alpha=0.7)
        for place, x, name in zip(places, xs.T, rows.columns, strict=True):
            axes.plot(x, rows[name], "o", color=colours[name], markersize=4, alpha=0.85)
            _draw_mean(axes, place, rows[name])
            ticks[place] = name
        title = (
            f"n = {len(rows)}"
            if len(groups) == 1
            else f"{_fitted(group, 8 * len(places) + 4)}\nn = {len(rows)}"
        )
        above = axes.get_xaxis_transform()
        axes.text(places.mean(), 1.02, title, ha="center", va="bottom", transform=above)
    return ticks


def _draw_changes(
    axes: Axes, changes: Mapping[str, pd.Series], estimate: Estimate | None
) -> dict[float, str]:
    """Return the name of each place."""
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
    return ticks


def _draw_mean(axes: Axes, place: float, values: pd.Series) -> None:
    axes.plot([place - 0.28, place + 0.28], [values.mean()] * 2, color=INK, linewidth=1.8)


def _spread(count: int, reach: float) -> np.ndarray:
    return np.linspace(-reach, reach, count) if count > 1 else np.zeros(count)


def _label_ticks(axes: Axes, ticks: Mapping[float, str], letters: int, is_crowded: bool) -> None:
    if is_crowded:
        names = [_fitted(name, 24, lines=2) for name in ticks.values()]
        axes.set_xticks(list(ticks), names, rotation=90, fontsize=8)
    else:
        names = [_fitted(name, letters, lines=4) for name in ticks.values()]
        axes.set_xticks(list(ticks), names, fontsize=8)
    axes.set_xlim(min(ticks) - 0.55, max(ticks) + 0.55)


def _fitted(text: str, letters: int, lines: int = 3) -> str:
    return fill(text, letters, max_lines=lines, placeholder="…")


def relation_plot(
    points: pd.DataFrame, x_label: str, y_label: str, estimate: Estimate | None, *, is_pooled: bool
) -> Figure:
    """From `group`, `unit`, `x` and `value`. A unit's points are joined.

    Each group has a panel, unless the test `is_pooled`. Then each has its own marker.
    """
    panels = {"": points} if is_pooled else dict(list(points.groupby("group", sort=False)))
    markers = dict(zip(points["group"].unique(), cycle(MARKERS), strict=False))
    ratios = [3] * len(panels) + ([1] if estimate else [])
    width = min(2.2 + 0.75 * sum(ratios), PAGE_INCHES)
    figure, grid = new_figure(1, len(ratios), height=3.2, width=width, width_ratios=ratios)
    for axes, (title, rows) in zip(grid.flat, panels.items(), strict=False):
        for (group, _), of_unit in rows.groupby(["group", "unit"]):
            style = {"marker": markers[group], "color": INK, "alpha": 0.5, "lw": 0.7, "ms": 4}
            axes.plot(of_unit["x"], of_unit["value"], **style)
        count = f"n = {rows['unit'].nunique()}"
        axes.set_title(f"{_fitted(title, 24)}, {count}" if title else count)
        axes.set_xlabel(_fitted(x_label, 30))
        if axes is not grid[0, 0]:
            axes.sharex(grid[0, 0])
            axes.sharey(grid[0, 0])
    grid[0, 0].set_ylabel(_fitted(y_label, 36))
    if is_pooled and len(markers) > 1:
        handles = [Line2D([], [], marker=m, color=INK, lw=0, ms=4) for m in markers.values()]
        names = [_fitted(group, 20) for group in markers]
        figure.legend(handles, names, loc="outside upper right", ncols=min(len(names), 4))
    if estimate:
        _label_ticks(grid[0, -1], _draw_changes(grid[0, -1], {}, estimate), SHORT_NAME, False)
        grid[0, -1].set_ylabel(_fitted(axis_label(estimate.name, estimate.unit), 36))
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
