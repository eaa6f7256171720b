"""One participant's Fourier-ICA: the components, the selected one, and its features."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from stillwave.errors import NotApplicable
from stillwave.methods.alpha_features import (
    report_missed_peaks,
    warn_of_short_conditions,
    write_spectrum,
)
from stillwave.methods.fourier_ica.analysis.blend import blended_areas, weighted_area
from stillwave.methods.fourier_ica.analysis.decomposition import SubjectFit, decompose
from stillwave.methods.fourier_ica.analysis.evolution import write_evolution
from stillwave.methods.fourier_ica.declaration import FourierIcaSettings
from stillwave.methods.fourier_ica.features import features
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.subject import Subject
from stillwave.results.features import CHANNEL_COLUMNS, WindowValues, write_features
from stillwave.results.matching import decided_components
from stillwave.results.step import Step
from stillwave.results.tables import Column, write_table
from stillwave.signals.head import posterior
from stillwave.signals.stft import band_stft, power, taper
from stillwave.study.component_maps import fit_name

COMPONENT = {"component": Column("The component's rank by score, from 1", int)}
MAP_COLUMNS = COMPONENT | {
    "channel": CHANNEL_COLUMNS["channel"],
    "real": Column(
        "Real part of the mixing matrix, for a source of unit variance", float, "µV/√Hz"
    ),
    "imag": Column("Imaginary part of the mixing matrix", float, "µV/√Hz"),
}
COMPONENT_COLUMNS = COMPONENT | {
    "score": Column("Mean of log(1 + |y|²) of the source y. Lower means sparser", float),
    "stability": Column(
        "Mean cosine similarity to its best match in the other random initialisations", float
    ),
    "selected": Column("Whether this is the participant's alpha component", bool),
    "likeness": Column("Template match of its topography and spectrum, from 0 to 1", float),
    "fit": Column("This decomposition's ID, which a manual selection in review.tsv must give"),
}
MIN_STABILITY = 0.8


def analyse(subject: Subject, settings: FourierIcaSettings, step: Step) -> None:
    eeg = subject.eeg.long_enough(settings.window_seconds, step.warn)
    fit = decompose(eeg, settings, settings.window_seconds, step.seed)
    ended = "converged in" if fit.components.converged else "had not converged after"
    step.note(
        f"The decomposition into {len(fit.template_match)} components {ended} "
        f"{fit.components.iterations} iterations."
    )
    chosen = None
    try:
        chosen = _choose(fit, eeg.channels, settings.min_likeness, step)
    finally:
        # Even if none is selected, the page shows the components for the user to choose from.
        _write_components(step.folder, eeg, fit, chosen)
    blend = blended_areas(eeg, fit, settings, step.seed)
    if chosen is None:
        no_match = (
            f"No component matches the template. The best one, component {fit.best + 1}, has a "
            f"match of {fit.template_match[fit.best]:.2f}, below fourier_ica.min_likeness "
            f"({settings.min_likeness:g}). You can select one manually on the participant's page."
        )
        if not blend:
            raise NotApplicable(no_match)
        step.warn(
            f"{no_match} A decomposition with fewer components did have a match, so alpha_blend "
            "was computed, but no other feature."
        )
    elif (stability := fit.components.stability[chosen]) < MIN_STABILITY:
        step.warn(
            "The alpha component varies between random initialisations of the ICA (stability "
            f"{stability:.2f}, below {MIN_STABILITY}). Check its topography on the participant's "
            "page."
        )

    length = round(settings.window_seconds * eeg.rate)
    starts, _ = eeg.windows(length, length // 2)
    behind = eeg.data[posterior(eeg.positions)]
    sensors = power(band_stft(behind, starts, taper("hann", length), fit.frequencies, eeg.rate))
    values = {"blend": np.column_stack(blend or [weighted_area(fit, settings)])}
    if chosen is not None:
        values |= {"component": fit.densities[chosen], "sensors": sensors.mean(axis=0)}
    windows = WindowValues(fit.conditions, fit.times, values, {"frequencies": fit.frequencies})
    places = eeg.places(fit.times, length / eeg.rate)
    warn_of_short_conditions(windows, settings, step.warn)
    write_features(step.folder, windows, places, partial(features, settings=settings))
    if chosen is not None:
        report_missed_peaks(windows, "component", places, settings, step)
        write_spectrum(step.folder, windows, "component", settings)
        write_evolution(replace(subject, eeg=eeg), fit, chosen, settings, step)


def _choose(fit: SubjectFit, channels: list[str], min_likeness: float, step: Step) -> int | None:
    if picked := decided_components(step.decided("alpha"), fit.components.mixing, channels, step):
        return next(iter(picked))
    if fit.template_match[fit.best] < min_likeness:
        return None
    step.note(f"Component {fit.best + 1} was selected automatically as the best template match.")
    return fit.best


def _write_components(folder: Path, eeg: CleanEEG, fit: SubjectFit, chosen: int | None) -> None:
    components = fit.components
    numbers = np.arange(len(components.score))
    summary = {
        "component": numbers + 1,
        "score": components.score,
        "stability": components.stability,
        "selected": numbers == chosen,
        "likeness": fit.template_match,
        "fit": fit_name(components.mixing),
    }
    write_table(folder / "components.tsv", summary, COMPONENT_COLUMNS)
    maps = {
        "component": np.repeat(numbers + 1, len(eeg.channels)),
        "channel": eeg.channels * len(numbers),
        "real": components.mixing.T.real.ravel(),
        "imag": components.mixing.T.imag.ravel(),
    }
    write_table(folder / "maps.tsv", maps, MAP_COLUMNS)
    np.savez(
        folder / "planes.npz",
        densities=fit.densities,
        conditions=fit.conditions,
        frequencies=fit.frequencies,
        mixing=components.mixing,
        positions=eeg.positions,
    )
