"""ERP images of power and phase, with their components' maps."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stillwave.arrays import FloatArray
from stillwave.drawing.complex_maps import draw_image
from stillwave.drawing.heads import signed_limits
from stillwave.drawing.style import GREY, INK, SIGNED, new_figure
from stillwave.methods.complex_ica.pages.map_figures import (
    MAGNITUDE_STYLE,
    OF_PEAK,
    PHASE_STYLE,
    SIGNED_STYLE,
)
from stillwave.methods.complex_ica.pages.saved_trials import TrialView
from stillwave.results.significance import LEVEL

POWER, PHASE, TIME = "Power (dB)", "Phase (degrees)", "Time from the event (s)"
PANEL_LABELS = ("Trial", POWER, "Trial", "ITC")


def erp_panels(views: Sequence[TrialView], saved: Mapping[str, FloatArray]) -> Figure:
    """A column for each component. `saved` has `times` and `response_times`."""
    figure, grid = new_figure(
        5,
        len(views),
        height=7.4,
        width=2.5 * len(views) + 1.4,
        height_ratios=[1.1, 2, 0.9, 2, 0.9],
    )
    for (head, *panels), view in zip(grid.T, views, strict=True):
        sizes, imaginary = _draw_heads(head, view)
        loudness, angles = _draw_panels(panels, view, views, saved)
        panels[1].tick_params(labelbottom=False)
    for axes, label in zip(grid[1:, 0], PANEL_LABELS, strict=True):
        axes.set_ylabel(label)
    for drawn, row, label in ((loudness, 1, POWER), (angles, 3, PHASE)):
        figure.colorbar(drawn, cax=grid[row, -1].inset_axes((1.04, 0, 0.04, 1)), label=label)
    figure.colorbar(sizes, cax=grid[0, 0].inset_axes((-0.06, 0, 0.04, 1)), location="left")
    figure.colorbar(imaginary, cax=grid[0, -1].inset_axes((1.04, 0, 0.04, 1)), label=OF_PEAK)
    return figure


def erp_row(
    variant: str, views: Mapping[str, TrialView], saved: Mapping[str, FloatArray]
) -> Figure:
    """One variant's map, power and phase side by side, on the scales of all `views`."""
    view = views[variant]
    pixels = view.image.pixels
    maps = [("Map", pixels.real, SIGNED_STYLE)]
    if variant == "complex":
        maps = [
            ("Magnitude", np.abs(pixels), MAGNITUDE_STYLE),
            ("Imaginary part", pixels.imag, SIGNED_STYLE),
        ]
    figure, grid = new_figure(
        2,
        len(maps) + 2,
        height=3.7,
        width=7.4 + 1.6 * len(maps),
        height_ratios=[2.4, 1],
        width_ratios=[0.65] * len(maps) + [1, 1],
    )
    for (head, below), (title, values, style) in zip(grid.T, maps, strict=False):
        drawn = draw_image(head, values, view.image.reach, **style)
        head.set_title(title)
        below.set_axis_off()
        bar = below.inset_axes((0.1, 0.85, 0.8, 0.12))
        figure.colorbar(drawn, cax=bar, orientation="horizontal", label=OF_PEAK)
    panels = list(grid.T[-2:].flat)
    loudness, angles = _draw_panels(panels, view, list(views.values()), saved)
    for axes, label in zip(panels, PANEL_LABELS, strict=True):
        axes.set_ylabel(label)
    panels[1].set_xlabel(TIME)
    for drawn, axes, label in ((loudness, panels[0], POWER), (angles, panels[2], PHASE)):
        figure.colorbar(drawn, cax=axes.inset_axes((1.04, 0, 0.04, 1)), label=label)
    return figure


def _draw_panels(
    panels: Sequence[Axes],
    view: TrialView,
    peers: Sequence[TrialView],
    saved: Mapping[str, FloatArray],
) -> tuple[Any, Any]:
    """Power in each trial and on average, phase and ITC. Returns the two images."""
    powers, mean, phases, locking = panels
    low, high = signed_limits([peer.power for peer in peers])
    loudness = _draw_trials(powers, view.power, saved, cmap=SIGNED, vmin=low, vmax=high)
    angles = _draw_trials(phases, np.degrees(view.phase), saved, **PHASE_STYLE)
    mean.plot(saved["times"], view.courses["power"], color=INK)
    mean.set_ylim(*signed_limits([1.1 * peer.courses["power"] for peer in peers]))
    locking.plot(saved["times"], view.courses["itc"], color=INK)
    # Rayleigh's test.
    locking.axhline(np.sqrt(-np.log(LEVEL) / len(view.power)), color=GREY, linestyle="--")
    locking.set(ylim=(0, 1), xlabel=TIME)
    for image, course in ((powers, mean), (phases, locking)):
        image.tick_params(labelbottom=False)
        course.set_xlim(image.get_xlim())
    return loudness, angles


def _draw_heads(axes: Axes, view: TrialView) -> tuple[Any, Any]:
    axes.set_axis_off()
    axes.set_title(view.title)
    left, right = (axes.inset_axes((edge, 0, 0.5, 1)) for edge in (0, 0.5))
    pixels, reach = view.image.pixels, view.image.reach
    return (
        draw_image(left, np.abs(pixels), reach, **MAGNITUDE_STYLE),
        draw_image(right, pixels.imag, reach, **SIGNED_STYLE),
    )


def _draw_trials(
    axes: Axes, values: FloatArray, saved: Mapping[str, FloatArray], **style: Any
) -> Any:
    times, trials = saved["times"], np.arange(len(values)) + 1
    half = np.ptp(times) / max(len(times) - 1, 1) / 2 or 0.01
    extent = (times[0] - half, times[-1] + half, 0.5, len(values) + 0.5)
    image = axes.imshow(
        values, origin="lower", aspect="auto", extent=extent, interpolation="nearest", **style
    )
    axes.plot(saved["response_times"], trials, color="white", linewidth=2.6, scalex=False)
    axes.plot(saved["response_times"], trials, color=INK, scalex=False)
    return image
