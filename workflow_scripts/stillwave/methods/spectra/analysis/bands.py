"""The bands of one participant, as weights that turn a spectrum into powers."""

from dataclasses import replace

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.alpha_features import alpha_features
from stillwave.methods.held_frequencies import OF_A_CLASSIC_BAND, Band, Held, bins_of
from stillwave.methods.spectra.declaration import FromPeak, SpectraSettings
from stillwave.results.features import WindowValues
from stillwave.results.step import Messages
from stillwave.signals.stop_bands import bridged

MAX_LOST_HERTZ = 0.5  # At the lower edge of `total_band`, which has much of the power.


def band_weights(
    windows: WindowValues, held: Held, settings: SpectraSettings, messages: Messages
) -> FloatArray:
    """(frequencies, bands), with `total_band` last. A band that cannot be measured is NaN."""
    peak = np.nan
    if any(isinstance(band, FromPeak) for band in settings.bands.values()):
        peak = _alpha_peak(windows, settings, messages)
    bands: list[Band | None] = []
    for name in settings.band_names:
        edges = settings.edges(name, peak)
        bands.append(
            edges if np.isfinite(edges[0]) and held.measurable(name, edges, messages) else None
        )
    reason = held.lack(settings.total_band, OF_A_CLASSIC_BAND)
    if held.band[0] > settings.total_band[0] + MAX_LOST_HERTZ:
        reason = f"{held.words}."
    if reason:
        messages.note(
            "Relative power was not computed, because the data does not cover total_band. "
            f"{reason} To compute it, narrow spectra.total_band."
        )
    bands.append(None if reason else settings.total_band)

    frequencies = windows.shared["frequencies"]
    steps = np.full(len(frequencies), 1 / settings.window_seconds)
    areas = [steps * (bins_of(frequencies, band) if band else np.nan) for band in bands]
    return bridged(np.eye(len(frequencies)), held.notched(frequencies)) @ np.transpose(areas)


def _alpha_peak(windows: WindowValues, settings: SpectraSettings, messages: Messages) -> float:
    """The peak of all conditions pooled, placed between bins to keep bands equally wide."""
    pooled = replace(windows, conditions=np.full(len(windows.times), "all"))
    whole = settings.model_copy(update={"piece_seconds": None})
    values = {f.feature: f.value for f in alpha_features(pooled, "posterior", whole)}
    peak = values["alpha_frequency"]
    if np.isnan(peak):
        messages.warn(
            "No alpha peak was detected in peak_band, so the bands that are defined with from_peak "
            "are n/a. If this participant's peak lies outside that range, widen spectra.peak_band."
        )
        return np.nan
    peak = (np.floor(peak * settings.window_seconds) + 0.5) / settings.window_seconds
    messages.note(
        f"Bands that are defined with from_peak are relative to {peak:.2f} Hz in every condition."
    )
    return float(peak)
