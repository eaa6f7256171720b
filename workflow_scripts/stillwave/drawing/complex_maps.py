"""Complex maps on the head: as still pictures, and as a page part that plays them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy.interpolate import RBFInterpolator

from stillwave.arrays import ComplexArray, FloatArray
from stillwave.drawing.heads import draw_outline, flatten
from stillwave.drawing.style import SIGNED, new_figure

PIXELS = 40
LEVELS = 127


@dataclass(frozen=True)
class MapImage:
    """A map with a peak of 1, on a square grid that reaches `reach` head radii from the vertex."""

    pixels: ComplexArray
    reach: float


def map_images(maps: ComplexArray, positions: FloatArray) -> list[MapImage]:
    """Interpolate (maps, channels) as complex numbers, since phases wrap around."""
    flat = flatten(positions)
    reach = max(1.0, 1.01 * float(np.linalg.norm(flat, axis=1).max()))
    steps = reach * ((np.arange(PIXELS) + 0.5) * 2 / PIXELS - 1)
    grid = np.stack(np.meshgrid(steps, -steps), axis=-1).reshape(-1, 2)
    spline = RBFInterpolator(
        flat, maps.T, kernel="multiquadric", epsilon=np.sqrt(len(flat)), smoothing=1e-6
    )
    images = spline(grid).T / np.abs(maps).max(axis=1, keepdims=True)
    return [MapImage(image.reshape(PIXELS, PIXELS), reach) for image in images]


def draw_image(axes: Axes, values: FloatArray, reach: float, **style: Any) -> Any:
    """Draw something real of a `MapImage`'s pixels, and return it for a colour bar."""
    extent = (-reach, reach, -reach, reach)
    image = axes.imshow(
        values, extent=extent, interpolation="bilinear", interpolation_stage="rgba", **style
    )
    image.set_clip_path(Circle((0, 0), reach, transform=axes.transData))
    draw_outline(axes, reach)
    return image


@dataclass(frozen=True)
class Cycle:
    """A page part: titled maps, which the reader can play through one cycle of their rhythm."""

    maps: Sequence[tuple[str, MapImage]]
    caption: str
    name: str = ""

    @property
    def palette(self) -> list[list[int]]:
        """Red, green and blue for each value from −`LEVELS` to `LEVELS`."""
        colours = colormaps[SIGNED](np.linspace(0, 1, 2 * LEVELS + 1), bytes=True)
        return list(colours[:, :3].tolist())

    def still(self) -> tuple[Figure, pd.DataFrame]:
        """For print: each map at 0° and at 90°, and their pixels."""
        columns = min(len(self.maps), 6)
        rows = 2 * -(-len(self.maps) // columns)
        figure, grid = new_figure(rows, columns, height=1.4 * rows + 0.3, width=1.3 * columns + 1)
        for axes in grid.flat:
            axes.set_axis_off()
        tables = []
        for index, (title, image) in enumerate(self.maps):
            row, column = divmod(index, columns)
            pair = {title + "\nPhase 0°": image.pixels.real, "Phase 90°": -image.pixels.imag}
            for axes, (label, values) in zip(grid[2 * row :, column], pair.items(), strict=False):
                drawn = draw_image(axes, values, image.reach, cmap=SIGNED, vmin=-1, vmax=1)
                axes.set_title(label, fontsize=7)
            down, across = np.indices(image.pixels.shape).reshape(2, -1)
            at_0, at_90 = (values.ravel().round(3) for values in pair.values())
            places = {"map": " ".join(title.split()), "row": down, "column": across}
            tables.append(pd.DataFrame(places | {"at_0": at_0, "at_90": at_90}))
        figure.colorbar(drawn, ax=grid, label="Amplitude / map's peak", shrink=min(1, 1.5 / rows))
        return figure, pd.concat(tables)

    @staticmethod
    def levels(image: MapImage) -> list[list[int]]:
        """The real parts, then the imaginary ones, row by row."""
        pixels = LEVELS * image.pixels.ravel()
        return list(np.round([pixels.real, pixels.imag]).astype(int).tolist())
