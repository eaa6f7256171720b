"""Events: how they are named, and which of them mark a gap."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

# MNE's, EEGLAB's and BrainVision's words for what must not be analysed.
GAP_NAMES = re.compile(r"(bad|edge|new segment)(?![a-z])|(.*/)?boundary(?![a-z])", re.IGNORECASE)
JOIN_NAMES = re.compile("boundary|new segment|acq_skip", re.IGNORECASE)
ARTIFACTS = re.compile(
    "(?<![a-z])(acq|amp|art[ie]fact|blink|bound|break|chan|cough|data|e[cmo]g|epoch|eye|flat|jump|"
    "interval|manual|mo(ve|tion)|muscle|nan|nois|peak|period|seg|signal|span|trial)",
    re.IGNORECASE,
)
JOIN = "EDGE boundary"
TIME_ZERO = "time_zero"  # The event that marks what each epoch is locked to.


@dataclass(frozen=True, order=True)
class Event:
    """Times are in seconds. `cells` are a BIDS event's other columns, each as `column=value`."""

    time: float
    name: str
    duration: float = 0.0
    cells: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        """Also for a row that has no `trial_type`."""
        return self.name or next(iter(self.cells), "event")


def split_gaps(events: Sequence[Event], chosen: Collection[str]) -> tuple[list[Event], list[Event]]:
    """The ordinary events, and those that mark a join or a segment that the user rejected.

    An event that the study has `chosen` by name, such as `bad_mood`, is ordinary. A join is both.
    """
    wanted = {event for name in chosen for event in named(events, name)}
    ordinary = []
    gaps = []
    for event in events:
        values = [cell.removeprefix("value=") for cell in event.cells if cell.startswith("value=")]
        names = [event.name, *(v for v in values if v == "boundary" or v.startswith("BAD_"))]
        is_gap = any(GAP_NAMES.match(name) and not _is_a_state(name, event) for name in names)
        is_join = is_gap and any(map(JOIN_NAMES.search, names))
        if is_join:
            # The duration of EEGLAB's boundary is that of the data already cut out.
            cut_out = any(name.rpartition("/")[2] == "boundary" for name in names)
            gaps.append(replace(event, duration=0) if cut_out else event)
        elif is_gap and event not in wanted:
            gaps.append(event)
        if not is_gap or event in wanted:
            ordinary.append(event)
    return ordinary, gaps


def _is_a_state(name: str, event: Event) -> bool:
    """BIDS events are the study's own, so there a lower-case `bad_…` must also name an artifact."""
    return bool(event.cells) and bool(re.match("bad.|edge.", name)) and not ARTIFACTS.search(name)


def named(events: Sequence[Event], name: str) -> list[Event]:
    """The events called `name`.

    Failing that, `S 12` or `12` will do for `Stimulus/S 12`, and in BIDS so will the `value`, or
    `column=value`. Last comes a cell of any other column, if only one column has it.
    """
    if exact := [event for event in events if event.name == name]:
        return exact
    plain = _plain(name)
    spelt = {plain, f"value={plain}"}
    short = [
        e for e in events if plain in _short_names(e.name) or spelt & set(map(_plain, e.cells))
    ]
    if short:
        return short
    cells = {c for event in events for c in event.cells if _plain(c).partition("=")[2] == plain}
    if len({cell.partition("=")[0] for cell in cells}) != 1:
        return []
    return [event for event in events if cells & set(event.cells)]


def _plain(name: str) -> str:
    return re.sub(r"(?<=\d)\.0+$", "", "".join(name.casefold().split()))


def _short_names(name: str) -> set[str]:
    parts = _plain(name).split("/")
    return {_plain(name), *parts, re.sub(r"^s0*(\d+)$", r"\1", parts[-1])}
