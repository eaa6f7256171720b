"""What the report and the methods section say of the sensor spectra."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.curves import spectra_by_condition
from stillwave.drawing.group_maps import CLUSTER_CAPTION, difference_maps
from stillwave.drawing.heads import draw_map
from stillwave.drawing.numbers import axis_label
from stillwave.drawing.parts import Part, Picture
from stillwave.drawing.prose import hertz, listing
from stillwave.drawing.style import UNSIGNED, new_figure
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.alpha_text import HEINILA, alpha_sentences
from stillwave.methods.spectra.declaration import CLASSIC_BANDS, SpectraSettings
from stillwave.results.tables import read_table
from stillwave.study.contrasts import contrast_name

BAND_TITLES = {
    f"{name}_power": f"{name.capitalize()}, {low:g}–{high:g} Hz"
    for name, (low, high) in CLASSIC_BANDS.items()
}
REFERENCES = (HEINILA,)
INTRODUCTION = (
    "Welch spectra at the electrodes. Band power also moves when the 1/f background changes. "
    "So does alpha_above_aperiodic, the other way: look at both, and at aperiodic_exponent."
)


def subject_parts(folder: Path, view: View) -> Iterator[Part]:
    if not (folder / "spectrum.tsv").exists():
        return
    yield Picture(
        spectra_by_condition(read_table(folder / "spectrum.tsv"), view),
        "The spectrum over the posterior electrodes. Alpha is the peak near 10 Hz.",
    )
    yield Picture(
        band_maps(read_table(folder / "channel_features.tsv"), view),
        "Power in the classic bands. The maps of one band share a scale.",
    )


def study_parts(results: MethodResults, view: View) -> Iterator[Part]:
    yield Picture(
        spectra_by_condition(results.stacked("spectrum.tsv"), view),
        "Posterior spectra. Bold lines are means over subjects, and faint lines single subjects.",
    )
    for first, second in view.contrasts:
        maps = results.maps[results.maps["contrast"] == contrast_name((first, second))]
        if maps.empty:
            continue
        yield Picture(
            difference_maps(maps, BAND_TITLES),
            f"Band power, {first} minus {second}: red is more in {first}. {CLUSTER_CAPTION}",
        )
        yield Picture(
            difference_maps(maps, {"normalised_alpha": "Normalised 8–12 Hz"}),
            f"Van Engen's measure, {first} minus {second}: alpha power at each electrode as a "
            "multiple of the subject's own mean.",
        )


def band_maps(maps: pd.DataFrame, view: View) -> Figure:
    conditions = [name for name in view.conditions if name in set(maps["condition"])]
    bands = [band for band in BAND_TITLES if band in set(maps.dropna()["feature"])]
    figure, grid = new_figure(len(conditions), len(bands), height=1.3 * len(conditions) + 0.9)
    for column, band in zip(grid.T, bands, strict=True):
        of_band = maps[maps["feature"] == band]
        limits = (np.min(of_band["value"]), np.max(of_band["value"]))
        for axes, condition in zip(column, conditions, strict=True):
            own = of_band[of_band["condition"] == condition]
            positions = own[["x", "y", "z"]].to_numpy()
            image = draw_map(
                axes, own["value"].to_numpy(), positions, limits=limits, colours=UNSIGNED
            )
        column[0].set_title(BAND_TITLES[band])
        label = axis_label("power", of_band["unit"].iloc[0])
        figure.colorbar(image, ax=column, location="bottom", label=label, shrink=0.7, aspect=12)
    for axes, condition in zip(grid[:, 0], conditions, strict=True):
        axes.text(
            -0.08, 0.5, condition, rotation=90, ha="right", va="center", transform=axes.transAxes
        )
    return figure


def paragraphs(settings: SpectraSettings, results: MethodResults) -> Iterator[str]:
    bands = listing(f"{name} ({hertz(band)})" for name, band in CLASSIC_BANDS.items())
    yield (
        f"Following Heinilä (2017), Welch spectra ({settings.window_seconds:g} s Hann windows, "
        "half overlap) were averaged over the parietal and occipital electrodes. "
        f"{alpha_sentences(settings)} The aperiodic exponent and offset came from a line fitted "
        f"in log-log coordinates over {hertz(settings.aperiodic_band)}, without the alpha band "
        "and other peaks, within the band that filters had left, and with notches bridged. "
        f"Power was also measured in the {bands} bands, where the data held most of them."
    )
