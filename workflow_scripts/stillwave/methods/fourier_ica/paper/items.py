"""The 18 figures of Heinilä (2017). The thesis has no numbered tables."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stillwave.arrays import FloatArray
from stillwave.drawing.curves import spectra_by_condition
from stillwave.drawing.heads import magnitude_maps
from stillwave.drawing.numbered import Numbered
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.fourier_ica.pages.figures import evolution
from stillwave.methods.fourier_ica.pages.report import picked_map, with_a_pick
from stillwave.methods.fourier_ica.paper.figures import (
    planes_alone,
    signed_maps,
    single_trace,
    spectra_grid,
    stacked_traces,
)
from stillwave.methods.fourier_ica.paper.illustrations import (
    MODULATED,
    STEADY,
    gaussianities,
    plane_of_modulated_waves,
    spectrum_of_steady_waves,
    sum_of_waves,
)
from stillwave.results.tables import read_table
from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.signals.stft import decibels

Item = tuple[int, Figure | None, str]  # The number, the figure and its note.
TOP = 5
MADE_UP = " An illustration from made-up signals."


def numbered_items(results: MethodResults, view: View) -> Iterator[Numbered]:
    drawn = [(number, figure, note + MADE_UP) for number, figure, note in _teaching()]
    if (results := with_a_pick(results)).folders:
        subject, folder = next(iter(results.folders.items()))
        drawn += _cleaning(folder.with_name("clean"), subject)
        drawn += [*_one_subject(folder, subject, view), *_everyone(results, view)]
    items = {number: (figure, note) for number, figure, note in drawn}
    for number in range(1, 19):
        figure, note = items.get(number, (None, "No subject has a posterior alpha component."))
        yield Numbered(f"Figure {number}", figure, note)


def _teaching() -> Iterator[Item]:
    yield 3, sum_of_waves(STEADY, 1), "Three sines, and their sum in bold."
    yield 4, spectrum_of_steady_waves(), "That sum's spectrum: a peak per sine."
    yield 5, sum_of_waves(MODULATED, 6), "Two sines that wax and wane, and their sum in bold."
    yield 6, plane_of_modulated_waves(), "That sum over time and frequency."
    yield (
        7,
        gaussianities(),
        "Densities of magnitudes. A modulated sine is nearly Gaussian in time, and far from it "
        "over time and frequency.",
    )


def _cleaning(folder: Path, subject: str) -> Iterator[Item]:
    components = read_table(folder / "components.tsv")
    path = min(folder.glob("ses-*_overview.npz"))
    components = components[components["session"] == path.name[4:].removesuffix("_overview.npz")]
    with np.load(path) as saved:
        overview = dict(saved)
    times, names, (before, after) = overview["times"], overview["shown"], overview["traces"]
    yield (
        1,
        stacked_traces(times, before, names, "µV"),
        f"Subject {subject}'s filtered EEG, from front to back, before artifacts were removed.",
    )
    alpha = filter_stretch(after[-1:], band_kernel(1 / times[1], 9, 11))[0]
    yield (
        2,
        single_trace(times, alpha, names[-1]),
        f"Subject {subject}'s hindmost electrode, at 9–11 Hz.",
    )
    if components.empty:
        yield from (
            (number, None, f"No artifact ICA was fitted for subject {subject}.")
            for number in (8, 9)
        )
        return
    titles = [
        f"{c.component} {c.label}{', removed' if c.removed else ''}"
        for c in components.itertuples()
    ]
    good = overview["good"]
    yield (
        8,
        stacked_traces(times, overview["component_courses"], titles, "SD"),
        f"Time courses of subject {subject}'s artifact ICA, with each one's automatic label.",
    )
    yield (
        9,
        signed_maps(overview["component_maps"][good], overview["positions"][good], titles),
        "The same components' maps.",
    )


def _one_subject(folder: Path, subject: str, view: View) -> Iterator[Item]:
    with np.load(folder / "planes.npz") as saved:
        planes = dict(saved)
    titles = [f"Component {index + 1}" for index in range(min(TOP, len(planes["densities"])))]
    yield (
        10,
        planes_alone(planes, len(titles), view),
        f"Subject {subject}'s {len(titles)} sparsest Fourier-ICA components, over time and "
        "frequency.",
    )
    maps = [(t, m, planes["positions"]) for t, m in zip(titles, planes["mixing"].T, strict=False)]
    yield 11, magnitude_maps(maps), "The magnitudes of the same components' maps."
    spectra = {
        title: _spectra_by_condition(density, planes)
        for title, density in zip(titles, planes["densities"], strict=False)
    }
    yield 12, spectra_grid(spectra, view), "The same components' spectra."


def _spectra_by_condition(density: FloatArray, planes: Mapping[str, FloatArray]) -> pd.DataFrame:
    tables = []
    for name in np.unique(planes["conditions"]):
        level = decibels(density[planes["conditions"] == name].mean(axis=0))
        tables.append({"condition": name, "frequency": planes["frequencies"], "density": level})
    return pd.concat(map(pd.DataFrame, tables))


def _everyone(results: MethodResults, view: View) -> Iterator[Item]:
    spectra, subjects = results.stacked("spectrum.tsv"), list(results.folders)
    middle = -(-len(subjects) // 2)
    for index, half in enumerate((subjects[:middle], subjects[middle:])):
        if not half:
            yield from ((number, None, "One subject needs no second sheet.") for number in (14, 16))
            continue
        which = f"{('first', 'second')[index]} half of the subjects."
        maps = [(subject, *picked_map(results.folders[subject])) for subject in half]
        yield 13 + index, magnitude_maps(maps), f"The picked components' maps, {which}"
        tables = {subject: spectra[spectra["subject"] == subject] for subject in half}
        yield 15 + index, spectra_grid(tables, view), f"The picked components' spectra, {which}"
    yield (
        17,
        spectra_by_condition(spectra, view),
        "The picked components' spectra: means over subjects in bold, single subjects faint.",
    )
    if results.time_courses.empty:
        yield 18, None, "No button presses: name their event in the sheet's column `events`."
        return
    condition, course = next(iter(results.time_courses.groupby("contrast")))
    presses = results.stacked("evolution.tsv")
    figure = evolution(presses[presses["condition"] == condition], course, view.colours[condition])
    yield (
        18,
        figure,
        f"Alpha amplitude around the presses in {condition}: all pooled, as published, and the "
        "mean over subjects with its 95% interval.",
    )
