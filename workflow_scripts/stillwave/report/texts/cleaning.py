"""The recordings and their cleaning, in words."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from stillwave.drawing.numbers import counted
from stillwave.drawing.prose import listing, percent, quoted, typical
from stillwave.group.gather import step_status
from stillwave.results.tables import stack_tables
from stillwave.study.settings.cleaning import BLINK_SHARE, MIN_TO_AVERAGE, STRONG_ECG, CleanSettings
from stillwave.study.settings.reading import ReadingSettings

REFERENCES = {
    "MNE-Python (Gramfort": "Gramfort A, et al. (2013). MEG and EEG data analysis with "
    "MNE-Python. Frontiers in Neuroscience 7:267.",
    "(Ablin": "Ablin P, Cardoso J-F, Gramfort A (2018). Faster independent component analysis by "
    "preconditioning with Hessian approximations. IEEE Transactions on Signal Processing 66:4040.",
    "(Pion-Tonachini": "Pion-Tonachini L, Kreutz-Delgado K, Makeig S (2019). ICLabel: an automated "
    "electroencephalographic independent component classifier, dataset, and website. "
    "NeuroImage 198:181.",
    "Bailey et al.": "Bailey NW, et al. (2023). Introducing RELAX: an automated pre-processing "
    "pipeline for cleaning EEG data. Part 1: algorithm and application to oscillations. Clinical "
    "Neurophysiology 149:178. doi:10.1016/j.clinph.2023.01.017",
    "(Mullen": "Mullen TR, et al. (2015). Real-time neuroimaging and cognitive monitoring using "
    "wearable dry EEG. IEEE Transactions on Biomedical Engineering 62:2553.",
    "(Perrin": "Perrin F, Pernier J, Bertrand O, Echallier JF (1989). Spherical splines for scalp "
    "potential and current density mapping. Electroencephalography and Clinical "
    "Neurophysiology 72:184.",
}


def _per_participant(values: pd.Series, table: pd.DataFrame, folders: Mapping[str, Path]) -> str:
    totals = values.groupby(table["subject"].to_numpy()).sum()
    return typical(totals.reindex(list(folders), fill_value=0))


def _sessions(folders: Mapping[str, Path]) -> list[dict[str, Any]]:
    return [
        session
        for folder in folders.values()
        for session in json.loads((folder / "prepare/inputs.json").read_text("utf-8"))["sessions"]
    ]


def _every(key: str, sessions: Sequence[Mapping[str, Any]]) -> str:
    values = sorted({s[key] for s in sessions if s[key]})
    return listing((f"{v:g}" if isinstance(v, int | float) else quoted(v) for v in values), "or")


def _electrodes(sessions: Sequence[Mapping[str, Any]]) -> str:
    counts = _every("electrodes", sessions)
    return "one electrode" if counts == "1" else f"{counts} electrodes"


def _repaired(sessions: Sequence[Mapping[str, Any]], settings: CleanSettings) -> bool:
    """Artifact subspace reconstruction skips a single electrode."""
    several = any(session["electrodes"] > 1 for session in sessions)
    return settings.bad_stretches.action == "asr" and several


def cleaning_summary(folders: Mapping[str, Path], settings: CleanSettings) -> Iterator[str]:
    """`folders` are those of the participants whose cleaning succeeded."""
    sessions = _sessions(folders)
    yield (
        f"EEG was recorded from {_electrodes(sessions)} at "
        f"{_every('recorded_rate', sessions)} Hz. [Add the amplifier, the electrodes, the "
        "recording reference and ground, the impedances and the hardware filters.]"
    )
    notched = sum(bool(session["notched"]) for session in sessions)
    notch = f", and line noise was notch-filtered in {notched} of {len(sessions)} sessions"
    stretches = stack_tables(folders, "clean/stretches.tsv")
    lost = (stretches["stop"] - stretches["start"]) * (stretches["status"] == "bad")
    bad = stack_tables(folders, "clean/channels.tsv").query("status == 'bad'")
    bad = bad.drop_duplicates(["subject", "name"])
    faults = ["flat", "clipped", "too high in amplitude"]
    if any(session["electrodes"] >= MIN_TO_AVERAGE for session in sessions):
        faults.append("poorly correlated with its neighbours")
    flagged = repaired = ""
    if settings.bad_stretches.action != "keep":
        flagged = (
            " One-second epochs were flagged if their amplitude outside the alpha band was far "
            "above the median of that recording."
        )
    if _repaired(sessions, settings):
        repaired = (
            " Artifact subspace reconstruction (Mullen et al., 2015) was applied, and segments "
            "that it could not repair were rejected."
        )
    yield (
        "Each session was cleaned automatically, with all conditions together and blind to "
        "condition. Cleaning used Stillwave's own pipeline, which calls MNE-Python (Gramfort et "
        f"al., 2013) for the steps named in the supplement. {_who_is_counted(folders)} Data were "
        f"analysed at {_every('rate', sessions)} Hz, {_band(settings)} with a zero-phase FIR "
        f"filter{notch if notched else ''}. A channel was marked as bad in all conditions if it "
        f"was {listing(faults, 'or')} in any of them.{flagged} Per participant, "
        f"{_per_participant(bad['name'].notna(), bad, folders)} channels were bad, and "
        f"{_per_participant(lost, stretches, folders)} s were rejected as artifacts.{repaired} "
        f"{_ica_summary(folders, settings)} "
        f"{_finish(sessions, stretches, settings)}{_by_hand(folders)}"
    )


def cleaning_paragraphs(
    folders: Mapping[str, Path], settings: CleanSettings, reading: ReadingSettings
) -> Iterator[str]:
    sessions = _sessions(folders)
    yield (
        f"The recordings had {_electrodes(sessions)} at "
        f"{_every('recorded_rate', sessions)} Hz, whose positions were taken from "
        f"{_every('cap', sessions)}."
    ) + _repairs(sessions)
    width = min(max(settings.highpass / 4, 2), settings.highpass)
    yield (
        "Each session was cleaned once, with all conditions together and blind to condition. "
        f"{_who_is_counted(folders)} {_credits(folders, settings)} Pauses, missing values and "
        "flat padding were excluded, and no filter was applied across them. Data sampled above "
        f"{settings.rate:g} Hz were downsampled by polyphase resampling, which left rates of "
        f"{_every('rate', sessions)} Hz. The data were {_band(settings)} (pass-band edges; "
        f"one-pass zero-phase Hamming-window FIR; high-pass transition band {width:g} Hz, length "
        f"{3.3 / width:.3g} s). "
    ) + _line_noise(sessions, reading)
    stretches = stack_tables(folders, "clean/stretches.tsv")
    yield _bad_channels(folders, sessions, settings) + _bad_stretches(folders, stretches, settings)
    yield _artifact_ica(folders, settings)
    yield _finish(sessions, stretches, settings)


def _who_is_counted(folders: Mapping[str, Path]) -> str:
    return (
        f"The numbers given for preprocessing describe the {counted(len(folders), 'participant')} "
        "who passed it, whether or not they entered a statistical test."
    )


def _credits(folders: Mapping[str, Path], settings: CleanSettings) -> str:
    """Whose code does each step. Only the steps that ran are named."""
    detected = ["line noise", "bad channels", "blinks"]
    if settings.bad_stretches.action != "keep":
        detected.append("bad segments")
    by_mne = ["reading standard file formats", "standard electrode positions"]
    if (stack_tables(folders, "clean/channels.tsv")["status"] == "bad").any():
        by_mne.append("any spherical-spline interpolation")
    ica = ""
    if not stack_tables(folders, "clean/components.tsv").empty:
        solver = "Picard" if settings.ica.algorithm == "infomax" else "scikit-learn"
        by_mne.append(f"fitting the ICA (with {solver})")
        ica = (
            " ICLabel's features and network were those of MNE-ICALabel, run by ONNX Runtime. "
            "Stillwave selected and subtracted the artifact components."
        )
    return (
        "Resampling and filtering (on SciPy's routines), re-referencing, and the detection of "
        f"{listing(detected)} were Stillwave's own implementations. "
        f"MNE-Python (Gramfort et al., 2013) was used for {listing(by_mne)}.{ica}"
    )


def _by_hand(folders: Mapping[str, Path]) -> str:
    if not (count := sum(len(step_status(f, "clean").decisions) for f in folders.values())):
        return ""
    return (
        f" These numbers include {counted(count, 'decision')} made by hand, which took precedence "
        "over the automatic criteria. This review was not blind to condition."
    )


def _instead(settings: CleanSettings) -> str:
    if "eye" in settings.artifacts.remove and settings.bad_stretches.action != "keep":
        return " Segments with blinks were rejected instead."
    return ""


def _band(settings: CleanSettings) -> str:
    band = f"high-pass filtered at {settings.highpass:g} Hz"
    return band + (f" and low-pass filtered at {settings.lowpass:g} Hz" if settings.lowpass else "")


def _ica_summary(folders: Mapping[str, Path], settings: CleanSettings) -> str:
    components = stack_tables(folders, "clean/components.tsv")
    if components.empty:
        return "No independent components were removed." + _instead(settings)
    algorithm = "Extended infomax ICA" if settings.ica.algorithm == "infomax" else "FastICA"
    classes = listing(name.replace("_", " ") for name in settings.artifacts.remove)
    removed = _per_participant(components["removed"].astype(int), components, folders)
    return (
        f"{algorithm} was used to separate artifacts. Components were classified by ICLabel "
        "(Pion-Tonachini et al., 2019) and by further criteria that the supplement gives. The "
        f"classes to remove were {classes or 'none'}. Per participant, {removed} components were "
        "removed."
    )


def _finish(
    sessions: Sequence[Mapping[str, Any]], stretches: pd.DataFrame, settings: CleanSettings
) -> str:
    reference = settings.reference
    wording = {
        "auto": _automatic_reference(sessions),
        "average": "re-referenced to the common average",
        "recorded": "kept in the recorded reference",
    }
    referenced = (
        wording[reference]
        if isinstance(reference, str)
        else f"re-referenced to {listing(map(quoted, reference))}"
    )
    seconds = (stretches["stop"] - stretches["start"]) * (stretches["status"] == "good")
    left = [
        f"{typical(in_condition.groupby(stretches['subject']).sum())} s of {quoted(name)}"
        for name, in_condition in seconds.groupby(stretches["condition"])
    ]
    return (
        "Bad channels were interpolated with spherical splines (Perrin et al., 1989) if at least "
        f"eight good channels remained, and the data were {referenced}. A condition with less "
        f"than {settings.min_seconds:g} s of clean data was excluded. Per participant, "
        f"{listing(left)} remained."
    )


def _line_noise(sessions: Sequence[Mapping[str, Any]], reading: ReadingSettings) -> str:
    """Only what was measured."""

    def hertz(frequencies: Iterable[float]) -> str:
        return listing((f"{frequency:g}" for frequency in sorted(set(frequencies))), "or")

    text = "No line noise was detected."
    if affected := [session for session in sessions if session["mains"]]:
        text = (
            f"Line noise at {hertz(s['mains'] for s in affected)} Hz was detected in "
            f"{len(affected)} of {len(sessions)} sessions."
        )
    if notched := [session for session in sessions if session["notched"]]:
        text += (
            f" In {len(notched)} of {len(sessions)} sessions, notch filters were applied at "
            f"{hertz(f for s in notched for f in s['notched'])} Hz and the harmonics (stop bands "
            "of 1 Hz, or wider if the frequency drifted)."
        )
    elif reading.line_frequency is None:
        text += " No notch filter was applied."
    if others := [session["other_lines"] for session in sessions if session["other_lines"]]:
        text += (
            f" In {len(others)} of {len(sessions)} sessions, other steady or aliased narrow-band "
            f"interference was notch-filtered, at {min(map(min, others)):.1f} Hz or above."
        )
    if affected:
        left = max(session["line_noise_left"] for session in affected)
        text += f" After filtering, at most {max(left, 0.1):.1f} µV rms of line noise remained."
    return text


def _automatic_reference(sessions: Sequence[Mapping[str, Any]]) -> str:
    averaged = {session["electrodes"] >= MIN_TO_AVERAGE for session in sessions}
    if averaged == {False}:
        return "kept in the recorded reference, as the electrodes were too few to average"
    exception = f", unless the cap had fewer than {MIN_TO_AVERAGE} electrodes"
    return "re-referenced to the common average" + (exception if False in averaged else "")


def _repairs(sessions: Sequence[Mapping[str, Any]]) -> str:
    text = ""
    if restored := sorted({s["restored"] for s in sessions if s["restored"]}):
        text += f" The reference electrode, {listing(restored, 'or')}, was restored as zeros."
    if lossy := [session["lost"] for session in sessions if session["lost"]]:
        text += (
            f" Samples were lost in {len(lossy)} of {len(sessions)} sessions, at most "
            f"{100 * max(lossy):.2g}%. Gaps of up to 0.11 s were interpolated linearly, and "
            "longer ones were treated as pauses."
        )
    return text


def _bad_channels(
    folders: Mapping[str, Path], sessions: Sequence[Mapping[str, Any]], settings: CleanSettings
) -> str:
    rules = settings.bad_channels
    time_limit = percent(rules.time_share)
    text = (
        "Channels were assessed in every file and condition, and a channel that was bad in one "
        "was marked as bad in all. A channel was bad if it was flat for over "
        f"{rules.flat_seconds:g} s, if its median standard deviation in one-second epochs "
        f"exceeded {rules.max_microvolts:g} µV at 1–45 Hz, or if it clipped or dropped out for "
        f"over {time_limit} of the time. "
    )
    dense = {session["electrodes"] >= MIN_TO_AVERAGE for session in sessions}
    if True in dense:
        limit = "0.2 (8 electrodes), 0.4 (14 to 32) or up to 0.6 (128 or more)"
        limit = limit if rules.min_correlation == "auto" else f"{rules.min_correlation:g}"
        text += (
            "Each channel was also predicted from its neighbours by least squares. It was bad "
            f"if, for over {time_limit} of the time, its correlation with the prediction was "
            f"below {limit}, or its residual amplitude was over {rules.max_noise:g} times that of "
            "the median channel. A third of that time sufficed if it drifted for unbroken "
            "periods. It was also bad if it was far weaker than its neighbours in only some "
            "conditions. "
        )
    if False in dense:
        text += (
            "With fewer than eight electrodes, a channel was also bad if its amplitude exceeded "
            f"{rules.max_noise:g} times that of the median channel, or changed between conditions "
            "three times as much as that of the others. "
        )
    bad = stack_tables(folders, "clean/channels.tsv").query("status == 'bad'")
    bad = bad.drop_duplicates(["subject", "name"])
    return text + (
        f"Per participant, {_per_participant(bad['name'].notna(), bad, folders)} channels were "
        f"bad. A file or condition was excluded if it had over {percent(rules.max_share)} bad "
        "channels or almost no signal. A participant was excluded if no file or condition "
        "remained. "
    )


def _bad_stretches(
    folders: Mapping[str, Path], stretches: pd.DataFrame, settings: CleanSettings
) -> str:
    rules = settings.bad_stretches
    if rules.action == "keep":
        return "No segment was rejected for its amplitude."
    lost = (stretches["stop"] - stretches["start"]) * (stretches["status"] == "bad")
    text = (
        "One-second epochs were flagged if, outside the alpha band, half of the channels "
        f"exceeded {rules.max_amplitude:g} times their median amplitude, or one channel's "
        f"residual amplitude exceeded {rules.max_channel_noise:g} times its median. They were "
        "also flagged if the amplitude exceeded an absolute limit. Samples with clipping or "
        "dropouts were rejected. "
    )
    if _repaired(_sessions(folders), settings):
        text += (
            "The remaining epochs were used to calibrate artifact subspace reconstruction "
            "(Mullen et al., 2015; as implemented in MEEGkit), with a cutoff of "
            f"{rules.asr_cutoff:g} standard deviations. After reconstruction, a segment was "
            "rejected if two thirds of its dimensions had exceeded the cutoff, or if it met the "
            "criteria above. A segment that had been flagged before was also rejected if it "
            "exceeded the square root of either relative limit. "
        )
    return text + f"Per participant, {_per_participant(lost, stretches, folders)} s were rejected."


def _artifact_ica(folders: Mapping[str, Path], settings: CleanSettings) -> str:
    ica, rules = settings.ica, settings.artifacts
    instead = _instead(settings)
    if ica.algorithm is None:
        return "No independent components were removed." + instead
    components = stack_tables(folders, "clean/components.tsv")
    algorithm = "FastICA"
    if ica.algorithm == "infomax":
        algorithm = "Extended infomax ICA, solved with Picard (Ablin et al., 2018),"
    size = f"at most {ica.components:g} principal components"
    if ica.components < 1:
        size = f"the principal components that explained {percent(ica.components)} of the variance"
    channels = "channels, after interpolation" if ica.interpolate_first else "good channels"
    classes = listing((name.replace("_", " ") for name in rules.remove), "or") or "none"
    skipped = len(folders) - components["subject"].nunique()
    if components.empty:
        return "There were too few channels or data for an artifact ICA." + instead
    band = "at 1–100 Hz, " if ica.wide_band else ""
    removed = _per_participant(components["removed"].astype(int), components, folders)
    fitted = _per_participant(components["component"].notna(), components, folders)
    text = (
        f"{algorithm} was fitted to up to ten minutes of clean data from the average-referenced "
        f"{channels}, {band}using {size} and never more than the rank of the data. ICLabel "
        f"(Pion-Tonachini et al., 2019) classified the components. Those of the class {classes} "
        f"were removed if their probability was at least {rules.min_probability:g}. Unless "
        "ICLabel classified it as brain with that probability, a component also counted as eye "
        f"if it correlated at least {rules.eog_correlation:g} with an EOG channel (or, without "
        "one, with the forehead electrodes), and as heart if it correlated at least "
        f"{rules.ecg_correlation:g} with an ECG channel. "
        f"{_own_evidence(folders, rules.own_evidence)}Per participant, {removed} of {fitted} "
        "components were removed."
    )
    if skipped:
        text += (
            f" For {skipped} of the {len(folders)} participants who passed preprocessing, there "
            f"were too few channels or data for the ICA.{instead}"
        )
    return text


def _own_evidence(folders: Mapping[str, Path], weighed: bool) -> str:
    text = ""
    if weighed:
        text = (
            "Whatever its label, a component counted as heart if it correlated at least "
            f"{STRONG_ECG:g} with the ECG, and as eye if it accounted for at least "
            f"{percent(BLINK_SHARE)} of the blink signal. "
        )
    summaries = [
        json.loads((f / "clean/summary.json").read_text("utf-8")) for f in folders.values()
    ]
    fits = [unsure for summary in summaries for unsure in summary["iclabel_unsure"].values()]
    if unsure := sum(fits):
        text += (
            f"In {unsure} of {len(fits)} sessions, the data did not cover the 1–100 Hz on which "
            "ICLabel was trained, so its labels were less reliable. "
        )
        if weighed:
            text += (
                "In those sessions, a component was removed only if its topography, spectrum or "
                "time course confirmed the label. A focal component with a flat or rising "
                "spectrum was also removed if ICLabel rated muscle as at least as probable as "
                "brain. "
            )
    return text
