"""The 18 figures of Heinilä (2017). The thesis has no numbered tables."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stillwave.arrays import FloatArray
from stillwave.drawing.group_spectra import group_spectra
from stillwave.drawing.heads import magnitude_maps
from stillwave.drawing.numbered import Numbered, PublishedResult
from stillwave.drawing.view import Example, MethodResults, View
from stillwave.methods.fourier_ica.pages.figures import evolution
from stillwave.methods.fourier_ica.pages.report import (
    COMPONENT_PSD,
    evolution_caption,
    picked_map,
    with_a_pick,
)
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
from stillwave.methods.fourier_ica.paper.published import (
    around_presses,
    artifact_components,
    paired_tests,
    participants_with_a_component,
)
from stillwave.recording.session import session_names
from stillwave.results.tables import read_table
from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.signals.stft import decibels

TOP = 5
NO_RESULTS = "Fourier-ICA has no results for any participant."
NO_COMPONENT = "No participant has a posterior alpha component."


def numbered_items(results: MethodResults, view: View) -> Iterator[Numbered]:
    drawn = list(_illustrations())
    if results.folders:
        example = results.example()
        drawn += [*_cleaning(example), *_example_components(example, view)]
        drawn += _selected_components(with_a_pick(results), view)
    items = {numbered.item: numbered for numbered in drawn}
    for number in range(1, 19):
        missing = _figure(number, None, NO_RESULTS)
        yield items.get(missing.item, missing)


def _figure(
    number: int, figure: Figure | None, note: str, results: Iterable[PublishedResult] = ()
) -> Numbered:
    return Numbered(f"Figure {number}", figure, note, results=list(results))


def _example_figure(
    number: int,
    figure: Figure | None,
    note: str,
    example: Example,
    results: Iterable[PublishedResult] = (),
) -> Numbered:
    return _figure(number, figure, f"{note} {example.remark}".strip(), results)


def _illustrations() -> Iterator[Numbered]:
    figures = {
        3: (sum_of_waves(STEADY, 1), "Three sine waves of constant amplitude, and their sum."),
        4: (
            spectrum_of_steady_waves(),
            "Power spectral density (PSD) of the sum in Figure 3. Each sine wave gives one peak.",
        ),
        5: (sum_of_waves(MODULATED, 6), "Two amplitude-modulated sine waves, and their sum."),
        6: (
            plane_of_modulated_waves(),
            "Spectrogram of the sum in Figure 5. It shows when each wave's amplitude is high.",
        ),
        7: (
            gaussianities(),
            "Distributions of the magnitudes of five signals, on a logarithmic axis. An "
            "amplitude-modulated sine wave is closer to Gaussian in the time domain than in the "
            "time-frequency domain, where most values are near zero and a few are large.",
        ),
    }
    for number, (figure, note) in figures.items():
        yield replace(_figure(number, figure, note), is_illustration=True)


def _cleaning(example: Example) -> Iterator[Numbered]:
    folder = example.folder.with_name("clean")
    session = session_names(folder)[0]
    components = read_table(folder / "components.tsv")
    components = components[components["session"] == session]
    with np.load(folder / f"ses-{session}_overview.npz") as saved:
        overview = dict(saved)
    times = overview["times"]
    channels = overview["shown"]
    before, after = overview["traces"]
    participant = f"participant {example.subject}"
    yield _example_figure(
        1,
        stacked_traces(times, before, channels, "Electrode", "µV"),
        f"EEG of {participant} after filtering and before artifact removal. Electrodes are ordered "
        "from the front of the head (top) to the back.",
        example,
    )
    alpha = filter_stretch(after[-1:], band_kernel(1 / times[1], 9, 11))[0]
    yield _example_figure(
        2,
        single_trace(times, alpha, channels[-1]),
        f"Alpha oscillations of {participant}: the cleaned EEG at the most posterior electrode of "
        "Figure 1, band-pass filtered at 9–11 Hz.",
        example,
    )
    if components.empty:
        for number in (8, 9):
            note = f"No ICA for artifact removal was fitted for {participant}."
            yield _example_figure(number, None, note, example)
        return
    titles = [
        f"{c.component} {c.label}{', removed' if c.removed else ''}"
        for c in components.itertuples()
    ]
    good = overview["good"]
    yield _example_figure(
        8,
        stacked_traces(times, overview["component_courses"], titles, "ICA component", "SD"),
        f"Time courses of the ICA components used for artifact removal in {participant}, over the "
        "same segment as Figure 1. Each has its number and its automatic label.",
        example,
        artifact_components(len(titles)),
    )
    yield _example_figure(
        9,
        signed_maps(overview["component_maps"][good], overview["positions"][good], titles),
        f"Topographies of the ICA components of {participant} in Figure 8. Each is scaled to its "
        "largest absolute weight, and its sign is arbitrary.",
        example,
    )


def _example_components(example: Example, view: View) -> Iterator[Numbered]:
    with np.load(example.folder / "planes.npz") as saved:
        planes = dict(saved)
    titles = [f"Component {index + 1}" for index in range(min(TOP, len(planes["densities"])))]
    components = (
        f"the {len(titles)} sparsest Fourier-ICA components of participant {example.subject}"
    )
    yield _example_figure(
        10,
        planes_alone(planes, len(titles), view),
        f"Spectrograms of {components}, projected to the posterior electrodes. The conditions are "
        "placed end to end, under bars of their colours. Rejected segments are omitted from the "
        "time axis.",
        example,
    )
    maps = [(t, m, planes["positions"]) for t, m in zip(titles, planes["mixing"].T, strict=False)]
    yield _example_figure(
        11,
        magnitude_maps(maps),
        f"Topographies of {components}, as magnitudes relative to each one's maximum.",
        example,
    )
    spectra = {
        title: _spectra_by_condition(density, planes)
        for title, density in zip(titles, planes["densities"], strict=False)
    }
    yield _example_figure(
        12,
        spectra_grid(spectra, view),
        f"PSD in each condition of {components}: the time averages of Figure 10.",
        example,
    )


def _spectra_by_condition(density: FloatArray, planes: Mapping[str, FloatArray]) -> pd.DataFrame:
    tables = []
    for name in np.unique(planes["conditions"]):
        mean = decibels(density[planes["conditions"] == name].mean(axis=0))
        tables.append({"condition": name, "frequency": planes["frequencies"], "density": mean})
    return pd.concat(map(pd.DataFrame, tables))


def _selected_components(results: MethodResults, view: View) -> Iterator[Numbered]:
    """Figures 13 to 18, from the participants who have a selected component."""
    subjects = list(results.folders)
    compared = {
        13: participants_with_a_component(len(subjects), results),
        17: list(paired_tests(results, view)),
    }
    if not subjects:
        for number in range(13, 19):
            yield _figure(number, None, NO_COMPONENT, compared.get(number, ()))
        return
    spectra = results.stacked("spectrum.tsv")
    middle = -(-len(subjects) // 2)
    halves = [(13, 15, "first", subjects[:middle]), (14, 16, "second", subjects[middle:])]
    for maps_number, spectra_number, which, half in halves:
        if not half:
            for number in (maps_number, spectra_number):
                yield _figure(number, None, "The previous figure shows the only participant.")
            continue
        whose = f"the selected Fourier-ICA component, for the {which} half of the participants"
        yield _figure(
            maps_number,
            magnitude_maps([(subject, *picked_map(results.folders[subject])) for subject in half]),
            f"Topography of {whose}. Each is a magnitude, relative to its maximum.",
            compared.get(maps_number, ()),
        )
        tables = {subject: spectra[spectra["subject"] == subject] for subject in half}
        yield _figure(
            spectra_number,
            spectra_grid(tables, view),
            f"PSD in each condition of {whose}. Power is projected to the posterior electrodes.",
        )
    mean = group_spectra(spectra, {}, view, what=COMPONENT_PSD, name="component PSD")
    yield _figure(17, mean.figure, mean.caption, compared[17])
    yield _around_presses(results, view)


def _around_presses(results: MethodResults, view: View) -> Numbered:
    if results.time_courses.empty:
        note = (
            "There are no usable button presses. If the recordings have some, name their event "
            "in the column `events` of the recordings sheet."
        )
        return _figure(18, None, note, around_presses(pd.DataFrame()))
    condition, time_course = next(iter(results.time_courses.groupby("contrast")))
    presses = results.stacked("evolution.tsv")
    presses = presses[presses["condition"] == condition]
    figure = evolution(presses, time_course, view.colours[condition])
    return _figure(18, figure, evolution_caption(condition), around_presses(presses))
