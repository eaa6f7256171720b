"""What the report shows of Fourier-ICA."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.drawing.group_spectra import group_spectra
from stillwave.drawing.heads import magnitude_maps
from stillwave.drawing.parts import Choice, Part, Picture, Table
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.fourier_ica.pages.figures import component_rows, evolution
from stillwave.results.significance import LEVEL
from stillwave.results.tables import read_table
from stillwave.study.component_maps import map_text
from stillwave.study.review import Decision

SHOWN = 5
INTRODUCTION = (
    "Fourier-ICA separates rhythms that overlap at the electrodes. Each component is compared with "
    "a template of the posterior alpha rhythm, with all conditions pooled. Posterior alpha power "
    "(Fourier-ICA), or alpha_blend, is Stillwave's own measure: it combines the best-matching "
    "components of several decompositions. The published measure, alpha_area, is the alpha power "
    "of one component. That component is selected automatically, or manually in review.tsv; a "
    "manual selection is not blind to condition. To see what the separation adds, compare either "
    "measure with sensor_alpha_area in the table of all tests."
)
COMPONENT_PSD = (
    "Power spectral density (PSD) of the selected Fourier-ICA component, projected to the "
    "posterior electrodes."
)


def subject_parts(folder: Path, view: View) -> Iterator[Part]:
    if not (folder / "components.tsv").exists():
        return
    components = read_table(folder / "components.tsv")
    best = components.sort_values(["selected", "likeness"], ascending=False).index[:SHOWN]
    with np.load(folder / "planes.npz") as planes:
        yield Picture(
            component_rows(planes, components, sorted(best), view),
            "The components that best match the template, one in each row. Left: the magnitude of "
            "the topography, relative to its maximum. Middle: the spectrogram, with the conditions "
            "end to end under bars of their colours. Right: the PSD in each condition. Power is "
            "projected to the posterior electrodes.",
        )
        maps = [(str(i + 1), m, planes["positions"]) for i, m in enumerate(planes["mixing"].T)]
    yield Picture(
        magnitude_maps(maps),
        "Topographies of all components, as magnitudes. Component 1 is the sparsest.",
    )
    weights = read_table(folder / "maps.tsv")
    yield Table(
        "All components, with buttons to select another one",
        ["Component", "Score (lower is sparser)", "Stability", "Template match", ""],
        [
            [
                f"{c.component}, selected" if c.selected else str(c.component),
                *(f"{value:.2f}" for value in (c.score, c.stability, c.likeness)),
                _pick(c.component, c.fit, weights),
            ]
            for c in components.itertuples()
        ],
        folded=True,
    )
    if (folder / "evolution.tsv").exists():
        for condition, presses in read_table(folder / "evolution.tsv").groupby("condition"):
            yield Picture(
                evolution(presses, None, view.colours[condition]),
                f"Mean alpha amplitude of the selected component around the events in {condition}.",
            )


def _pick(component: int, fit: str, weights: pd.DataFrame) -> Choice:
    rows = weights[weights["component"] == component]
    text = map_text(list(rows["channel"]), list(rows["real"] + 1j * rows["imag"]))
    return Choice(
        "Pick", Decision(kind="alpha", decision="pick", name=str(component), fit=fit, map=text)
    )


def with_a_pick(results: MethodResults) -> MethodResults:
    """Without the participants who have `alpha_blend` but no selected component."""
    folders = {s: f for s, f in results.folders.items() if (f / "spectrum.tsv").exists()}
    return replace(results, folders=folders)


def study_parts(results: MethodResults, view: View) -> Iterator[Part]:
    results = with_a_pick(results)
    if not results.folders:
        return
    picks = results.stacked("components.tsv").query("selected")[["subject", "component"]]
    weights = picks.merge(results.stacked("maps.tsv"))
    yield Picture(
        magnitude_maps([(subject, *picked_map(f)) for subject, f in results.folders.items()]),
        "Topography of each participant's selected Fourier-ICA component, as a magnitude relative "
        "to its maximum. A posterior alpha component is strongest at the back of the head.",
        weights.assign(magnitude=np.hypot(weights["real"], weights["imag"])),
        name="selected component topographies",
    )
    spectra = results.stacked("spectrum.tsv")
    yield group_spectra(spectra, results.groups, view, what=COMPONENT_PSD, name="component PSD")
    presses = results.stacked("evolution.tsv")
    for condition, time_course in results.time_courses.groupby("contrast"):
        condition_presses = presses[presses["condition"] == condition]
        yield Picture(
            evolution(condition_presses, time_course, view.colours[condition]),
            evolution_caption(condition),
            pd.concat([condition_presses.assign(panel="left"), time_course.assign(panel="right")]),
            name=f"alpha around events in {condition}",
        )


def evolution_caption(condition: str) -> str:
    return (
        f"Alpha amplitude of the selected component around the events in {condition}. Left: the "
        "mean of all participants' events pooled, as in the thesis. Right: the mean across "
        "participants, with its 95% CI. Any significant cluster (permutation test, "
        f"p < {LEVEL}) is marked by a black bar."
    )


def picked_map(folder: Path) -> tuple[FloatArray, FloatArray]:
    picked = read_table(folder / "components.tsv")["selected"].to_numpy(bool).argmax()
    with np.load(folder / "planes.npz") as planes:
        return planes["mixing"][:, picked], planes["positions"]
