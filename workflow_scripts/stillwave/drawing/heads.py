"""Scalp maps, seen from above with the nose up."""

from collections.abc import Sequence
from typing import Any

import mne
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from stillwave.arrays import BoolArray, FloatArray
from stillwave.drawing.style import INK, SIGNED, UNSIGNED, new_figure


def flatten(positions: FloatArray) -> FloatArray:
    """Unit vectors to the plane: the vertex is at the origin, and the equator at radius 1."""
    from_vertex = np.arccos(np.clip(positions[:, 2], -1, 1)) / (np.pi / 2)
    bearing = np.arctan2(positions[:, 1], positions[:, 0])
    return from_vertex[:, None] * np.c_[np.cos(bearing), np.sin(bearing)]


def draw_outline(axes: Axes, reach: float = 1.0) -> None:
    around = np.linspace(0, 2 * np.pi, 80)
    outline = np.r_[np.exp(1j * around), np.nan, -0.17 + 0.985j, 1.16j, 0.17 + 0.985j]
    axes.plot(outline.real, outline.imag, color=INK, linewidth=0.8)
    edge = max(reach, 1.16) + 0.03
    axes.set(xlim=(-edge, edge), ylim=(-edge, edge), aspect="equal")
    axes.set_axis_off()


def draw_map(
    axes: Axes,
    values: FloatArray,
    positions: FloatArray,
    *,
    limits: tuple[float, float] | None = None,
    colours: str = SIGNED,
    marked: BoolArray | None = None,
) -> Any:
    """Draw one map, and return it for a colour bar. By default the scale is centred on zero."""
    known = np.isfinite(values)
    # Four symmetric electrodes lie on one circle, which cannot be triangulated.
    flat = flatten(positions) + 1e-6 * np.random.default_rng(0).standard_normal((len(values), 2))
    limits = limits or signed_limits(values)
    if limits[0] == limits[1]:  # A colour bar would widen the scale of only one of its maps.
        limits = limits[0] - 1, limits[1] + 1
    reach = max(1.0, 1.01 * np.linalg.norm(flat, axis=1).max())
    if known.sum() < 2:
        # One value makes no map, so only its electrode is coloured.
        x, y = flat[known].T
        image = axes.scatter(x, y, 120, values[known], cmap=colours, edgecolors=INK, clip_on=False)
        image.set_clim(limits)
    else:
        image, _ = mne.viz.plot_topomap(
            values[known],
            flat[known],
            axes=axes,
            sphere=1.0,
            outlines=None,
            extrapolate="head",
            sensors=False,
            contours=0,
            res=48,
            cmap=colours,
            vlim=limits,
            show=False,
        )
        image.set_clip_path(Circle((0, 0), reach, transform=axes.transData))
    if marked is not None:
        size = min(3.5, 20 / np.sqrt(len(values)))  # Or a dense cap's dots would hide the map.
        x, y = flat[marked].T
        axes.plot(x, y, "wo", markeredgecolor=INK, markersize=size, markeredgewidth=size / 5)
    draw_outline(axes, reach)
    return image


def signed_limits(values: Any) -> tuple[float, float]:
    largest = float(np.nanmax(np.abs(values))) or 1.0
    return -largest, largest


def magnitude_maps(
    maps: Sequence[tuple[str, FloatArray, FloatArray]], label: str = "Magnitude (peak = 1)"
) -> Figure:
    """A grid of (title, values, positions), each scaled to its own peak."""
    columns = min(len(maps), 9)
    rows = -(-len(maps) // columns)
    figure, grid = new_figure(rows, columns, height=1.15 * rows + 0.6, width=0.9 * columns + 1)
    for axes in grid.flat:
        axes.set_axis_off()
    for axes, (title, values, positions) in zip(grid.flat, maps, strict=False):
        relative = np.abs(values) / np.abs(values).max()
        image = draw_map(axes, relative, positions, limits=(0, 1), colours=UNSIGNED)
        axes.set_title(title, fontsize=8)
    figure.colorbar(image, ax=grid, label=label, shrink=min(1, 1.5 / rows), aspect=12)
    return figure
