"""One subject's gamma waves: the sources, their waves, the evidence on them, and the maps."""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.methods.gamma_waves.analysis.bandwidth import require_bandwidth
from stillwave.methods.gamma_waves.analysis.breath_reading import read_breaths
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.marking import tune
from stillwave.methods.gamma_waves.analysis.rate_maps import count_at_electrodes, write_rates
from stillwave.methods.gamma_waves.analysis.scrutiny import gather_evidence
from stillwave.methods.gamma_waves.analysis.source_tables import (
    describe_waves,
    write_breaths,
    write_sources,
    write_waves,
)
from stillwave.methods.gamma_waves.analysis.sources import Source, examine_source, select_sources
from stillwave.methods.gamma_waves.analysis.timeline import Timeline, lay_out
from stillwave.methods.gamma_waves.declaration import (
    GammaWavesSettings,
    SelectionSettings,
    SeparationSettings,
)
from stillwave.methods.gamma_waves.evidence import Evidence
from stillwave.methods.gamma_waves.features import features
from stillwave.methods.gamma_waves.sobi import sobi
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.features import WindowValues, write_features
from stillwave.results.step import Step
from stillwave.study.marks import Mark, read_marks
from stillwave.study.text_files import CodePage

MAX_LAGS = 25


def analyse(
    eeg: CleanEEG,
    settings: GammaWavesSettings,
    subject: str,
    step: Step,
    *,
    baselines: Collection[str] = (),
    heart: FloatArray | None = None,
    planted: Sequence[Mark] = (),
    encoding: str = "auto",
) -> None:
    """`baselines` are the conditions that count as rest, and `heart` runs along `eeg.data`.

    A simulation's `planted` waves serve as marks, unless the settings name a sheet of marks.
    """
    stretches = [eeg.data[:, stretch.start : stretch.stop] for stretch in eeg.stretches]
    bandwidth = require_bandwidth(stretches, eeg.rate, settings.min_bandwidth)
    breaths = read_breaths(eeg, settings.breath, step)
    timeline = lay_out(eeg.stretches, eeg.rate, breaths).without_slivers()
    detector, rng = Detector(timeline, settings.detector), np.random.default_rng(step.seed)
    rest = [d for d, s in zip(stretches, eeg.stretches, strict=True) if s.condition in baselines]
    unmixing, maps = _separate(stretches, rest, eeg.rate, settings.separation, step)

    # Signals are made one at a time, so that a long recording is never copied.
    def source_signal(number: int) -> FloatArray:
        return np.concatenate([unmixing[number - 1] @ stretch for stretch in stretches])

    def channel_signal(index: int) -> FloatArray:
        return detector.prepared(np.concatenate([stretch[index] for stretch in stretches]))

    courses = {str(n): detector.prepared(source_signal(n)) for n in range(1, len(maps) + 1)}
    marks = read_marks(Path(settings.marks), CodePage(encoding)) if settings.marks else planted
    marks = [mark for mark in marks if mark.subject == subject]
    if settings.marks and not marks:
        step.note("No waves are marked for this subject, so the configured limits apply.")
    if planted and not settings.marks:
        step.note("The times of the planted waves serve as marks.")
    tuning = tune(marks, courses, eeg.channels, channel_signal, settings.examples, detector, step)
    sources = [
        examine_source(name, courses.pop(name), scalp_map, tuning, detector, rng)
        for name, scalp_map in zip(list(courses), maps, strict=True)
    ]
    kept = select_sources(sources, list(timeline.cells()), settings.selection)
    evidence = {
        s.number: gather_evidence(s, source_signal(s.number), eeg, heart, timeline, bandwidth)
        for s in kept
    }
    _tell(evidence, step)
    _warn_of_chance(kept, timeline, step)

    waves = describe_waves(kept, timeline)
    counts = count_at_electrodes(eeg.channels, channel_signal, kept, waves, tuning, detector, rng)
    write_rates(step.folder, counts, eeg.channels, timeline)
    write_sources(step.folder, sources, evidence, eeg.channels, timeline)
    write_waves(step.folder, waves, kept, eeg.positions, eeg.rate)
    write_breaths(step.folder, timeline)
    windows = _windows(kept, timeline)
    windows.save(step.folder)
    write_features(step.folder, features(windows, settings))


def _separate(
    stretches: Sequence[FloatArray],
    rest: Sequence[FloatArray],
    rate: float,
    settings: SeparationSettings,
    step: Step,
) -> tuple[FloatArray, FloatArray]:
    """Each source's weights, which give µV at its strongest electrode, and its map."""
    if settings.noise_correction and not rest:
        step.note("There is no rest, so the noise variance is taken from all conditions.")
    longest = max(1, round(settings.lag_seconds * rate))
    found = sobi(
        stretches,
        np.unique(np.linspace(1, longest, MAX_LAGS).round().astype(int)).tolist(),
        variance=settings.variance,
        max_sources=settings.max_sources,
        rest=(rest or stretches) if settings.noise_correction else (),
    )
    step.note(
        f"SOBI {'separated' if found.converged else 'did not converge on'} "
        f"{len(found.unmixing)} sources, which hold {found.variance_share:.1%} of the variance."
    )
    peaks = found.mixing[np.abs(found.mixing).argmax(axis=0), np.arange(len(found.unmixing))]
    unmixing = (peaks[:, None] * found.unmixing).astype(stretches[0].dtype)
    return unmixing, (found.mixing / peaks).T


def _tell(evidence: dict[int, Evidence], step: Step) -> None:
    if not evidence:
        step.note("No source has enough waves to be kept, so the rates are 0.")
    for number, own in evidence.items():
        step.note(f"Source {number} was kept.")
        for origin, likely in (("muscle", own.likely_muscle), ("the heart", own.likely_heart)):
            if likely:
                step.warn(f"The gamma waves of source {number} are likely from {origin}.")


def _warn_of_chance(kept: Sequence[Source], timeline: Timeline, step: Step) -> None:
    """Noise can pass the published rule, which has no test against chance."""
    test = SelectionSettings(min_rate=0, percentile=0, times_chance=1)
    for source in kept:
        if not select_sources([source], list(timeline.cells()), test):
            step.warn(
                f"Source {source.number} was kept, but has no more waves than chance gives. "
                "Set gamma_waves.selection.times_chance to leave such sources out."
            )


def _windows(kept: Sequence[Source], timeline: Timeline) -> WindowValues:
    none = np.zeros(len(timeline.conditions))
    values = {
        "seconds": timeline.seconds,
        "phase": timeline.phases,
        "waves": kept[0].counts if kept else none,
        "surrogate_waves": kept[0].surrogate_counts if kept else none,
    }
    return WindowValues(timeline.conditions, timeline.edges[:-1] / timeline.rate, values, {})
