"""Steps 3 and 4 for one session: its bad channels, its bad segments, and the user's decisions."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from stillwave.arrays import BoolArray
from stillwave.cleaning.blinks import find_blinks
from stillwave.cleaning.channel_table import channel_rows
from stillwave.cleaning.file_ranks import compare_ranks, file_products
from stillwave.cleaning.flagging.assembly import Assembled
from stillwave.cleaning.flagging.bad_channels import find_reference, long_flat, sample_windows
from stillwave.cleaning.flagging.bad_stretches import find_bad_stretches
from stillwave.cleaning.flagging.compared_sessions import SessionChannels
from stillwave.cleaning.flagging.parts import Panel, judge_channels
from stillwave.cleaning.flagging.plausibility import check_positions, check_scale, file_spectra
from stillwave.cleaning.flagging.segments import MIN_SEGMENT_SECONDS, condition_seconds
from stillwave.cleaning.ica.training import training_data
from stillwave.cleaning.limits import Seconds, measure_seconds
from stillwave.cleaning.marks import Marks
from stillwave.cleaning.refusals import require_brain_signal, require_good_channels
from stillwave.cleaning.review import reviewed_channels, reviewed_stretches
from stillwave.cleaning.samples import save_wide
from stillwave.recording.labels import labelled_reference
from stillwave.recording.session import Session
from stillwave.recording.source import SourceFile
from stillwave.results.step import Step
from stillwave.signals.intervals import Interval, closed, merge, overlap, total_length, without
from stillwave.study.settings.cleaning import BadStretchSettings, PrepareSettings


def flag_session(
    assembled: Assembled, sources: Sequence[SourceFile], settings: PrepareSettings, step: Step
) -> tuple[Session, Marks, SessionChannels]:
    """The session comes back with its bad segments."""
    session, rules = assembled.session, settings.bad_channels
    for source in sources:
        windows = sample_windows(session, merge(session.timeline.intervals(file=source.file)))
        if windows.size:
            require_brain_signal(windows, [source])
    reference = sources[0].restored or find_reference(
        session, sample_windows(session, session.timeline.segments)
    )
    trusted, rejected = reviewed_channels(session.name, sources[0], step)
    known = known_bad(sources, step) | dict.fromkeys(rejected, "removed in review.tsv")
    live = ~np.isin(session.channels, [*known, reference or ""])
    live[list(long_flat(session, assembled.faults, session.timeline.segments, rules))] = False
    seconds = measure_seconds(session, assembled.faults, live, rules.max_microvolts)
    panel = Panel(session, seconds, assembled.faults, known, trusted, reference, rules)
    judgement = judge_channels(panel, step)
    good, judged = panel.good(judgement.bad), panel.good([*judgement.bad, *trusted])
    # Before the refusal, since wrong labels or a wrong scale may be why channels seem bad.
    _check_files(assembled, good, sources, step)
    in_file = session.timeline.intervals
    at_fault = [s for s in sources if overlap(in_file(file=s.file), judgement.faulty)]
    require_good_channels(session, judgement.bad, at_fault or sources, rules.max_share)

    blinks = find_blinks(session, good)
    bad = _bad_stretches(assembled, seconds, judged, judgement.excluded, settings, step)
    bad, spared = reviewed_stretches(session, bad, sources, step)
    if settings.bad_stretches.action == "keep":
        spared = session.timeline.segments
    session = replace(session, timeline=replace(session.timeline, bad=bad))
    files = file_products(session, good, assembled.rounding)
    compare_ranks(files, step)

    clipped = merge(part for channel in assembled.faults for part in channel.clipped)
    stuck = [part for channel in compress(assembled.faults, good) for part in channel.stuck]
    whole, missing = condition_seconds(sources, session.timeline, session.rate)
    marks = Marks(
        blinks=blinks.peaks,
        blink_spans=blinks.spans_but_for(spared),
        interpolated=assembled.interpolated,
        stuck=without(merge(stuck), clipped),
        clipped=clipped,
        excluded=without(judgement.excluded, spared),
        seconds=whole,
        missing=missing,
        rounding=assembled.rounding,
        recorded_band=assembled.band,
        pass_band=(settings.highpass, min(settings.lowpass or np.inf, session.rate / 2)),
        stated_band=_stated_band(sources),
        stated_reference=reference or _stated_reference(sources),
        recorded_rate=sources[0].rate,
        mains=assembled.line_noise.mains,
        notched=assembled.line_noise.bases,
        other_notches=assembled.line_noise.others,
        max_microvolts=rules.max_microvolts,
        most_above_limit=max(len(good) // 2, int(rules.max_share * len(good)), len(trusted)),
    )
    rows = channel_rows(session, sources[0], judgement.bad, judgement.bridged, reference, step)
    conditions, bridged = session.timeline.conditions, set(judgement.bridged)
    channels = SessionChannels(list(rows), conditions, trusted, bridged, judgement.levels, files)
    return session, marks, channels


def known_bad(sources: Sequence[SourceFile], step: Step) -> dict[str, str]:
    known: dict[str, str] = {}
    for source in sources:
        listed = {s.label: "marked as bad in the file" for s in source.recording.signals if s.bad}
        listed |= {name: "listed as bad" for row, _ in source.spans for name in row.bads}
        for name, reason in listed.items():
            same = source.channels_called(name)
            if not same:
                step.warn(f'The bad channel "{name}" is not in "{source.file}". Check `bads`.')
            known |= {channel.name: reason for channel in same if channel.type == "eeg"}
    return known


def _stated_band(sources: Sequence[SourceFile]) -> tuple[float, float]:
    highpass = max(source.recording.band[0] or 0 for source in sources)
    lowpass = min(source.recording.band[1] or source.rate / 2 for source in sources)
    return highpass, lowpass


def _stated_reference(sources: Sequence[SourceFile]) -> str | None:
    references = set()
    for source in sources:
        labels = [channel.label for channel in source.channels if channel.type == "eeg"]
        references.add(source.recording.reference or labelled_reference(labels))
    return " or ".join(sorted(filter(None, references))) or None


def _check_files(
    assembled: Assembled, good: BoolArray, sources: Sequence[SourceFile], step: Step
) -> None:
    """In the wide band, so that a narrow `highpass` or `lowpass` makes no file look wrong."""
    session = assembled.session
    if assembled.wide is not None:
        session = replace(session, data=assembled.wide)
    for source in sources:
        spectra = file_spectra(session, source.file)
        check_scale(spectra, source.file, step)
        check_positions(spectra, session.positions, good, source.file, step)


def _bad_stretches(
    assembled: Assembled,
    seconds: Seconds,
    judged: BoolArray,
    excluded: list[Interval],
    settings: PrepareSettings,
    step: Step,
) -> list[Interval]:
    """What is rejected. With `asr`, high-amplitude segments are repaired in place and rejudged."""
    session, rules = assembled.session, settings.bad_stretches
    faults = [
        part
        for channel in compress(assembled.faults, judged)
        for part in channel.stuck + channel.clipped
    ]
    if rules.action == "keep" and faults:
        step.warn(
            f"{total_length(faults) / session.rate:.1f} s with clipping or dropouts are analysed, "
            "as clean.bad_stretches.action is keep."
        )
    limit = settings.bad_channels.max_microvolts
    unusable = excluded
    high_amplitude = []
    if rules.action != "keep" and judged.any():
        unusable = merge([*excluded, *closed(faults, round(MIN_SEGMENT_SECONDS * session.rate))])
        high_amplitude = _high_amplitude_segments(session, seconds, judged, excluded, limit, rules)
    flagged = replace(
        session, timeline=replace(session.timeline, bad=merge(unusable + high_amplitude))
    )
    if assembled.wide is not None and flagged.timeline.clean_segments():
        save_wide(training_data(replace(flagged, data=assembled.wide)), session.name, step.folder)
    if rules.action != "asr" or not judged.any():
        return flagged.timeline.bad
    if judged.sum() == 1:
        step.note("Artifact subspace reconstruction was skipped, as it needs two good channels.")
        return flagged.timeline.bad

    # Importing meegkit takes seconds, so only those who ask for it pay.
    from stillwave.cleaning.flagging.asr import repair

    step.used_packages.add("meegkit")
    failed = repair(flagged, judged, rules.asr_cutoff)
    seconds = measure_seconds(session, assembled.faults, judged, limit)
    failed += _high_amplitude_segments(session, seconds, judged, excluded, limit, rules)
    # A repair often ends just below the limits, with much of the artifact left.
    failed += overlap(
        high_amplitude,
        _high_amplitude_segments(session, seconds, judged, excluded, limit, _halved(rules)),
    )
    failed = closed(failed, round(MIN_SEGMENT_SECONDS * session.rate) - 1)
    if rejected := total_length(without(failed, unusable)):
        step.note(
            f"Artifact subspace reconstruction could not repair {rejected / session.rate:.1f} s, "
            "which were rejected."
        )
    return merge([*unusable, *failed])


def _halved(rules: BadStretchSettings) -> BadStretchSettings:
    """With the relative limits at half as many decibels."""
    names = ("max_amplitude", "max_channel_noise")
    return rules.model_copy(update={name: getattr(rules, name) ** 0.5 for name in names})


def _high_amplitude_segments(
    session: Session,
    seconds: Seconds,
    judged: BoolArray,
    excluded: list[Interval],
    limit: float,
    rules: BadStretchSettings,
) -> list[Interval]:
    seconds = replace(seconds, unusable=seconds.unusable | seconds.centred_in(excluded))
    usable = without(session.timeline.segments, seconds.intervals(seconds.unusable))
    sample = sample_windows(session, usable)
    if not sample.size:
        sample = sample_windows(session, session.timeline.segments)
    return find_bad_stretches(session, sample, judged, seconds, limit, rules)
