"""What every method gets: one participant's clean EEG, trials and other leads."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.recording.clean_eeg import CleanEEG, load_clean_eeg
from stillwave.recording.events import TIME_ZERO, named
from stillwave.recording.leads import Lead, load_leads
from stillwave.recording.session import Stretch, session_names
from stillwave.results.origin import without_stale


@dataclass(frozen=True)
class Trial:
    """An event at `seconds` of the clean EEG, in a recorded `stretch`, so perhaps in a bad part.

    A long epoch of an epoched file also holds its neighbours' events. Those are `repeated`.
    """

    seconds: float
    stretch: Stretch
    repeated: bool = False


@dataclass(frozen=True)
class Subject:
    """The first argument of every method's `analyse`. Only `eeg` is needed to make one.

    `leads` are the channels that are no EEG or trigger, and any that the sheet's `audio` names.
    `removed` has, for each class of artifact, the time course of the largest ICA component that
    was removed. It runs along `eeg.data`, and is zero in a session without one.
    `inputs` are the files that the method's rule names, such as a fit to all participants.
    `contrasts` and `encoding` are the study's, if the rule has parameters of those names.
    """

    eeg: CleanEEG
    name: str = ""
    leads: Sequence[Lead] = ()
    removed: Mapping[str, FloatArray] = field(default_factory=dict)
    inputs: Mapping[str, Path] = field(default_factory=dict)
    contrasts: Sequence[Sequence[str]] = ()
    encoding: str = "auto"

    @property
    def trials(self) -> list[Trial]:
        """The sheet's `events` or, where it names none, the time zero of each epoch of a file."""
        rate = self.eeg.rate
        events = self.eeg.events
        zeros = np.unique([round(event.time * rate) for event in events if event.name == TIME_ZERO])
        names = {stretch.events for stretch in self.eeg.recorded if stretch.events}
        times_of = {name: np.unique([e.time for e in named(events, name)]) for name in names}
        trials = []
        for stretch in self.eeg.recorded:
            inner_zeros = zeros[(stretch.start <= zeros) & (zeros < stretch.stop)]
            if not stretch.events:
                trials += [Trial(zero / rate, stretch) for zero in inner_zeros]
                continue
            times = times_of[stretch.events]
            times = times[(stretch.start <= times * rate) & (times * rate < stretch.stop)]
            at_zero = (np.abs(np.round(times * rate)[:, None] - inner_zeros) <= 1).any(axis=1)
            repeated = ~at_zero & at_zero.any()
            for time, is_repeat in zip(times, repeated, strict=True):
                trials.append(Trial(time, stretch, is_repeat))
        return trials


def load_subject(snakemake: Any, *, restore: Collection[str] = ()) -> Subject:
    """The input of a method's job. Removed components of the `restore` classes are put back."""
    named_inputs = without_stale(snakemake.input)
    inputs = {name: Path(path) for name, path in named_inputs.items() if isinstance(path, str)}
    cleaned = inputs.pop("cleaning").parent
    prepared = inputs.pop("prepared").parent
    return Subject(
        load_clean_eeg(cleaned, restore=restore),
        snakemake.wildcards.subject,
        load_leads(prepared),
        load_removed(cleaned),
        inputs,
        snakemake.params.get("contrasts", ()),
        snakemake.params.get("encoding", "auto"),
    )


def load_removed(cleaned: Path) -> dict[str, FloatArray]:
    sessions = []
    for name in session_names(cleaned):
        with np.load(cleaned / f"ses-{name}_removed.npz") as saved:
            labels, firsts = np.unique(saved["labels"], return_index=True)
            courses = saved["courses"][firsts]
        silence = np.zeros(courses.shape[1], courses.dtype)
        sessions.append((dict(zip(labels.tolist(), courses, strict=True)), silence))
    return {
        label: np.concatenate([by_label.get(label, silence) for by_label, silence in sessions])
        for label in {label for by_label, _ in sessions for label in by_label}
    }
