"""What a channel's label says: the electrode's name, and the kind of signal."""

import re
from collections.abc import Sequence
from itertools import compress

OLD_NAMES = {"t3": "T7", "t4": "T8", "t5": "P7", "t6": "P8"}
EARS = ("A1", "A2", "M1", "M2")
_PREFIX = re.compile(r"^(EEG|POL)[ _:.-]+", re.IGNORECASE)
_REFERENCE = re.compile(r"[-:_ ](REF|LE|RE|AVG?|AR|CAR|[AM](1|2|12)(REF)?|A1A2)$", re.IGNORECASE)
_KINDS = {
    "eog": r"EOG|^(LO|IO|SO)[12]$|^EYE",
    "ecg": r"E[CK]G",
    "emg": r"EMG",
    "stim": r"^(STATUS|TRIGGER|STI ?\d+|MARKERS?\d*|MARKER_?(HARDWARE|VALUEINT)|HARDWAREMARKER)$"
    r"|DTRIG",
    "misc": r"^(EXG|EXT|GSR|EDA|ERG|RESP|PLET|PPG|PULSE|TEMP|ACC|GYRO|SP02|S[AP]O2|PHOTIC|MISC|DIG"
    r"|AUDIO|SOUND|MIC|BIP)|AUX|^[AM][12]-[AM][12]$"
    # Emotiv's counters, clocks and measures of quality.
    r"|^(COUNTER|INTERPOLATE|RAW_?CQ|(CQ|EQ|POW|PM|MOT|MC|FE)[_.]|(OR_|ORIGINAL)?TIME_?STAMP|SYNC"
    r"|BATTERY|MARKER|FW(BUFFER|CLOCK))",
}


def kind_of(label: str) -> str:
    """`eeg`, unless the label names another kind of signal."""
    bare = _PREFIX.sub("", label.strip())
    return next((k for k, words in _KINDS.items() if re.search(words, bare, re.IGNORECASE)), "eeg")


def electrode_names(labels: Sequence[str]) -> list[str]:
    """Strip type prefixes, padding and the reference from EEG labels: `EEG Fc5.-REF` is `Fc5`."""
    names = [_REFERENCE.sub("", _PREFIX.sub("", label.strip())).strip(" .") for label in labels]
    halves = [name.partition("-") for name in names]
    if len(names) > 1 and len({reference for _, _, reference in halves}) == 1:
        return [electrode.strip(" .") for electrode, _, _ in halves]
    return names


def plain_names(labels: Sequence[str]) -> list[str]:
    """One spelling for each electrode, in lower case."""
    is_eeg = [kind_of(label) == "eeg" for label in labels]
    stripped = iter(electrode_names(list(compress(labels, is_eeg))))
    names = [next(stripped) if eeg else label for label, eeg in zip(labels, is_eeg, strict=True)]
    return [OLD_NAMES.get(name.casefold(), name).casefold() for name in names]


def same_electrode(first: str, second: str) -> bool:
    """Whether two spellings, such as `EEG T3` and `t7`, mean one electrode."""
    names = [electrode_names([label])[0].casefold() for label in (first, second)]
    return len({OLD_NAMES.get(name, name).casefold() for name in names}) == 1


def labelled_reference(labels: Sequence[str]) -> str | None:
    """The reference that all the labels end in, such as LE in `Fp1-LE`. `REF` says nothing."""
    ends = {match[1].upper() if (match := _REFERENCE.search(x.strip())) else "" for x in labels}
    return ends.pop() if len(ends) == 1 and not ends & {"", "REF"} else None
