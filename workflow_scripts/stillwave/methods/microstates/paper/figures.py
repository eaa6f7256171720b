"""Many small heads, each with the sites of the highest and the lowest alpha power."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from stillwave.drawing.heads import draw_outline, flatten
from stillwave.drawing.style import INK, new_figure

COLUMNS = 8


@dataclass(frozen=True)
class Dipole:
    """`sites` has `x`, `y` and `z` by channel: the highest site, and then any lowest one."""

    title: str
    sites: pd.DataFrame
    colour: str = INK


def dipole_grid(sets: Sequence[Sequence[Dipole]], legend: dict[str, str]) -> Figure:
    """Each set begins a new row."""
    rows = [heads[at : at + COLUMNS] for heads in sets for at in range(0, len(heads), COLUMNS)]
    columns = max(map(len, rows))
    height = 1.35 * len(rows) + 0.6
    width = max(1.1 * columns, 6.5)
    figure, grid = new_figure(len(rows), columns, height=height, width=width)
    for axes in grid.flat:
        axes.set_axis_off()
    reach = max(np.abs(flatten(d.sites.to_numpy())).max() for row in rows for d in row) + 0.1
    for places, row in zip(grid, rows, strict=True):
        for axes, dipole in zip(places, row, strict=False):
            _draw_dipole(axes, dipole, reach)
    keys = {name: Line2D([], [], color=colour, linewidth=2.5) for name, colour in legend.items()}
    for name, face in list({"maximum": INK, "minimum": "white"}.items())[: len(rows[0][0].sites)]:
        keys[name] = Line2D([], [], color=INK, marker="o", markerfacecolor=face, linestyle="")
    figure.legend(keys.values(), keys, loc="outside upper right", ncols=len(keys))
    return figure


def _draw_dipole(axes: Axes, dipole: Dipole, reach: float) -> None:
    flat = flatten(dipole.sites.to_numpy())
    draw_outline(axes, reach)
    axes.plot(*flat.T, "o-", color=dipole.colour, markerfacecolor="white")
    axes.plot(*flat[0], "o", color=dipole.colour)
    axes.set_title(f"{dipole.title}\n{' – '.join(dipole.sites.index)}", fontsize=8)
