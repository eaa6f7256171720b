"""From the spectra of windows to alpha features that do not depend on a condition's length.

The highest peak and the logarithm of a mean spectrum both depend on how many windows went into
it. So every condition is divided into blocks with the same number of windows, and the blocks'
features are averaged.
"""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.errors import NotApplicable
from stillwave.methods.alpha_settings import AlphaSettings
from stillwave.methods.peaks import PEAK_REACH_HERTZ, alpha_frequency, highest_peak
from stillwave.results.features import Feature, Places, WindowValues
from stillwave.results.step import Messages
from stillwave.results.tables import Column, write_table
from stillwave.signals.intervals import covering_starts
from stillwave.signals.stft import decibels, in_band

SPECTRUM_COLUMNS = {
    "condition": Column("The condition, as named in the recordings sheet"),
    "frequency": Column("Frequency", float, "Hz"),
    "density": Column("PSD, averaged over the posterior electrodes", float, "dB re 1 µV²/Hz"),
}


def require_band(rate: float, band: tuple[float, float]) -> None:
    if band[1] >= rate / 2:
        raise NotApplicable(
            f"The data is sampled at {rate:g} Hz, so it has nothing above {rate / 2:g} Hz, but "
            f"this method's frequency range reaches {band[1]:g} Hz. Lower the upper edge of the "
            "range in the method's settings."
        )


def blocks(windows: WindowValues, settings: AlphaSettings) -> dict[str, IntArray]:
    """For each condition, the indices of its windows as (blocks, windows in a block)."""
    by_condition = windows.by_condition()
    if settings.piece_seconds is None:
        return {condition: indices[None] for condition, indices in by_condition.items()}
    asked = max(1, round(2 * settings.piece_seconds / settings.window_seconds) - 1)
    # The two longest conditions set the length, so that a short third one cannot shorten theirs.
    size = min(asked, *sorted(map(len, by_condition.values()))[-2:])
    return {condition: _split(indices, size) for condition, indices in by_condition.items()}


def _split(indices: IntArray, size: int) -> IntArray:
    if len(indices) < size:
        return indices[None]
    starts = covering_starts([(0, len(indices))], size)
    return indices[starts[:, None] + np.arange(size)]


def warn_of_short_conditions(
    windows: WindowValues, settings: AlphaSettings, warn: Callable[[str], None]
) -> None:
    sizes = {name: indices.shape[1] for name, indices in blocks(windows, settings).items()}
    for condition, size in sizes.items():
        if settings.piece_seconds and size < 0.8 * max(sizes.values()):
            warn(
                f'The condition "{condition}" is shorter than the blocks in which the other '
                "conditions are analysed. This biases comparisons with it, especially of "
                "alpha_peak. For an unbiased comparison, set piece_seconds to "
                f"{int((size + 1) * settings.window_seconds / 2)}."
            )


def band_power(
    spectra: FloatArray, frequencies: FloatArray, band: tuple[float, float]
) -> FloatArray:
    """The area under densities (..., frequencies)."""
    step = frequencies[1] - frequencies[0]
    return np.asarray(spectra[..., in_band(frequencies, band)].sum(axis=-1, dtype=float) * step)


def mean_power(powers: FloatArray, settings: AlphaSettings) -> FloatArray:
    """Average over blocks (the first axis), in decibels unless the settings say otherwise."""
    return np.asarray((decibels(powers) if settings.decibels else powers).mean(axis=0))


def power_unit(settings: AlphaSettings, linear: str = "µV²") -> str:
    return "dB" if settings.decibels else linear


def alpha_features(
    windows: WindowValues, key: str, settings: AlphaSettings, prefix: str = ""
) -> Iterator[Feature]:
    """Area, peak and peak frequency of the (windows, frequencies) densities under `key`."""
    frequencies = windows.shared["frequencies"]
    searched = in_band(frequencies, settings.peak_band)
    for condition, indices in blocks(windows, settings).items():
        spectra = windows.values[key][indices].mean(axis=1, dtype=float)
        area = mean_power(band_power(spectra, frequencies, settings.alpha_band), settings)
        peak = mean_power(spectra[:, searched].max(axis=1), settings)
        frequency = alpha_frequency(spectra, frequencies, indices.shape[1], settings)
        yield Feature(condition, f"{prefix}alpha_area", float(area), power_unit(settings))
        yield Feature(condition, f"{prefix}alpha_peak", float(peak), power_unit(settings, "µV²/Hz"))
        yield Feature(condition, f"{prefix}alpha_frequency", frequency, "Hz")


def report_missed_peaks(
    windows: WindowValues, key: str, places: Places, settings: AlphaSettings, messages: Messages
) -> None:
    """Warn where the searched band misses a condition's peak, or holds only its harmonic."""
    frequencies = windows.shared["frequencies"]
    low, high = settings.peak_band
    sessions = places.by_session()
    for session, session_indices in sessions.items():
        session_windows = windows.take(session_indices)
        for condition, indices in blocks(session_windows, settings).items():
            spectra = session_windows.values[key][indices].mean(axis=1, dtype=float)
            alpha = alpha_frequency(spectra, frequencies, indices.shape[1], settings)
            where = f'"{condition}"'
            if len(sessions) > 1:
                where += f" of session {session}"
            peak = highest_peak(spectra.mean(axis=0), frequencies, indices.size, settings.band)
            if np.isfinite(alpha):
                if peak is not None and peak < low and abs(alpha - 2 * peak) < PEAK_REACH_HERTZ:
                    messages.warn(
                        f"In {where}, the spectrum peaks at {peak:.1f} Hz, below peak_band "
                        f"({low:g}–{high:g} Hz). The alpha_frequency of {alpha:.1f} Hz may be that "
                        "rhythm's harmonic. If the slower rhythm is this participant's alpha, "
                        "widen peak_band and alpha_band."
                    )
            elif peak is None or low + PEAK_REACH_HERTZ < peak < high - PEAK_REACH_HERTZ:
                messages.note(
                    f"No alpha peak was detected in {where}, so its alpha_frequency is n/a."
                )
            else:
                messages.warn(
                    f"In {where}, the spectrum peaks at {peak:.1f} Hz, which is outside peak_band "
                    f"({low:g}–{high:g} Hz) or at its edge. As a result, alpha_frequency is n/a "
                    "and alpha_peak may miss the peak. If that rhythm is this participant's "
                    "alpha, widen peak_band and alpha_band."
                )


def write_spectrum(folder: Path, windows: WindowValues, key: str, settings: AlphaSettings) -> None:
    """Write `spectrum.tsv`: each condition's mean over its blocks, in decibels."""
    rows = [
        {"condition": condition, "frequency": frequency, "density": density}
        for condition, indices in blocks(windows, settings).items()
        for frequency, density in zip(
            windows.shared["frequencies"],
            decibels(windows.values[key][indices].mean(axis=1, dtype=float)).mean(axis=0),
            strict=True,
        )
    ]
    write_table(folder / "spectrum.tsv", rows, SPECTRUM_COLUMNS)
