"""A recording's channels beside the EEG, as they were recorded."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from stillwave.arrays import FloatArray
from stillwave.recording.clock import Clock

LEAD_INDEX = "leads.json"


@dataclass(frozen=True)
class Lead:
    """One channel of a whole `file`, unfiltered and at its own `rate`.

    `data` is (samples,) in µV, as if every channel held a voltage. A pause holds no samples:
    `clock` gives the time of each on the recording's own clock.
    """

    label: str
    type: str
    file: str
    rate: float
    data: FloatArray
    clock: Clock

    def sample_at(self, seconds: float) -> int:
        """For a time on the recording's clock, such as a segment's `file_seconds`."""
        return round(self.clock.stored_at(seconds) * self.rate)


def load_leads(prepared: Path) -> list[Lead]:
    """Their samples stay on the disk until they are used."""
    leads = []
    for block in json.loads((prepared / LEAD_INDEX).read_text(encoding="utf-8")):
        rows = np.load(prepared / block["samples"], mmap_mode="r")
        clock = Clock(*map(tuple, block["clock"]))
        for (label, kind), row in zip(block["channels"], rows, strict=True):
            leads.append(Lead(label, kind, block["file"], block["rate"], row, clock))
    return leads
