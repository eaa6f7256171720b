"""Which cap a set of electrode names belongs to, and where its electrodes lie."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import mne
import numpy as np

from stillwave.arrays import FloatArray
from stillwave.recording.labels import OLD_NAMES, electrode_names
from stillwave.recording.reader_messages import reading
from stillwave.results.step import Messages
from stillwave.signals.head import degrees_between
from stillwave.study.montages import FORMER_NAMES, MNE_NAMES

TEN_TWENTY = "colin27_1005"
BIOSEMI_SIZES = (16, 32, 64, 128, 160, 256)
EGI_CAPS = {32: "32", 64: "65_1.0", 128: "129", 256: "257"}
MIN_TO_CENTRE = 8  # Fewer electrodes do not show where the head's centre is.
MISPLACED_DEGREES = 30  # Makers and heads differ by up to about 20°.
HEAD_RADIUS = 0.095
HEAD_CENTRE = np.array([0, 0, 0.04])


@dataclass(frozen=True)
class Cap:
    """`places` are unit vectors. `spellings` leads from a lower-case label to its name."""

    name: str
    places: dict[str, FloatArray]
    spellings: dict[str, str]

    def electrode(self, label: str) -> str | None:
        return self.spellings.get(label.casefold())


def named_cap(montage: str, messages: Messages) -> Cap:
    """The cap that the setting `montage` names: one of MNE's, or a file."""
    if (name := FORMER_NAMES.get(montage, montage)) in MNE_NAMES:
        return standard_cap(name)
    with reading(montage, messages, handled="Fiducial point"):
        positions = mne.channels.read_custom_montage(montage, verbose="warning")
        cap = cap_from_montage(montage, positions)
    if positions.get_positions()["nasion"] is None:
        messages.note(
            f'"{montage}" has no landmarks: x is taken to point right, and y to the nose.'
        )
    return cap


@cache
def standard_cap(name: str) -> Cap:
    cap = cap_from_montage(name, mne.channels.make_standard_montage(name))
    spellings = cap.spellings
    if name.startswith("GSN-HydroCel") and "Cz" in cap.places:
        spellings |= dict.fromkeys(("vref", "vertex reference", f"e{len(cap.places)}"), "Cz")
    return cap


def cap_from_montage(name: str, montage: mne.channels.DigMontage) -> Cap:
    if montage.get_positions()["coord_frame"] != "head":
        montage = mne.channels.transform_to_head(montage.copy())
    in_head = montage.get_positions()["ch_pos"]
    known = {k: p for k, p in in_head.items() if np.isfinite(p).all() and p.any()}
    points = np.array(list(known.values())).reshape(-1, 3)
    if len(points) >= MIN_TO_CENTRE:
        # |p - c|² = r² is linear in c and in r² - |c|².
        terms = np.c_[2 * points, np.ones(len(points))]
        points = points - np.linalg.lstsq(terms, (points**2).sum(axis=1))[0][:3]
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    spellings = {label.casefold(): label for label in known}
    spellings |= {old: new for old, new in OLD_NAMES.items() if new in known}
    return Cap(name, dict(zip(known, points, strict=True)), spellings)


def with_bank_labels(cap: Cap) -> Cap:
    """A BioSemi cap whose sockets, A1 onwards, may stand for its 10-20 names."""
    sockets = {f"{'abcdefgh'[i // 32]}{i % 32 + 1}": name for i, name in enumerate(cap.places)}
    return Cap(cap.name, cap.places, sockets)


def has_bank_labels(names: Sequence[str]) -> bool:
    """A3 to A32 exist on no 10-20 cap. Where they occur, `C3` is a socket too."""
    return sum(bool(re.fullmatch(r"A([3-9]|\d\d)", name.upper())) for name in names) >= 8


def recognise_cap(names: Sequence[str]) -> Cap | None:
    """The cap that most of `names` fit. A numbered cap must also be nearly complete."""
    if has_bank_labels(names):
        caps = [with_bank_labels(standard_cap(f"biosemi{size}")) for size in BIOSEMI_SIZES]
    elif numbers := [int(name[1:]) for name in names if re.fullmatch(r"[Ee]\d+", name)][2:]:
        sizes = [size for size in EGI_CAPS if max(numbers) <= size + 1][:1]
        caps = [standard_cap(f"GSN-HydroCel-{EGI_CAPS[size]}") for size in sizes]
    else:
        cap = standard_cap(TEN_TWENTY)
        return cap if _fitting(cap, names) > len(names) / 2 else None
    cap_or_none = max(caps, key=lambda cap: _fitting(cap, names), default=None)
    if cap_or_none and _fitting(cap_or_none, names) >= 0.75 * len(cap_or_none.places):
        return cap_or_none
    return None


def misplaced(cap: Cap, other: Cap) -> list[str]:
    """The electrodes that `other` puts far from their place on `cap`, the furthest first."""
    limit = MISPLACED_DEGREES if len(other.places) >= MIN_TO_CENTRE else 2 * MISPLACED_DEGREES
    labels = list(other.places)
    angles = {
        name: float(degrees_between(other.places[label], cap.places[name]))
        for label, plain in zip(labels, electrode_names(labels), strict=True)
        if (name := cap.electrode(plain))
    }
    return sorted((name for name in angles if angles[name] > limit), key=lambda n: -angles[n])


def _fitting(cap: Cap, names: Sequence[str]) -> int:
    return sum(cap.electrode(name) is not None for name in names)


def eeg_info(
    channels: Sequence[str], positions: FloatArray, rate: float, centre: FloatArray = HEAD_CENTRE
) -> mne.Info:
    """MNE's description of EEG channels that lie on a sphere around `centre`."""
    info = mne.create_info(list(channels), rate, "eeg")
    place_channels(info, channels, positions, centre)
    return info


def place_channels(
    info: mne.Info, channels: Sequence[str], positions: FloatArray, centre: FloatArray = HEAD_CENTRE
) -> None:
    across = np.sqrt(HEAD_RADIUS**2 - centre[2] ** 2)
    montage = mne.channels.make_dig_montage(
        dict(zip(channels, positions * HEAD_RADIUS + centre, strict=True)),
        nasion=[0, across, 0],
        lpa=[-across, 0, 0],
        rpa=[across, 0, 0],
        coord_frame="head",
    )
    info.set_montage(montage)
