"""The figures of Anemüller, Sejnowski and Makeig (2003), which has no tables."""

from collections.abc import Iterator

import numpy as np

from stillwave.arrays import ComplexArray
from stillwave.drawing.numbered import Numbered
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.complex_ica.pages.map_figures import magnitudes
from stillwave.methods.complex_ica.pages.saved import matches_of
from stillwave.methods.complex_ica.pages.trial_figures import erp_row
from stillwave.methods.complex_ica.paper.example import ExampleComponent, example_component
from stillwave.methods.complex_ica.paper.figures import magnitude_density, plane_density
from stillwave.methods.complex_ica.paper.published import across_band_results, erp_results
from stillwave.recording.clean_eeg import load_clean_eeg
from stillwave.results.significance import LEVEL
from stillwave.signals.intervals import spread
from stillwave.signals.stft import band_stft, taper

HIGHER_BANDS = 5
MAX_FRAMES = 50_000
# The item, the kind of ICA, and what is drawn of the map.
ERP_FIGURES = {
    "time_domain": ("Figure 4", "Time-domain infomax ICA", "the topography"),
    "real_map": ("Figure 5", "Complex ICA constrained to real maps", "the topography"),
    "complex": ("Figure 6", "Fully complex ICA", "the map's magnitude and imaginary part"),
}
NOBODY = "No participant has a result from complex ICA."
NO_TRIALS = (
    "No participant has a condition with enough trials. Name the trials' event in the sheet's "
    "column `events`, or use an epoched file."
)


def numbered_items(results: MethodResults, view: View) -> Iterator[Numbered]:
    example = example_component(results) if results.folders else None
    yield Numbered("Figure 1", None, "It is a diagram of the method's stages, and shows no data.")
    yield from _densities(example, results.settings.window_seconds)
    yield from _erp_figures(example)
    yield _across_bands(example)


def _activation(example: ExampleComponent, window_seconds: float) -> ComplexArray:
    """Over all of the participant's clean data, centred and at unit power."""
    eeg = load_clean_eeg(example.folder.parent / "clean")
    with np.load(example.folder / "maps.npz") as saved:
        weights = saved["unmixing"][example.row.name]
    length = round(window_seconds * eeg.rate)
    starts, _ = eeg.windows(length, 1)
    starts = starts[spread(len(starts), MAX_FRAMES)]
    band = np.array([example.row["frequency"]])
    values = weights @ band_stft(eeg.data, starts, taper("hann", length), band, eeg.rate)[..., 0]
    return np.asarray((values - values.mean()) / values.std())


def _densities(example: ExampleComponent | None, window_seconds: float) -> Iterator[Numbered]:
    activation = None
    observed = "There is no observed component to compare it with."
    if example:
        activation = _activation(example, window_seconds)
        observed = example.caption(
            "The paper shows only the model. The observed distribution is that of "
            f"{example.name}, over all clean data."
        )
    yield Numbered(
        "Figure 2",
        plane_density(activation),
        "The probability density that the model assumes for a source of unit power, over the "
        "complex plane. It is the same at every phase, and more peaked than a Gaussian. Height "
        f"and colour both show the density. {observed}",
        is_illustration=example is None,
    )
    yield Numbered(
        "Figure 3",
        magnitude_density(activation),
        "The distribution of a source's magnitude under the model (solid) and under a Gaussian of "
        "the same power (a Rayleigh distribution, dashed). The model has more small and more very "
        f"large values. The logarithmic scale on the right shows the tails. {observed}",
        is_illustration=example is None,
    )


def _erp_figures(example: ExampleComponent | None) -> Iterator[Numbered]:
    if example is None or example.trials is None:
        for item, *_ in ERP_FIGURES.values():
            yield Numbered(item, None, NO_TRIALS if example else NOBODY)
        return
    trials = example.trials
    views = trials.views(example.row["frequency"], example.saved)
    for variant, (item, kind, maps) in ERP_FIGURES.items():
        if variant not in views:
            yield Numbered(item, None, f"complex_ica.variants does not include {variant}.")
            continue
        component = example.name
        if variant != "complex":
            component = f"the component whose map best matches {example.name}"
        caption = (
            f"{kind}: {component}, in the {len(views[variant].power)} trials of the condition "
            f"“{trials.images['condition']}”. Left: {maps}. Middle: ERP image of power above the "
            "mean over trials, both relative to the component's mean power. Right: ERP image of "
            "demodulated phase above the inter-trial coherence (ITC). The dashed line is the ITC "
            f"at p = {LEVEL}, uncorrected. {trials.order}"
        )
        yield Numbered(
            item,
            erp_row(variant, views, trials.images),
            example.caption(caption),
            results=erp_results(variant, example, trials),
        )


def _across_bands(example: ExampleComponent | None) -> Numbered:
    if example is None:
        return Numbered("Figure 7", None, NOBODY)
    matched = example.saved.find(matches_of(example.folder, example.row))
    higher = matched[matched["frequency"] > example.row["frequency"]].head(HIGHER_BANDS)
    if higher.empty:
        reason = f"No band above {example.row['frequency']:.3g} Hz was decomposed."
        return Numbered("Figure 7", None, reason)
    title = "{frequency:.3g} Hz\nr = {likeness:.2f}"
    caption = (
        f"The magnitude of the complex map that best matches {example.name}, in each of the next "
        "higher bands. r is the spatial correlation of the two average-referenced maps, from 0 "
        "to 1. A low r means that the band has no such component."
    )
    return Numbered(
        "Figure 7",
        magnitudes(example.saved.titled(higher, title), inches=1.4),
        example.caption(caption),
        results=across_band_results(example, higher),
    )
