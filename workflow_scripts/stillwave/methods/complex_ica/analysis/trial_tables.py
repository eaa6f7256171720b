"""Write what the components do in trials: power, inter-trial coherence and ERP images."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from stillwave.arrays import ComplexArray, FloatArray
from stillwave.methods.complex_ica.analysis.component_tables import COMPONENT
from stillwave.methods.complex_ica.analysis.decomposition import BandFit, activations
from stillwave.methods.complex_ica.analysis.frames import Frames
from stillwave.methods.complex_ica.analysis.trials import Trials
from stillwave.methods.complex_ica.event_related import (
    demodulate,
    erp_images,
    inter_trial_coherence,
    most_locked,
    over_trials,
)
from stillwave.methods.complex_ica.maps import pattern_likeness
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.features import FEATURE_COLUMNS, TIME_COLUMNS, clock_columns
from stillwave.results.step import Step
from stillwave.results.tables import Column, write_table
from stillwave.signals.stft import decibels, power

CONDITION = {"condition": FEATURE_COLUMNS["condition"]}
TIME_COURSE_COLUMNS = (CONDITION | COMPONENT | TIME_COLUMNS) | {
    "power": Column("Event-related power, relative to the component's mean power", float, "dB"),
    "itc": Column("Inter-trial coherence, from 0 to 1", float),
}
TRIAL_COLUMNS = CONDITION | {
    "trial": Column("The trial's row in the ERP images, from 1", int),
    "onset": Column("Time of the event in the participant's clean data", float, "s"),
    "response_time": Column("Time from the event to the response", float, "s"),
}


def write_trials(
    eeg: CleanEEG, frames: Frames, bands: Sequence[BandFit], smoothing: int, step: Step
) -> None:
    time_courses = []
    listed = []
    for number, trials in enumerate(frames.trials, 1):
        width = min(smoothing, len(trials.onsets) // 2)
        if width < smoothing:
            step.note(f'ERP images of "{trials.condition}" are smoothed over only {width} trials.')
        times = ((trials.lags + frames.length / 2) / eeg.rate).round(5)
        images = []
        for band in bands:
            locked = _locked_activations(eeg, frames, trials, band)
            time_courses += [
                _time_courses(demodulated, times).assign(
                    condition=trials.condition, variant=variant, frequency=band.frequency
                )
                for variant, demodulated in locked.items()
            ]
            images += [
                (variant, band.frequency, index + 1, *erp_images(locked[variant][index], width))
                for variant, index in _pictured(band, locked["complex"]).items()
            ]
        variants, frequencies, components, powers, phases = zip(*images, strict=True)
        np.savez(
            step.folder / f"erp_images_{number}.npz",
            condition=trials.condition,
            times=times,
            smoothing=width,
            response_times=_smoothed(trials.response_seconds, width),
            variant=variants,
            frequency=frequencies,
            component=components,
            power=decibels(np.array(powers, np.float32)),
            phase=np.array(phases, np.float32),
        )
        rows = zip(trials.onsets / eeg.rate, trials.response_seconds, strict=True)
        listed += [
            {"condition": trials.condition, "trial": row, "onset": onset, "response_time": seconds}
            for row, (onset, seconds) in enumerate(rows, 1)
        ]
    if listed:
        table = pd.DataFrame(listed)
        table["file"], table["file_onset"] = eeg.on_the_clock(table["onset"].to_numpy())
        write_table(step.folder / "trials.tsv", table, TRIAL_COLUMNS | clock_columns("onset"))
        write_table(step.folder / "event_related.tsv", pd.concat(time_courses), TIME_COURSE_COLUMNS)


def _locked_activations(
    eeg: CleanEEG, frames: Frames, trials: Trials, band: BandFit
) -> dict[str, ComplexArray]:
    """Each variant's demodulated activations, as (components, trials, times)."""
    spectra = frames.spectra(eeg, band.frequency, trials.starts.ravel())
    spectra -= band.centre
    return {
        variant: demodulate(
            activations(fit, spectra).reshape(-1, *trials.starts.shape),
            band.frequency,
            trials.lags / eeg.rate,
        )
        for variant, fit in band.fits.items()
    }


def _time_courses(locked: ComplexArray, times: FloatArray) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "component": np.repeat(np.arange(len(locked)) + 1, len(times)),
            "time": np.tile(times, len(locked)),
            "power": decibels(power(locked).mean(axis=1)).ravel(),
            "itc": inter_trial_coherence(locked).ravel(),
        }
    )


def _pictured(band: BandFit, locked: ComplexArray) -> dict[str, int]:
    """The complex component that is most locked to the events, and its best match by variant."""
    chosen = band.fits["complex"].mixing[:, [most_locked(locked)]]
    return {
        name: int(pattern_likeness(chosen, fit.mixing).argmax()) for name, fit in band.fits.items()
    }


def _smoothed(response_seconds: FloatArray, width: int) -> FloatArray:
    smooth = response_seconds.copy()
    known = np.isfinite(response_seconds)
    smooth[known] = over_trials(response_seconds[known, None], width)[:, 0]
    return smooth
