"""Remove a session's artifact components, interpolate its bad channels, and set the reference."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from stillwave.arrays import BoolArray
from stillwave.cleaning.applying.verdicts import UNCONFIRMED, Verdict, judge_components
from stillwave.cleaning.channel_table import good_channels
from stillwave.cleaning.ica.decomposition import Decomposition
from stillwave.cleaning.interpolation import (
    chosen_reference,
    interpolation_matrix,
    reference_matrix,
)
from stillwave.cleaning.marks import Marks
from stillwave.cleaning.overview import save_overview
from stillwave.cleaning.review import reviewed_components
from stillwave.errors import UnusableData
from stillwave.recording.session import Session
from stillwave.results.step import Step
from stillwave.signals.intervals import merge, total_length
from stillwave.study.settings.cleaning import MIN_TO_AVERAGE, ApplySettings

MIN_CHANNELS_TO_INTERPOLATE = 8
# Above these proportions of bad channels and removed components, the participant is flagged.
MANY_CHANNELS = 0.1
MANY_COMPONENTS = 0.4


@dataclass(frozen=True)
class CleanedSession:
    """A session's cleaned samples, and what was done to them.

    `review_refusal` says why the review's decisions on components could not be applied, if so.
    """

    session: Session
    reference: str | Sequence[str]
    ica: Decomposition
    verdicts: list[Verdict]
    interpolated: int
    review_refusal: str | None


def clean_session(
    session: Session,
    marks: Marks,
    prepared: Path,
    fitted: Path,
    settings: ApplySettings,
    step: Step,
    where: str,
) -> CleanedSession:
    """Also saves what was removed, and the review's overview. `where` names it in messages."""
    good = good_channels(prepared, session)
    ica = Decomposition.load(fitted, session.name)
    if not len(ica.unmixing) and "eye" in settings.artifacts.remove:
        session = _without_blinks(session, marks, step)
    verdicts = judge_components(ica, settings.artifacts)
    review_refusal = None
    try:
        verdicts = reviewed_components(verdicts, ica.mixing, session, good, step)
    except UnusableData as refusal:
        # The page must show the present components, for the user to decide again.
        review_refusal = str(refusal)
    reference = chosen_reference(settings.reference, session.channels)
    _report_removals(good, verdicts, step, where)
    clean = _apply(session, good, ica, verdicts, reference, step, where)
    save_overview(prepared, step.folder, session, clean, good, ica)
    interpolated = len(clean.channels) - good.sum()
    return CleanedSession(clean, reference, ica, verdicts, interpolated, review_refusal)


def _apply(
    session: Session,
    good: BoolArray,
    ica: Decomposition,
    verdicts: list[Verdict],
    reference: str | Sequence[str],
    step: Step,
    where: str,
) -> Session:
    """Removal, interpolation and reference are linear, so one matrix does all three."""
    removed = np.array([verdict.removed for verdict in verdicts], bool)
    if good.sum() >= MIN_CHANNELS_TO_INTERPOLATE:
        kept = np.ones_like(good)
        fill = interpolation_matrix(session, good)
    else:
        kept = good
        fill = np.eye(len(good))[good]
        if not good.all():
            step.note(
                "The bad channels were dropped, because too few good ones remain to interpolate "
                "them."
            )
    channels = [name for name, keep in zip(session.channels, kept, strict=True) if keep]
    _check_reference(reference, channels, step, where)

    finish = reference_matrix(channels, reference) @ fill
    maps = finish @ ica.mixing[:, removed]
    unmixing = ica.unmixing[removed]
    operator = finish - maps @ unmixing

    data = np.empty((len(channels) + len(session.auxiliary), session.data.shape[1]), np.float32)
    data[len(channels) :] = session.data[len(good) :]
    np.matmul(operator.astype(np.float32), session.eeg, out=data[: len(channels)])
    np.savez(
        step.folder / f"ses-{session.name}_removed.npz",
        labels=np.array([verdict.label for verdict in verdicts if verdict.removed], str),
        maps=maps.astype(np.float32),
        courses=unmixing.astype(np.float32) @ session.eeg,
    )
    return replace(session, channels=channels, positions=session.positions[kept], data=data)


def _without_blinks(session: Session, marks: Marks, step: Step) -> Session:
    if not marks.blink_spans:
        return session
    before = session.timeline.bad
    bad = merge([*before, *marks.blink_spans])
    seconds = (total_length(bad) - total_length(before)) / session.rate
    step.note(f"Without an ICA, {seconds:.0f} s around blinks were rejected.")
    return replace(session, timeline=replace(session.timeline, bad=bad))


def _report_removals(good: BoolArray, verdicts: list[Verdict], step: Step, where: str) -> None:
    if (~good).mean() > MANY_CHANNELS:
        step.warn(f"{(~good).sum()} of {len(good)} channels are bad{where}.")
    removed = sum(verdict.removed for verdict in verdicts)
    if removed > MANY_COMPONENTS * len(verdicts):
        step.warn(f"{removed} of {len(verdicts)} components were removed{where}.")
    unconfirmed = [str(verdict.component) for verdict in verdicts if verdict.reason == UNCONFIRMED]
    if unconfirmed:
        step.note(
            f"ICA components {', '.join(unconfirmed)} were kept, because nothing in their "
            "topography, spectrum or time course confirms ICLabel's label."
        )


def _check_reference(
    reference: str | Sequence[str], channels: list[str], step: Step, where: str
) -> None:
    if reference != "recorded" and len(channels) == 1:
        raise UnusableData(
            f"{channels[0]} is the only EEG channel{where}, and re-referencing would set it to "
            "zero. Set clean.reference to auto or recorded."
        )
    if reference == "average" and len(channels) < MIN_TO_AVERAGE:
        step.warn(
            f"An average reference of only {len(channels)} electrodes spreads each one's noise to "
            "all the others. Consider setting clean.reference to recorded."
        )
