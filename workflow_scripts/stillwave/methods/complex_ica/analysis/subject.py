"""One participant's complex ICA: the components of every band, their delays, and their trials."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from stillwave.methods.complex_ica.analysis.component_tables import FIT, write_components
from stillwave.methods.complex_ica.analysis.decomposition import BandFit, decompose
from stillwave.methods.complex_ica.analysis.frames import (
    component_count,
    held_frequencies,
    lay_frames,
)
from stillwave.methods.complex_ica.analysis.trial_tables import CONDITION, write_trials
from stillwave.methods.complex_ica.declaration import ComplexIcaSettings
from stillwave.methods.complex_ica.features import delay_shares, features, in_rhythm
from stillwave.methods.complex_ica.maps import sums_to_zero
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues, write_features
from stillwave.results.step import Step
from stillwave.results.tables import Column, write_table

DELAY_COLUMNS = CONDITION | {
    "frequency": FIT["frequency"],
    "delay_share": Column("The complex components' power-weighted mean delay fraction", float),
    "surrogate_share": Column("The same for surrogate data in which no source travels", float),
}


def analyse(subject: Subject, settings: ComplexIcaSettings, step: Step) -> None:
    eeg = subject.eeg
    frames = lay_frames(subject, settings, step)
    count = component_count(eeg, frames, settings.components, step)
    frequencies = held_frequencies(eeg, settings, step).round(6)
    if not in_rhythm(frequencies, "alpha").any():
        step.warn(
            "No band is centred in the alpha range (8–13 Hz), so the alpha features are n/a. "
            "Change complex_ica.band or complex_ica.window_seconds."
        )
    bands = list(decompose(eeg, frames, frequencies, count, settings, step.seed))
    step.note(f"{frames.fitted.sum()} frames were fitted, and {frames.held_out.sum()} held out.")
    _report_fits(bands, count, settings, step)
    write_components(step.folder, eeg, bands)
    write_trials(eeg, frames, bands, settings.trials.smoothing, step)

    values = {kind: np.stack([b.powers[kind] for b in bands], axis=1) for kind in bands[0].powers}
    times = frames.starts / eeg.rate
    windows = WindowValues(frames.conditions, times, values, {"frequencies": frequencies})
    places = eeg.places(times, frames.length / eeg.rate)
    write_features(step.folder, windows, places, partial(features, settings=settings))
    _write_delays(step.folder, windows)


def _report_fits(
    bands: Sequence[BandFit], count: int, settings: ComplexIcaSettings, step: Step
) -> None:
    fits = {
        name if name == "time_domain" else f"{name} at {band.frequency:.3g} Hz": fit
        for band in bands
        for name, fit in (band.fits | {"the surrogate": band.surrogate}).items()
    }
    if unfinished := [name for name, fit in fits.items() if not fit.converged]:
        step.warn(
            f"{len(unfinished)} of {len(fits)} fits did not converge, including "
            f"{', '.join(unfinished[:3])}. Increase complex_ica.max_steps or "
            "complex_ica.tolerance."
        )
    else:
        step.note(f"Every fit converged, in at most {max(f.steps for f in fits.values())} steps.")
    if (fewest := min(len(fit.unmixing) for fit in fits.values())) < count:
        step.note(f"Some bands have a lower rank, and as few as {fewest} components.")
    if settings.rotation == "zero_sum" and any(sums_to_zero(f.mixing).any() for f in fits.values()):
        step.note(
            "Some maps sum to zero, as under an average reference, so they have no zero_sum "
            "rotation. They were rotated to minimise their imaginary part instead."
        )


def _write_delays(folder: Path, windows: WindowValues) -> None:
    rows = [
        dict(zip(DELAY_COLUMNS, (condition, *band), strict=True))
        for condition, frames in windows.by_condition().items()
        for band in zip(
            windows.shared["frequencies"],
            delay_shares(windows.values["delay"][frames]),
            delay_shares(windows.values["surrogate"][frames]),
            strict=True,
        )
    ]
    write_table(folder / "delays.tsv", rows, DELAY_COLUMNS)
