"""One subject's marks put to use: which limits each signal gets, and the tables of the trials."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray, IntArray
from stillwave.errors import UnusableData, suggestion
from stillwave.methods.gamma_waves.analysis.detector import Detector
from stillwave.methods.gamma_waves.analysis.learning import (
    MIN_EXAMPLES,
    Lesson,
    best_marked,
    compare_detectors,
    learn,
    locate_marks,
)
from stillwave.methods.gamma_waves.shapes import Limits, widest
from stillwave.recording.labels import same_electrode
from stillwave.results.step import Step
from stillwave.results.tables import Column, write_table
from stillwave.study.marks import Mark

ROC_COLUMNS = {
    "signal": Column("The source's number or the electrode on which the marks were scored"),
    "detector": Column("single_threshold, double_threshold or shape"),
    "threshold": Column("In deviations of the signal", float),
    "sensitivity": Column("The share of the held-out marks that were detected", float),
    "specificity": Column("The share of the unmarked peaks among them that were not", float),
    "false_share": Column("The share of the detections that are not marked", float),
}


@dataclass(frozen=True)
class Tuning:
    """A signal without marks of its own has the `usual` limits."""

    usual: Limits
    lessons: Mapping[str, Lesson]

    def limits(self, signal: str) -> Limits:
        return self.lessons[signal].limits if signal in self.lessons else self.usual

    def examples(self, signal: str) -> int:
        return self.lessons[signal].examples if signal in self.lessons else 0

    def sign(self, signal: str) -> int | None:
        return self.lessons[signal].sign if signal in self.lessons else None


def tune(
    marks: Sequence[Mark],
    sources: Mapping[str, FloatArray],
    channels: Sequence[str],
    channel_signal: Callable[[int], FloatArray],
    examples: int,
    detector: Detector,
    step: Step,
) -> Tuning:
    """Learn from the marks, and write how the detectors do on the signal that has the most."""
    marks = [replace(mark, signal=_signal_name(mark, sources, channels)) for mark in marks]
    located: dict[str, IntArray] = {}
    for (named, _), samples in locate_marks(marks, detector.timeline, step).items():
        name = named or best_marked(sources, samples, detector)
        located[name] = np.union1d(samples, located.get(name, samples))
    lessons: dict[str, Lesson] = {}
    for name, samples in sorted(located.items(), key=lambda item: (-len(item[1]), item[0])):
        signal = sources[name] if name in sources else channel_signal(channels.index(name))
        words = f"source {name}" if name in sources else name
        if lesson := learn(name, signal, samples, examples, detector):
            step.note(f"Limits were learnt from {lesson.examples} marked waves on {words}.")
            if not lessons:
                _write_trials(step.folder, signal, lesson, detector)
            lessons[name] = lesson
        else:
            step.warn(
                f"Nothing was learnt on {words}: the first half of its marks holds fewer than "
                f"{MIN_EXAMPLES} waves. Mark more, each at its main peak."
            )
    # An electrode mixes the sources, so it must accept the waves of each.
    usual = widest([own.limits for own in lessons.values()] or [detector.given_limits])
    return Tuning(usual, lessons)


def _signal_name(
    mark: Mark, sources: Mapping[str, FloatArray], channels: Sequence[str]
) -> str | None:
    if mark.signal is None or mark.signal in sources or mark.signal in channels:
        return mark.signal
    for channel in channels:
        if same_electrode(channel, mark.signal):
            return channel
    raise UnusableData(
        f'{mark.place}: "{mark.signal}" is neither an electrode nor a source from 1 to '
        f"{len(sources)}.{suggestion(mark.signal, channels) or ' Correct it, or leave it empty.'}"
    )


def _write_trials(folder: Path, signal: FloatArray, lesson: Lesson, detector: Detector) -> None:
    trials = list(compare_detectors(signal, lesson, detector))
    curves = pd.concat(pd.DataFrame(asdict(t.curve)).assign(detector=t.detector) for t in trials)
    write_table(folder / "roc.tsv", curves.assign(signal=lesson.signal), ROC_COLUMNS)
    # Times vary from run to run, so they stay out of the tables.
    seconds = {trial.detector: trial.processor_seconds for trial in trials}
    (folder / "detector_seconds.json").write_text(json.dumps(seconds), encoding="utf-8")
    rate = detector.timeline.rate
    first = max(0, lesson.held_out[0] - round(0.05 * rate))
    np.savez(
        folder / "trials.npz",
        allow_pickle=False,
        rate=rate,
        snapshot=lesson.sign * signal[first : first + round(rate)] / detector.deviation(signal),
        marks=lesson.held_out - first,
        peaks=trials[0].peaks - first,
        **{trial.detector: trial.scores for trial in trials},
    )
