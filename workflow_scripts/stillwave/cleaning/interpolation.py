"""Spherical splines and references, as matrices that can be chained."""

from collections.abc import Sequence

import mne
import numpy as np

from stillwave.arrays import BoolArray, FloatArray
from stillwave.errors import UnusableData, suggestion
from stillwave.recording.caps import HEAD_CENTRE, eeg_info
from stillwave.recording.labels import same_electrode
from stillwave.recording.session import Session
from stillwave.study.settings.cleaning import MIN_TO_AVERAGE


def interpolation_matrix(session: Session, good: BoolArray) -> FloatArray:
    """(channels, channels): keeps the good channels, and rebuilds the others from them."""
    identity = np.eye(len(good))
    if good.all():
        return identity
    info = eeg_info(session.channels, session.positions, session.rate)
    info["bads"] = [name for name, ok in zip(session.channels, good, strict=True) if not ok]
    unit_signals = mne.EvokedArray(identity, info, verbose="error")
    return np.asarray(unit_signals.interpolate_bads(origin=HEAD_CENTRE, verbose="error").data)


def chosen_reference(setting: str | Sequence[str], cap: Sequence[str]) -> str | Sequence[str]:
    """`auto` goes by the cap and not by its good electrodes, so that participants stay alike."""
    if setting != "auto":
        return setting
    return "average" if len(cap) >= MIN_TO_AVERAGE else "recorded"


def reference_matrix(channels: Sequence[str], reference: str | Sequence[str]) -> FloatArray:
    """(channels, channels): subtracts the mean of all channels, of the listed ones, or nothing."""
    weights = np.full(len(channels), float(reference == "average"))
    for name in () if isinstance(reference, str) else reference:
        matches = [same_electrode(name, channel) for channel in channels]
        if not any(matches):
            raise UnusableData(
                f'clean.reference names "{name}", which is not among the EEG channels.'
                + (suggestion(name, channels) or " Name electrodes of this cap, or use average.")
                + f" If it was the recorded reference, add `channels: {{reference: {name}}}`."
            )
        weights[matches] = 1
    return np.asarray(np.eye(len(channels)) - weights / max(weights.sum(), 1))
