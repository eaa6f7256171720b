"""One participant's gamma waves: the sources, their waves, their likely origin, and the maps."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.errors import NotApplicable
from stillwave.methods.gamma_waves.analysis.bandwidth import require_bandwidth
from stillwave.methods.gamma_waves.analysis.breath_reading import read_breaths
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.marking import tune
from stillwave.methods.gamma_waves.analysis.planted import planted_marks
from stillwave.methods.gamma_waves.analysis.rate_maps import count_at_electrodes, write_rates
from stillwave.methods.gamma_waves.analysis.scrutiny import gather_evidence, heartbeats
from stillwave.methods.gamma_waves.analysis.separation import separate
from stillwave.methods.gamma_waves.analysis.source_tables import (
    describe_waves,
    write_breaths,
    write_sources,
    write_waves,
)
from stillwave.methods.gamma_waves.analysis.sources import (
    Source,
    examine_source,
    exceeds_chance,
    select_sources,
)
from stillwave.methods.gamma_waves.analysis.timeline import Timeline, lay_out
from stillwave.methods.gamma_waves.declaration import GammaWavesSettings
from stillwave.methods.gamma_waves.evidence import Evidence
from stillwave.methods.gamma_waves.features import features
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues, write_features
from stillwave.results.step import Step
from stillwave.results.versions import ICLABEL_PACKAGES
from stillwave.study.marks import Mark, read_marks
from stillwave.study.text_files import CodePage


def analyse(subject: Subject, settings: GammaWavesSettings, step: Step) -> None:
    eeg = subject.eeg
    if len(eeg.channels) == 1:
        raise NotApplicable(
            "Gamma waves are detected after source separation, which is not possible with a "
            "single electrode."
        )
    stretches = [eeg.data[:, stretch.start : stretch.stop] for stretch in eeg.stretches]
    bandwidth = require_bandwidth(stretches, eeg.rate, settings.min_bandwidth)
    breaths = read_breaths(subject, settings.breath, step)
    timeline = lay_out(eeg.stretches, eeg.rate, breaths).without_brief_phases()
    detector = Detector(timeline, settings.detector)
    rng = np.random.default_rng(step.seed)
    baselines = {second for _, second in subject.contrasts}
    rest = [d for d, s in zip(stretches, eeg.stretches, strict=True) if s.condition in baselines]
    unmixing, maps = separate(
        stretches, rest, settings.separation, settings.selection.train_waves, detector, step
    )

    # Signals are made one at a time, so that a long recording is never copied.
    def source_signal(number: int) -> FloatArray:
        return np.concatenate([unmixing[number - 1] @ stretch for stretch in stretches])

    def channel_signal(index: int) -> FloatArray:
        return detector.prepared(np.concatenate([stretch[index] for stretch in stretches]))

    time_courses = {str(n): detector.prepared(source_signal(n)) for n in range(1, len(maps) + 1)}
    marks = _marks(subject, settings, step)
    tuning = tune(
        marks, time_courses, eeg.channels, channel_signal, settings.examples, detector, step
    )
    sources = [
        examine_source(name, time_courses.pop(name), scalp_map, tuning, detector, rng)
        for name, scalp_map in zip(list(time_courses), maps, strict=True)
    ]
    kept = select_sources(sources, timeline, settings.selection)
    at_chance = [s.number for s in kept if not exceeds_chance(s, timeline, settings.selection)]
    beats = heartbeats(subject) if kept else np.empty(0)
    evidence = {
        s.number: gather_evidence(s, source_signal(s.number), eeg, beats, timeline, bandwidth)
        for s in kept
    }
    if any(source.iclabel for source in evidence.values()):
        step.used_packages |= ICLABEL_PACKAGES
    _note_selected_sources(evidence, step)
    _warn_of_chance(at_chance, step)
    _warn_of_other_sources([s for s in kept if s.number not in at_chance], timeline, step)

    waves = describe_waves(kept, timeline)
    counts = count_at_electrodes(eeg.channels, channel_signal, kept, waves, tuning, detector, rng)
    write_rates(step.folder, counts, eeg.channels, timeline)
    write_sources(step.folder, sources, evidence, eeg.channels, timeline)
    write_waves(step.folder, waves, kept, eeg.positions, eeg.rate)
    write_breaths(step.folder, timeline)
    windows = _windows(kept, at_chance, timeline)
    places = eeg.places(timeline.in_data(timeline.edges[:-1]), timeline.seconds)
    write_features(step.folder, windows, places, partial(features, settings=settings))


def _marks(subject: Subject, settings: GammaWavesSettings, step: Step) -> list[Mark]:
    """The participant's rows of the sheet of marks, or else a simulation's planted waves."""
    if settings.marks:
        marks = read_marks(Path(settings.marks), CodePage(subject.encoding))
        marks = [mark for mark in marks if mark.subject == subject.name]
        if not marks:
            step.note(
                "No waves are marked for this participant, so the configured limits were used."
            )
        return marks
    marks = (
        planted_marks(subject.inputs["truth"], subject.name) if "truth" in subject.inputs else []
    )
    if marks:
        step.note("The times of the simulation's planted waves were used as marks.")
    return marks


def _note_selected_sources(evidence: dict[int, Evidence], step: Step) -> None:
    if not evidence:
        step.note("No source had enough gamma waves to be selected, so the rates are 0.")
    for number, signs in evidence.items():
        step.note(f"Source {number} was selected as a source of gamma waves.")
        for origin, likely in (("muscle", signs.likely_muscle), ("the heart", signs.likely_heart)):
            if likely:
                step.warn(
                    f"The gamma waves of source {number} are likely from {origin}. The source "
                    "was not excluded, so check its row in sources.tsv."
                )


def _warn_of_chance(at_chance: Sequence[int], step: Step) -> None:
    for number in at_chance:
        step.warn(
            f"Source {number} was selected, but may have no more waves than expected by chance. "
            "Noise alone can raise its rate, so its waves do not count towards `excess_rate`. "
            "Set gamma_waves.selection.times_chance to exclude such sources."
        )


def _warn_of_other_sources(sources: Sequence[Source], timeline: Timeline, step: Step) -> None:
    """The features of all conditions come from one source, which may miss the waves of some."""
    if not sources:
        return
    whole_conditions = [period for period in timeline.periods() if period.phase is None]
    for period in whole_conditions:
        rates = [float(period.rate(source.counts - source.chance_counts)) for source in sources]
        if max(rates) > max(1, 2 * rates[0]):
            step.warn(
                f'In "{period.condition}", source {sources[int(np.argmax(rates))].number} has '
                f"{max(rates):.1f} waves/s above chance. However, the features come from source "
                f"{sources[0].number}, which has only {rates[0]:.1f} waves/s there but is the "
                "strongest in another condition. Check source_rates.tsv, or run again without "
                "that other condition."
            )


def _windows(kept: Sequence[Source], at_chance: Sequence[int], timeline: Timeline) -> WindowValues:
    waves = chance = np.zeros(len(timeline.conditions))
    if kept:
        waves = kept[0].counts
        # The best of many noise sources is above chance only through selection bias.
        chance = waves if kept[0].number in at_chance else kept[0].chance_counts
    values = {
        "seconds": timeline.seconds,
        "phase": timeline.phases,
        "waves": waves,
        "chance_waves": chance,
    }
    return WindowValues(timeline.conditions, timeline.edges[:-1] / timeline.rate, values, {})
