"""The columns that BrainFlow 5 writes for each device, as its `get_board_descr` gives them."""

import re
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Board:
    """`ids` are BrainFlow's numbers. The last two columns are the time stamp and the marker.

    The first of `rates` is the default. The column `counter` numbers each sample, or else each
    packet of `packet` samples, in the manner that `numbering` names.
    """

    ids: tuple[int, ...]
    rates: tuple[float, ...]
    columns: int
    eeg: range
    sites: str = ""
    counter: int = 0
    packet: int = 1
    numbering: Literal["samples", "muse", "athena", "ganglion"] = "samples"


_CYTON = "Fp1 Fp2 C3 C4 P7 P8 O1 O2"
_MUSE = "TP9 AF7 AF8 TP10"
# What the command `~` sets in OpenBCI's firmware.
_CYTON_RATES = (250, 500, 1000, 2000, 4000, 8000, 16_000)
_GANGLION_RATES = (200, 400, 800, 1600, 3200, 6400, 12_800, 25_600)
BOARDS = {
    "cyton": Board((0,), _CYTON_RATES, 24, range(1, 9), _CYTON),
    "cyton_daisy": Board(
        (2,), (125, *_CYTON_RATES), 32, range(1, 17), f"{_CYTON} F7 F8 F3 F4 T7 T8 P3 P4"
    ),
    "ganglion": Board((1, 46), _GANGLION_RATES, 15, range(1, 5), packet=2, numbering="ganglion"),
    "muse_2016": Board((41, 42), (256,), 7, range(1, 5), _MUSE, packet=12, numbering="muse"),
    "muse_2": Board((38, 22), (256,), 8, range(1, 5), _MUSE, packet=12, numbering="muse"),
    "muse_s": Board((39, 21), (256,), 8, range(1, 5), _MUSE, packet=12, numbering="muse"),
    "muse_s_athena": Board((67,), (256,), 11, range(1, 5), _MUSE, numbering="athena"),
    "brainbit": Board((7,), (250,), 12, range(1, 5), "T3 T4 O1 O2"),
    "crown": Board((23,), (256,), 12, range(1, 9), "CP3 C3 F5 PO3 PO4 F6 C4 CP4"),
    "unicorn": Board((8,), (250,), 19, range(8), "Fz C3 Cz C4 Pz PO7 Oz PO8", counter=15),
}


def board_name(typed: str) -> str:
    """From our name, or BrainFlow's (`MUSE_2_BOARD`), or its number."""
    plain = re.sub(r"[\W_]|bled|native|board", "", typed.lower())
    for name, board in BOARDS.items():
        if typed in map(str, board.ids) or plain == name.replace("_", ""):
            return name
    raise ValueError(f"it should be one of {', '.join(BOARDS)}")
