"""The electrodes of each region, on a participant's cap."""

from collections.abc import Callable, Sequence

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.errors import some
from stillwave.methods.spectra.declaration import (
    FRONTAL_MIDLINE,
    POSTERIOR,
    WHOLE_HEAD,
    Place,
    SpectraSettings,
)
from stillwave.recording.caps import MISPLACED_DEGREES, TEN_TWENTY, standard_cap
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.labels import same_electrode
from stillwave.results.step import Messages
from stillwave.signals.head import (
    SAME_PLACE_DEGREES,
    degrees_between,
    posterior,
    reaches_behind_the_ears,
)

MIRROR_DEGREES = 8
SAME_SITE_DEGREES = 10  # Neighbours of the 10-10 system lie further apart.
NO_ASYMMETRY = "Alpha asymmetry was not computed"
Tell = Callable[[str], None]


def region_electrodes(
    eeg: CleanEEG, live: BoolArray, settings: SpectraSettings, messages: Messages
) -> list[IntArray]:
    """In the order of `region_names`. An electrode that is not `live` is the reference."""
    electrodes = {WHOLE_HEAD: np.arange(len(live)), POSTERIOR: posterior(eeg.positions)}
    for name, region in ({FRONTAL_MIDLINE: Place(around="Fz")} | settings.regions).items():
        tell = messages.warn if name in settings.regions else messages.note
        electrodes[name] = _usable_electrodes(name, region, eeg, live, tell)
        if electrodes[name].size:
            messages.note(f'The region "{name}" consists of {_listed(eeg, electrodes[name])}.')
    posterior_names = _listed(eeg, electrodes[POSTERIOR])
    messages.note(f"Posterior electrodes: {posterior_names}.")
    if not reaches_behind_the_ears(eeg.positions):
        messages.warn(
            f"The cap has no electrode behind the ears, so {posterior_names} must stand in for "
            "the posterior electrodes. Do not report these features as posterior."
        )
    return [electrodes[name] for name in settings.region_names]


def _usable_electrodes(
    name: str, region: Place | Sequence[str], eeg: CleanEEG, live: BoolArray, tell: Tell
) -> IntArray:
    """A region's electrodes without the reference, or none if all of them were interpolated."""
    if isinstance(region, Place):
        inside = np.flatnonzero(_degrees_from(region.around, eeg) <= region.degrees)
        reason = f"no electrode lies within {region.degrees:g}° of {region.around}"
    else:
        inside = _named(name, region, eeg, tell)
        reason = f"the cap has none of {some(region)}"
    usable = inside[live[inside]]
    interpolated = usable[np.isin(eeg.channels, list(eeg.interpolated))[usable]]
    if interpolated.size == usable.size:
        if usable.size:
            reason = f"all of its electrodes ({_listed(eeg, usable)}) were interpolated"
        elif inside.size:
            reason = f"{_listed(eeg, inside)} is the reference"
        tell(f'Power in the region "{name}" is n/a, because {reason}.')
        return usable[:0]
    if 2 * interpolated.size >= usable.size:
        tell(
            f'At least half of the electrodes in the region "{name}" were interpolated: '
            f"{_listed(eeg, interpolated)}."
        )
    return usable


def two_sides(
    eeg: CleanEEG, live: BoolArray, sites: tuple[str, str], messages: Messages
) -> list[IntArray]:
    """The left and the right electrode of the mirrored pair that is nearest to the sites.

    The cap alone decides the pair, so that everyone with that cap has the same one. That includes
    the bad electrodes which a small cap has dropped.
    """
    dropped = sorted(set(eeg.interpolated) - set(eeg.channels))
    names = [*eeg.channels, *dropped]
    positions = np.vstack([eeg.positions, *map(_standard_place, dropped)])
    left, right = (degrees_between(_standard_place(site), positions) for site in sites)
    distances = np.maximum.outer(left, right)
    fitting = degrees_between(positions * [-1, 1, 1], positions) <= MIRROR_DEGREES
    fitting &= distances <= SAME_PLACE_DEGREES
    fitting &= np.outer(positions[:, 0] < 0, positions[:, 0] > 0)
    no_sides = [np.empty(0, int)] * 2
    if not fitting.any():
        messages.note(
            f"{NO_ASYMMETRY}, because the cap has no left-right pair near {sites[0]} and "
            f"{sites[1]}. You can name another pair in spectra.asymmetry."
        )
        return no_sides
    pair = np.argwhere(fitting)[distances[fitting].argmin()]
    for index in pair:
        if names[index] in eeg.interpolated:
            messages.note(f"{NO_ASYMMETRY}, because {names[index]} is a bad channel.")
            return no_sides
        if not live[index]:
            messages.note(f"{NO_ASYMMETRY}, because {names[index]} is the reference.")
            return no_sides
    measured = f"Alpha asymmetry was computed as {names[pair[1]]} minus {names[pair[0]]}"
    named = all(map(same_electrode, sites, [names[index] for index in pair]))
    if named or distances[fitting].min() <= SAME_SITE_DEGREES:
        messages.note(f"{measured}.")
    else:
        messages.warn(
            f"{measured}, because the cap has no pair at {sites[1]} and {sites[0]}. To use the "
            "same pair in all participants, name it in spectra.asymmetry."
        )
    return [pair[:1], pair[1:]]


def _degrees_from(site: str, eeg: CleanEEG) -> FloatArray:
    """The angle from the site to each electrode."""
    return degrees_between(_standard_place(site), eeg.positions)


def _standard_place(site: str) -> FloatArray:
    """NaN if the 10-5 system has no such site."""
    cap = standard_cap(TEN_TWENTY)
    return cap.places.get(cap.electrode(site) or "", np.full(3, np.nan))


def _named(region: str, names: Sequence[str], eeg: CleanEEG, tell: Tell) -> IntArray:
    matches = np.array(
        [[same_electrode(name, channel) for channel in eeg.channels] for name in names]
    )
    absent = [name for name, match in zip(names, matches, strict=True) if not match.any()]
    if absent and matches.any():
        tell(f'The region "{region}" was measured without {some(absent)}, which the cap lacks.')
    for name, match in zip(names, matches, strict=True):
        if (_degrees_from(name, eeg)[match] > MISPLACED_DEGREES).any():
            tell(
                f'In the region "{region}", this cap\'s electrode {name} is far from the 10-20 '
                f"position of that name. If you meant the 10-20 position, write {{around: {name}}}."
            )
    return np.flatnonzero(matches.any(axis=0))


def _listed(eeg: CleanEEG, indices: IntArray) -> str:
    return ", ".join(eeg.channels[index] for index in indices)
