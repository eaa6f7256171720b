"""The density that the model assumes of a source, beside that of an activation."""

import numpy as np
from matplotlib.figure import Figure

from stillwave.arrays import ComplexArray, FloatArray
from stillwave.drawing.style import GREY, INK, UNSIGNED, new_figure

# The mean of |s|² under g(|s|) ∝ sech²(|s|/2), which is 9 ζ(3) / (2 ln 2).
MODEL_POWER = 4.5 * 1.2020569032 / np.log(2)
REACH = 2.5
BINS = 25


def model_density(magnitudes: FloatArray) -> FloatArray:
    """Equations 5 and 10: the density over the complex plane, for a source of unit power."""
    shape = np.cosh(np.sqrt(MODEL_POWER) * magnitudes / 2) ** -2
    return np.asarray(shape * MODEL_POWER / (8 * np.pi * np.log(2)))


def plane_density(activation: ComplexArray | None) -> Figure:
    """Surfaces over the complex plane. An `activation` has unit power."""
    edges = np.linspace(-REACH, REACH, BINS + 1)
    centres = (edges[1:] + edges[:-1]) / 2
    real, imaginary = np.meshgrid(centres, centres, indexing="ij")
    surfaces = {"Model": model_density(np.hypot(real, imaginary))}
    if activation is not None:
        counts = np.histogram2d(activation.real, activation.imag, edges)[0]
        surfaces["Observed component"] = counts / len(activation) / (2 * REACH / BINS) ** 2
    top = max(surface.max() for surface in surfaces.values())
    figure, grid = new_figure(
        1, len(surfaces), height=3.6, width=4.3 * len(surfaces), subplot_kw={"projection": "3d"}
    )
    for axes, (title, surface) in zip(grid.flat, surfaces.items(), strict=True):
        axes.plot_surface(real, imaginary, surface, cmap=UNSIGNED, vmin=0, vmax=top)
        axes.set(title=title, xlabel="Real part", ylabel="Imaginary part")
        axes.set(zlabel="Probability density", zlim=(0, top))
        axes.set_box_aspect(None, zoom=0.88)
    return figure


def magnitude_density(activation: ComplexArray | None) -> Figure:
    """The model's magnitudes and a Gaussian's, over the histogram of an `activation`'s."""
    figure, grid = new_figure(1, 2, height=3, width=8)
    sizes = np.linspace(0.005, 4, 200)
    edges = np.linspace(0, 4, 33)
    for axes in grid.flat:
        if activation is not None:
            proportions = np.histogram(np.abs(activation), edges)[0] / len(activation)
            style = {"fill": True, "color": GREY, "alpha": 0.5, "label": "Observed component"}
            axes.stairs(proportions / np.diff(edges), edges, **style)
        axes.plot(sizes, 2 * np.pi * sizes * model_density(sizes), color=INK, label="Model")
        axes.plot(
            sizes, 2 * sizes * np.exp(-(sizes**2)), "--", color=INK, label="Gaussian (Rayleigh)"
        )
        axes.set(xlabel="Magnitude (RMS = 1)", ylabel="Probability density", xlim=(0, 4))
    grid[0, 0].set_title("Linear scale")
    grid[0, 1].set(title="Logarithmic scale", yscale="log", ylim=(1e-4, 3))
    grid[0, 1].yaxis.set_major_formatter("{x:g}")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure
