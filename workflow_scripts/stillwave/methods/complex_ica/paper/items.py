"""The figures of Anemüller, Sejnowski and Makeig (2003), which has no tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.arrays import ComplexArray
from stillwave.drawing.numbered import Numbered
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.complex_ica.pages.map_figures import magnitudes
from stillwave.methods.complex_ica.pages.saved import SavedComponents, matches_of
from stillwave.methods.complex_ica.pages.saved_trials import SavedTrials
from stillwave.methods.complex_ica.pages.trial_figures import erp_row
from stillwave.methods.complex_ica.paper.figures import magnitude_density, plane_density
from stillwave.recording.clean_eeg import load_clean_eeg
from stillwave.results.significance import LEVEL
from stillwave.signals.intervals import spread
from stillwave.signals.stft import band_stft, taper

THETA_HERTZ, HIGHER_BANDS, MAX_FRAMES = 5.12, 5, 50_000
# The item, the kind of ICA, and what is drawn of the map.
ERP_FIGURES = {
    "time_domain": ("Figure 4", "Time-domain infomax", "its map"),
    "real_map": ("Figure 5", "Complex ICA with real maps", "its map"),
    "complex": ("Figure 6", "Fully complex ICA", "its map's magnitude and imaginary part"),
}
NOBODY = "Complex ICA gave a result for nobody."
NO_TRIALS = (
    "Nobody has a condition with enough trials. Name their event in the sheet's column `events`, "
    "or give an epoched file."
)


@dataclass(frozen=True)
class Example:
    """The complex component that the figures follow. `row` is its row of `components.tsv`."""

    subject: str
    folder: Path
    saved: SavedComponents
    trials: SavedTrials | None
    row: pd.Series

    @property
    def name(self) -> str:
        why = "most locked to the events" if self.trials else "strongest"
        return (
            f"complex component {self.row['component']} of subject {self.subject} at "
            f"{self.row['frequency']:.3g} Hz, the band's {why}"
        )


def numbered_items(results: MethodResults, view: View) -> Iterator[Numbered]:
    example = _example(results) if results.folders else None
    yield Numbered("Figure 1", None, "A diagram of the method's stages, which shows no data.")
    yield from _densities(example, results.settings.window_seconds)
    yield from _erp_figures(example)
    yield _across_bands(example)


def _example(results: MethodResults) -> Example:
    """From the subject and condition with the most trials, in the band nearest to the paper's."""
    subject, trials = next(iter(results.folders)), None
    if len(listed := results.stacked("trials.tsv")):
        subject, condition = listed.groupby(["subject", "condition"]).size().idxmax()
        every = map(SavedTrials.load, sorted(results.folders[subject].glob("erp_images_*.npz")))
        trials = next(own for own in every if own.images["condition"] == condition)
    folder = results.folders[subject]
    saved = SavedComponents.load(folder)
    # At 0 Hz nothing is complex, so that band is the last choice.
    frequency = min(saved.table["frequency"], key=lambda f: (f == 0, abs(f - THETA_HERTZ)))
    rows = saved.find(trials.components(frequency)) if trials else saved.table
    rows = rows[(rows["variant"] == "complex") & (rows["frequency"] == frequency)]
    return Example(subject, folder, saved, trials, rows.iloc[0])


def _activation(example: Example, window_seconds: float) -> ComplexArray:
    """Over all of the subject's clean data, centred and at unit power."""
    eeg = load_clean_eeg(example.folder.parent / "clean")
    with np.load(example.folder / "maps.npz") as saved:
        weights = saved["unmixing"][example.row.name]
    length = round(window_seconds * eeg.rate)
    starts, _ = eeg.windows(length, 1)
    starts, band = starts[spread(len(starts), MAX_FRAMES)], np.array([example.row["frequency"]])
    values = weights @ band_stft(eeg.data, starts, taper("hann", length), band, eeg.rate)[..., 0]
    return np.asarray((values - values.mean()) / values.std())


def _densities(example: Example | None, window_seconds: float) -> Iterator[Numbered]:
    activation, measured = None, "No component was there to compare it with."
    if example:
        activation = _activation(example, window_seconds)
        measured = f"Beyond the paper, it is compared with {example.name}, over all clean data."
    yield Numbered(
        "Figure 2",
        plane_density(activation),
        "The density that the model assumes of a source, over the complex plane and at unit "
        f"power. It is the same at every phase, and more peaked than a Gaussian. {measured}",
    )
    yield Numbered(
        "Figure 3",
        magnitude_density(activation),
        "The model's density of magnitudes (solid) has more small and more very large values than "
        "that of a Gaussian of the same power (Rayleigh, dashed). The logarithmic axis on the "
        f"right shows the tails. {measured}",
    )


def _erp_figures(example: Example | None) -> Iterator[Numbered]:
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
        which = "" if variant == "complex" else "the component whose map is likest that of "
        yield Numbered(
            item,
            erp_row(variant, views, trials.images),
            f"{kind}: {which}{example.name}, in the {len(views[variant].power)} trials of "
            f"{trials.images['condition']}. From the left: {maps}; power against the component's "
            "mean, by trial and on average; and demodulated phase, above inter-trial coherence "
            f"(ITC; dashed, p = {LEVEL} for one test). {trials.order}",
        )


def _across_bands(example: Example | None) -> Numbered:
    if example is None:
        return Numbered("Figure 7", None, NOBODY)
    matched = example.saved.find(matches_of(example.folder, example.row))
    higher = matched[matched["frequency"] > example.row["frequency"]]
    if higher.empty:
        reason = f"No band above {example.row['frequency']:.3g} Hz was decomposed."
        return Numbered("Figure 7", None, reason)
    title = "{frequency:.3g} Hz\nlikeness {likeness:.2f}"
    return Numbered(
        "Figure 7",
        magnitudes(example.saved.titled(higher.head(HIGHER_BANDS), title), inches=1.4),
        "In each of the next higher bands, the magnitude of the complex map that is likest that "
        f"of {example.name}. Likeness is |cos| under the average reference, from 0 to 1: where it "
        "is low, the band has no such component.",
    )
