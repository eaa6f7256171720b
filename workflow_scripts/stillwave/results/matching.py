"""Which of today's components a decision means, also after a refit."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import compress

import numpy as np

from stillwave.arrays import BoolArray, ComplexArray, FloatArray
from stillwave.errors import UnusableData
from stillwave.results.step import Step
from stillwave.study.component_maps import fit_name, parse_map
from stillwave.study.review import Decision

MIN_CORRELATION = 0.9
# The runner-up must fall short of a perfect match by this many times as much as the best does.
# A fixed gap would refuse a map that has not changed at all, wherever it has a similar neighbour.
MIN_LEAD = 3
MIN_GAP = 0.01  # Maps that are nearer than this in r cannot be told apart.
MIN_SHARED_ELECTRODES = 6
MIN_SHARED_VARIANCE = 0.5


def decided_components(
    decisions: Sequence[Decision],
    mixing: ComplexArray,
    channels: Sequence[str],
    step: Step,
    good: BoolArray | None = None,
) -> dict[int, Decision]:
    """The decisions by their column of `mixing` (channels, components): all of them, or none.

    Maps are compared on the `good` channels, which by default are all.
    """
    fit = fit_name(mixing)
    if good is not None:
        mixing = mixing[good]
        channels = list(compress(channels, good))
    by_component: dict[int, Decision] = {}
    remarks = []
    refusals = []
    for decision in decisions:
        try:
            if decision.fit == fit:
                index = _by_number(decision, mixing.shape[1])
                remark = ""
            else:
                index, remark = _by_map(decision, mixing, channels)
        except UnusableData as refusal:
            refusals.append(str(refusal))
            continue
        other = by_component.setdefault(index, decision)
        if other.decision != decision.decision:
            refusals.append(
                f'review.tsv: "{other}" (on {other.fit}) and "{decision}" (on {decision.fit}) now '
                f"both mean component {index + 1}. Delete one of the rows."
            )
        remarks.append(remark)
    if refusals:
        raise UnusableData(" ".join(refusals))
    for decision, remark in zip(decisions, remarks, strict=True):
        step.honour(decision, remark)
    return by_component


def spatial_correlations(
    old_map: Mapping[str, complex], maps: ComplexArray, channels: Sequence[str]
) -> FloatArray:
    """|r| with each of (channels, maps), over the electrodes that both have.

    Sign, phase, scale and reference play no part. It is 0 where those electrodes hold too little
    of either map: what is left of a loose electrode's component without it may resemble anything.
    """
    names = [channel.casefold() for channel in channels]
    shared = [index for index, name in enumerate(names) if name in old_map]
    if len(shared) < MIN_SHARED_ELECTRODES:
        return np.zeros(maps.shape[1])
    old = np.array([old_map[names[index]] for index in shared])
    new = maps[shared]
    old = old - old.mean()
    new = new - new.mean(axis=0)
    old_power = len(shared) * old.var()
    new_power = len(shared) * new.var(axis=0)
    whole_old = len(old_map) * np.var(list(old_map.values()))
    comparable = (old_power > MIN_SHARED_VARIANCE * whole_old) & (
        new_power > MIN_SHARED_VARIANCE * len(maps) * maps.var(axis=0)
    )
    products = np.abs(old.conj() @ new)
    return np.divide(
        products, np.sqrt(old_power * new_power), out=np.zeros_like(products), where=comparable
    )


def meant_component(
    decision: Decision, fit: str, maps: ComplexArray, channels: Sequence[str]
) -> int | None:
    """Its column of this fit's `maps`, on the good channels. None if the decision is stale."""
    with suppress(UnusableData):
        if decision.fit == fit:
            return _by_number(decision, maps.shape[1])
        return _by_map(decision, maps, channels)[0]
    return None


def is_unambiguous(best: float, second: float) -> bool:
    """Whether the highest spatial correlation is a match, given the next highest."""
    leads = 1 - second >= MIN_LEAD * (1 - best) and best - second >= MIN_GAP
    return best >= MIN_CORRELATION and leads


def _by_number(decision: Decision, count: int) -> int:
    if int(decision.name) > count:
        raise UnusableData(
            f'review.tsv: "{decision}" is beyond the fit\'s {count} components. '
            "Withdraw it on the participant's page, and decide again."
        )
    return int(decision.name) - 1


def _by_map(decision: Decision, maps: ComplexArray, channels: Sequence[str]) -> tuple[int, str]:
    if maps.shape[1] == 0:
        raise _stale(decision, "there are no components now", "Delete the row.")
    if not decision.map:
        raise _stale(
            decision,
            "neither review_fits/ nor the results hold its topography, and the row has none for "
            "this participant, session and component",
        )
    correlations = spatial_correlations(parse_map(decision.map), maps, channels)
    order = np.argsort(-correlations, kind="stable")
    best, second = np.append(correlations[order], 0)[:2]
    if is_unambiguous(best, second):
        return int(order[0]), (
            f", matched by its map to component {order[0] + 1} of the new fit "
            f"(spatial correlation {best:.2f})"
        )
    if best == 0:
        raise _stale(
            decision, "most of its topography lies on electrodes that are now bad or absent"
        )
    if best < MIN_CORRELATION:
        raise _stale(
            decision,
            f"no component has its topography now: the best match, number {order[0] + 1}, has a "
            f"spatial correlation of {np.floor(100 * best) / 100:.2f}, and {MIN_CORRELATION} is "
            "needed",
        )
    raise _stale(
        decision,
        f"components {order[0] + 1} and {order[1] + 1} both match its topography now "
        f"(spatial correlations {best:.2f} and {second:.2f})",
    )


def _stale(
    decision: Decision,
    cause: str,
    remedy: str = "Withdraw it on the participant's page, and decide again.",
) -> UnusableData:
    return UnusableData(
        f'review.tsv: "{decision}" is stale. It was made on another ICA fit, {decision.fit}, and '
        f"{cause}. {remedy}"
    )
