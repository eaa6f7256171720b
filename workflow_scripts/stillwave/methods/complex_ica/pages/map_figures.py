"""Figures of complex maps."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from stillwave.drawing.complex_maps import MapImage, draw_image
from stillwave.drawing.style import CYCLIC, SIGNED, UNSIGNED, new_figure

Titled = Sequence[tuple[str, MapImage]]
SIGNED_STYLE = {"cmap": SIGNED, "vmin": -1, "vmax": 1}
MAGNITUDE_STYLE = {"cmap": UNSIGNED, "vmin": 0, "vmax": 1}
PHASE_STYLE = {"cmap": CYCLIC, "vmin": -180, "vmax": 180}
OF_PEAK = "Relative to peak"


def four_views(maps: Titled) -> Figure:
    """Real part, imaginary part, magnitude and phase. Each map's free sign follows the first's."""
    figure, grid = new_figure(4, len(maps), height=4.7, width=1.3 * len(maps) + 1.4)
    for (real, imaginary, magnitude, phase), (title, image) in zip(grid.T, maps, strict=True):
        pixels = image.pixels
        reach = image.reach
        if np.vdot(maps[0][1].pixels, pixels).real < 0:
            pixels = -pixels
        real.set_title(title, fontsize=8.5)
        draw_image(real, pixels.real, reach, **SIGNED_STYLE)
        signed = draw_image(imaginary, pixels.imag, reach, **SIGNED_STYLE)
        sizes = draw_image(magnitude, np.abs(pixels), reach, **MAGNITUDE_STYLE)
        angles = draw_image(phase, np.angle(pixels, deg=True), reach, **PHASE_STYLE)
    for axes, name in zip(grid[:, 0], ("Real", "Imaginary", "Magnitude", "Phase"), strict=True):
        axes.text(-0.12, 0.5, name, rotation=90, va="center", transform=axes.transAxes)
    figure.colorbar(signed, ax=grid[:2], label=OF_PEAK, aspect=17, shrink=0.9)
    figure.colorbar(sizes, ax=grid[2], label=OF_PEAK, aspect=8, shrink=0.85)
    figure.colorbar(
        angles, ax=grid[3], label="Phase (°)", aspect=8, shrink=0.85, ticks=[-180, 0, 180]
    )
    return figure


def magnitudes(maps: Titled, inches: float = 0.8) -> Figure:
    """The maps' magnitudes, in rows of up to ten, each `inches` wide."""
    columns = min(len(maps), 10)
    rows = -(-len(maps) // columns)
    figure, grid = new_figure(
        rows, columns, height=(inches + 0.4) * rows + 0.2, width=inches * columns + 1
    )
    for axes in grid.flat[len(maps) :]:
        axes.set_axis_off()
    for axes, (title, image) in zip(grid.flat, maps, strict=False):
        drawn = draw_image(axes, np.abs(image.pixels), image.reach, **MAGNITUDE_STYLE)
        axes.set_title(title, fontsize=8)
    figure.colorbar(
        drawn, ax=grid, label="Relative magnitude", aspect=10, shrink=0.8 / rows, pad=0.01
    )
    return figure
