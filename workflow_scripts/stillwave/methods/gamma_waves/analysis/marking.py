"""Apply one participant's marks: each signal's limits, and the files that compare detectors."""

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
    Training,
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
    "threshold": Column("The detection threshold, in SDs of the signal", float),
    "sensitivity": Column("The proportion of held-out marks that were detected", float),
    "specificity": Column("The proportion of unmarked peaks that were not detected", float),
    "false_share": Column("The proportion of detections that were not marked", float),
}


@dataclass(frozen=True)
class Tuning:
    """A signal without marks of its own has the `fallback` limits."""

    fallback: Limits
    trained: Mapping[str, Training]

    def limits(self, signal: str) -> Limits:
        return self.trained[signal].limits if signal in self.trained else self.fallback

    def examples(self, signal: str) -> int:
        return self.trained[signal].examples if signal in self.trained else 0

    def sign(self, signal: str) -> int | None:
        return self.trained[signal].sign if signal in self.trained else None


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
    trained: dict[str, Training] = {}
    for name, samples in sorted(located.items(), key=lambda item: (-len(item[1]), item[0])):
        signal = sources[name] if name in sources else channel_signal(channels.index(name))
        label = f"source {name}" if name in sources else name
        if learnt := learn(name, signal, samples, examples, detector):
            step.note(f"The limits for {label} were learnt from {learnt.examples} marked waves.")
            if not trained:
                _write_evaluations(step.folder, signal, learnt, detector)
            trained[name] = learnt
        else:
            step.warn(
                f"No limits were learnt for {label}, because fewer than {MIN_EXAMPLES} of its "
                "training marks (at most the first half) are on a usable wave. Mark more waves, "
                "each at its main peak."
            )
    # An electrode mixes the sources, so it must accept the waves of each.
    fallback = widest([learnt.limits for learnt in trained.values()] or [detector.given_limits])
    return Tuning(fallback, trained)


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


def _write_evaluations(
    folder: Path, signal: FloatArray, learnt: Training, detector: Detector
) -> None:
    evaluations = list(compare_detectors(signal, learnt, detector))
    curves = pd.concat(
        pd.DataFrame(asdict(evaluation.curve)).assign(detector=evaluation.detector)
        for evaluation in evaluations
    )
    write_table(folder / "roc.tsv", curves.assign(signal=learnt.signal), ROC_COLUMNS)
    # Times vary from run to run, so they stay out of the tables.
    seconds = {evaluation.detector: evaluation.processor_seconds for evaluation in evaluations}
    (folder / "detector_seconds.json").write_text(json.dumps(seconds), encoding="utf-8")
    rate = detector.timeline.rate
    first = max(0, learnt.held_out[0] - round(0.05 * rate))
    np.savez(
        folder / "trials.npz",
        allow_pickle=False,
        rate=rate,
        snapshot=learnt.sign * signal[first : first + round(rate)] / detector.deviation(signal),
        marks=learnt.held_out - first,
        peaks=evaluations[0].peaks - first,
        **{evaluation.detector: evaluation.scores for evaluation in evaluations},
    )
