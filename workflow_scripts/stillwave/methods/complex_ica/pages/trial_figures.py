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

POWER = "Power (dB)"
PHASE = "Phase (°)"
TIME = "Time from the event (s)"
PHASE_TICKS = (-180, -90, 0, 90, 180)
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
        power_image, phase_image = _draw_panels(panels, view, views, saved)
    for axes, label in zip(grid[1:, 0], PANEL_LABELS, strict=True):
        axes.set_ylabel(label)
    _add_bars(figure, (power_image, grid[1, -1]), (phase_image, grid[3, -1]))
    figure.colorbar(
        sizes, cax=grid[0, 0].inset_axes((-0.06, 0, 0.04, 1)), location="left", label="Magnitude"
    )
    figure.colorbar(imaginary, cax=grid[0, -1].inset_axes((1.04, 0, 0.04, 1)), label="Imaginary")
    return figure


def erp_row(
    variant: str, views: Mapping[str, TrialView], saved: Mapping[str, FloatArray]
) -> Figure:
    """One variant's map, power and phase side by side, on the scales of all `views`."""
    view = views[variant]
    pixels = view.image.pixels
    maps = [("Topography", pixels.real, SIGNED_STYLE)]
    if variant == "complex":
        maps = [
            ("Magnitude", np.abs(pixels), MAGNITUDE_STYLE),
            ("Imaginary part", pixels.imag, SIGNED_STYLE),
        ]
    figure, grid = new_figure(
        2,
        len(maps) + 2,
        height=3.9,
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
    power_image, phase_image = _draw_panels(panels, view, list(views.values()), saved)
    for axes, label in zip(panels, PANEL_LABELS, strict=True):
        axes.set_ylabel(label)
    panels[0].set_title("Single-trial power")
    panels[2].set_title("Single-trial phase")
    panels[1].set_xlabel(TIME)
    _add_bars(figure, (power_image, panels[0]), (phase_image, panels[2]))
    figure.suptitle(view.title, x=0.01, ha="left", fontsize=10, fontweight="bold")
    return figure


def _add_bars(figure: Figure, power: tuple[Any, Axes], phase: tuple[Any, Axes]) -> None:
    """Each pair is an ERP image, and the axes to whose right its colour bar goes."""
    for (image, axes), label, ticks in ((power, POWER, None), (phase, PHASE, PHASE_TICKS)):
        figure.colorbar(image, cax=axes.inset_axes((1.04, 0, 0.04, 1)), label=label, ticks=ticks)


def _draw_panels(
    panels: Sequence[Axes],
    view: TrialView,
    peers: Sequence[TrialView],
    saved: Mapping[str, FloatArray],
) -> tuple[Any, Any]:
    """Power in each trial and on average, phase and ITC. Returns the two images."""
    powers, mean, phases, locking = panels
    low, high = signed_limits([peer.power for peer in peers])
    power_image = _draw_trials(powers, view.power, saved, cmap=SIGNED, vmin=low, vmax=high)
    phase_image = _draw_trials(phases, np.degrees(view.phase), saved, **PHASE_STYLE)
    mean.axhline(0, color=GREY, linewidth=0.7)
    mean.plot(saved["times"], view.time_courses["power"], color=INK)
    mean.set_ylim(*signed_limits([1.1 * peer.time_courses["power"] for peer in peers]))
    locking.plot(saved["times"], view.time_courses["itc"], color=INK)
    # Rayleigh's test.
    locking.axhline(np.sqrt(-np.log(LEVEL) / len(view.power)), color=GREY, linestyle="--")
    locking.set(ylim=(0, 1), xlabel=TIME)
    for image, below in ((powers, mean), (phases, locking)):
        image.tick_params(labelbottom=False)
        below.set_xlim(image.get_xlim())
    return power_image, phase_image


def _draw_heads(axes: Axes, view: TrialView) -> tuple[Any, Any]:
    axes.set_axis_off()
    axes.set_title(view.title)
    left, right = (axes.inset_axes((edge, 0, 0.5, 1)) for edge in (0, 0.5))
    pixels = view.image.pixels
    reach = view.image.reach
    return (
        draw_image(left, np.abs(pixels), reach, **MAGNITUDE_STYLE),
        draw_image(right, pixels.imag, reach, **SIGNED_STYLE),
    )


def _draw_trials(
    axes: Axes, values: FloatArray, saved: Mapping[str, FloatArray], **style: Any
) -> Any:
    times = saved["times"]
    trials = np.arange(len(values)) + 1
    half = np.ptp(times) / max(len(times) - 1, 1) / 2 or 0.01
    extent = (times[0] - half, times[-1] + half, 0.5, len(values) + 0.5)
    image = axes.imshow(
        values, origin="lower", aspect="auto", extent=extent, interpolation="nearest", **style
    )
    axes.plot(saved["response_times"], trials, color="white", linewidth=2.6, scalex=False)
    axes.plot(saved["response_times"], trials, color=INK, scalex=False)
    return image
