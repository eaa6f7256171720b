"""Which of a participant's trials are clean, and their response times."""

from dataclasses import dataclass

import numpy as np

from stillwave.arrays import FloatArray, IntArray
from stillwave.errors import suggestion
from stillwave.methods.complex_ica.declaration import TrialSettings
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.events import TIME_ZERO, Event, named
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.results.step import Step

MIN_TRIALS = 10


@dataclass(frozen=True)
class Trials:
    """One condition's trials, fastest response first, then those without one as recorded.

    `onsets` are the events' samples, and `lags` the samples from an event to each frame's start.
    """

    condition: str
    onsets: IntArray
    response_seconds: FloatArray
    lags: IntArray

    @property
    def starts(self) -> IntArray:
        """The first sample of each frame, as (trials, frames)."""
        return self.onsets[:, None] + self.lags


def clean_trials(
    subject: Subject, settings: TrialSettings, length: int, hop: int, step: Step
) -> list[Trials]:
    """The trials that lie wholly in a clean segment, for each condition that has enough."""
    eeg = subject.eeg
    zeros = _samples([event for event in eeg.events if event.name == TIME_ZERO], eeg.rate)
    responses = named(eeg.events, settings.response) if settings.response else []
    locked = _onsets_by_segment(subject)
    by_condition = []
    for condition in sorted({segment.condition for segment in locked}):
        condition_onsets = {
            segment: at for segment, at in locked.items() if segment.condition == condition
        }
        onsets = np.concatenate(list(condition_onsets.values()))
        first, last = _span(condition_onsets, zeros, settings, eeg.rate, step)
        edges = np.array([(s.start, s.stop) for s in eeg.stretches if s.condition == condition])
        starts, stops = edges.reshape(-1, 2).T
        clean = ((onsets[:, None] + first >= starts) & (onsets[:, None] + last <= stops)).any(1)
        clean &= last - first >= length
        count = (
            f'{clean.sum()} of {len(onsets)} trials in "{condition}" are clean from '
            f"{first / eeg.rate:.2f} to {last / eeg.rate:.2f} s"
        )
        if clean.sum() < MIN_TRIALS:
            step.note(f"{count}. ERP images need at least {MIN_TRIALS}, so none were made.")
            continue
        ends = np.concatenate(
            [np.full(len(at), segment.stop) for segment, at in condition_onsets.items()]
        )
        seconds = _response_seconds(eeg, onsets, ends, responses)[clean]
        step.note(f"{count}, and {np.isfinite(seconds).sum()} of those have a response.")
        order = np.argsort(seconds, kind="stable")
        lags = np.arange(first, last - length + 1, hop)
        by_condition.append(Trials(condition, onsets[clean][order], seconds[order], lags))
    if by_condition and settings.response and not responses:
        step.note(
            f'No event is called "{settings.response}" (complex_ica.trials.response), so trials '
            "stay in their recorded order."
            + suggestion(settings.response, {event.name for event in eeg.events})
        )
    return by_condition


def _samples(events: list[Event], rate: float) -> IntArray:
    return np.unique(np.array([round(event.time * rate) for event in events], int))


def _within(samples: IntArray, segment: Stretch) -> IntArray:
    return samples[(samples >= segment.start) & (samples < segment.stop)]


def _onsets_by_segment(subject: Subject) -> dict[Stretch, IntArray]:
    onsets: dict[Stretch, list[int]] = {}
    for trial in subject.trials:
        if not trial.repeated:
            onsets.setdefault(trial.stretch, []).append(round(trial.seconds * subject.eeg.rate))
    return {segment: np.unique(samples) for segment, samples in onsets.items()}


def _span(
    locked: dict[Stretch, IntArray],
    zeros: IntArray,
    settings: TrialSettings,
    rate: float,
    step: Step,
) -> tuple[int, int]:
    """A trial's edges in samples from its event, narrowed to what most epochs of a file hold."""
    first = round(settings.span[0] * rate)
    last = first + round((settings.span[1] - settings.span[0]) * rate)
    if not all(len(_within(zeros, segment)) for segment in locked):
        return first, last
    room = np.array([(at[0] - s.start, s.stop - at[0]) for s, at in locked.items()])
    before, after = np.quantile(room, 0.25, axis=0, method="lower")
    if -before > first or after < last:
        step.note("The epochs are shorter than complex_ica.trials.span, so trials were cut to fit.")
    return max(first, -int(before)), min(last, int(after))


def _response_seconds(
    eeg: CleanEEG, onsets: IntArray, ends: IntArray, responses: list[Event]
) -> FloatArray:
    """To each onset's first response, if before the next such event and the segment's end."""
    locked = set(onsets.tolist())
    names = {event.name for event in eeg.events if round(event.time * eeg.rate) in locked}
    alike = [event for event in eeg.events if event.name in names]
    times = onsets / eeg.rate
    answer, successor = (_next(events, times + 0.5 / eeg.rate) for events in (responses, alike))
    return np.where(answer < np.minimum(successor, ends / eeg.rate), answer - times, np.nan)


def _next(events: list[Event], after: FloatArray) -> FloatArray:
    times = np.sort([np.inf, *(event.time for event in events)])
    return times[np.searchsorted(times, after, side="right")]
