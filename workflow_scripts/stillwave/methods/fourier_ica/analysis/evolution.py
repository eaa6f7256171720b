"""Temporal spectral evolution: the alpha component's amplitude around button presses."""

from collections.abc import Iterator

import numpy as np

from stillwave.arrays import BoolArray, ComplexArray, FloatArray
from stillwave.methods.alpha_features import SPECTRUM_COLUMNS
from stillwave.methods.fourier_ica.analysis.decomposition import SubjectFit, decompose
from stillwave.methods.fourier_ica.declaration import FourierIcaSettings
from stillwave.methods.peaks import peak_frequencies
from stillwave.recording.subject import Subject
from stillwave.results.features import TIME_COLUMNS, write_time_features
from stillwave.results.step import Messages, Step
from stillwave.results.tables import Column, write_table
from stillwave.signals.stft import in_band

SAME_MAP = 0.9
EVOLUTION_COLUMNS = TIME_COLUMNS | {
    "condition": SPECTRUM_COLUMNS["condition"],
    "press": Column("The number of the event (such as a button press) within the condition", int),
    "amplitude": Column("Mean amplitude in the band around the alpha peak", float, "µV/√Hz"),
}


def isolated_presses(
    presses: FloatArray, start: float, stop: float, span: tuple[float, float]
) -> BoolArray:
    """Which presses have neither another press nor an edge within their span."""
    offsets = presses[None, :] - presses[:, None]
    crowded = ((offsets >= span[0]) & (offsets <= span[1]) & (offsets != 0)).any(axis=1)
    return np.asarray(~crowded & (presses + span[0] >= start) & (presses + span[1] <= stop))


def cut_around(
    times: FloatArray, values: FloatArray, presses: FloatArray, lags: FloatArray, hop: float
) -> FloatArray:
    """(presses, lags) from windows centred at `times`. A lag with no window near it is NaN."""
    wanted = presses[:, None] + lags
    after = np.clip(np.searchsorted(times, wanted), 1, len(times) - 1)
    covered = (
        (times[after] - times[after - 1] < 1.5 * hop) & (wanted >= times[0]) & (wanted <= times[-1])
    )
    return np.where(covered, np.interp(wanted, times, values), np.nan)


def write_evolution(
    subject: Subject, first_fit: SubjectFit, chosen: int, settings: FourierIcaSettings, step: Step
) -> None:
    """Refit with shorter windows, and follow the component that best matches the chosen one."""
    presses = dict(_usable_presses(subject, settings.evolution.span, step))
    if not presses:
        return
    seconds = settings.evolution.window_seconds
    span = settings.evolution.span
    fit = decompose(subject.eeg, settings, seconds, step.seed)
    component = same_component(first_fit.components.mixing[:, chosen], fit.components.mixing, step)
    amplitude = _peak_amplitude(fit, component, settings)
    hop = seconds / 2
    lags = hop * np.arange(np.ceil(span[0] / hop), np.floor(span[1] / hop) + 1)

    rows = []
    time_courses = []
    for condition, times in presses.items():
        selected = fit.conditions == condition
        epochs = cut_around(fit.times[selected] + hop, amplitude[selected], times, lags, hop)
        rows += [
            {"condition": condition, "press": press + 1, "time": lags[lag], "amplitude": value}
            for (press, lag), value in np.ndenumerate(epochs)
        ]
        mean = np.ma.masked_invalid(epochs).mean(axis=0).filled(np.nan)
        time_courses.append(
            (condition, "alpha_amplitude", 100 * (mean / amplitude[selected].mean() - 1), "%")
        )
    write_table(step.folder / "evolution.tsv", rows, EVOLUTION_COLUMNS)
    write_time_features(step.folder, time_courses, lags)


def same_component(wanted: ComplexArray, maps: ComplexArray, messages: Messages) -> int:
    cosines = np.abs(wanted.conj() @ maps) / np.linalg.norm(maps, axis=0) / np.linalg.norm(wanted)
    if cosines.max() < SAME_MAP:
        messages.warn(
            "The decomposition with shorter windows did not reproduce the alpha component. The "
            f"best-matching topography has a cosine similarity of {cosines.max():.2f}, below the "
            f"required {SAME_MAP}, so the time course around the events may belong to another "
            "rhythm. Try a longer "
            "fourier_ica.evolution.window_seconds."
        )
    return int(cosines.argmax())


def _usable_presses(
    subject: Subject, span: tuple[float, float], step: Step
) -> Iterator[tuple[str, FloatArray]]:
    presses = [trial for trial in subject.trials if trial.stretch.events]
    rate = subject.eeg.rate
    for condition in sorted({press.stretch.condition for press in presses}):
        in_condition = [press for press in presses if press.stretch.condition == condition]
        usable: list[float] = []
        for segment in dict.fromkeys(press.stretch for press in in_condition):
            times = np.unique([press.seconds for press in in_condition if press.stretch == segment])
            edges = (segment.start / rate, segment.stop / rate)
            usable += list(times[isolated_presses(times, *edges, span)])
        step.note(
            f'{len(usable)} of {len(in_condition)} events in "{condition}" were used for the '
            f"time course. An event is used if its epoch ({span[0]:g} to {span[1]:g} s) lies "
            "within the recorded segment and contains no other event."
        )
        if usable:
            yield condition, np.array(usable)


def _peak_amplitude(fit: SubjectFit, component: int, settings: FourierIcaSettings) -> FloatArray:
    searched = in_band(fit.frequencies, settings.peak_band)
    spectrum = fit.densities[component].mean(axis=0)
    peak = peak_frequencies(spectrum[None], fit.frequencies, searched)[0]
    distance = np.abs(fit.frequencies - peak)
    near = distance <= max(settings.evolution.bandwidth / 2, distance.min())
    return np.asarray(np.sqrt(fit.densities[component][:, near]).mean(axis=1))
