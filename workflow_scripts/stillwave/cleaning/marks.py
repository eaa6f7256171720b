"""What preparing a session learnt of it, for the later steps and the measures of quality."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from stillwave.signals.intervals import Interval


@dataclass(frozen=True)
class Marks:
    """Samples count from the session's first.

    `blinks` are peaks, and `blink_spans` what to reject for them where there is no ICA.
    `interpolated`, `stuck` and `clipped` are lost packets, dropouts of good electrodes and clipping
    of any. `excluded` are the files and conditions that were excluded as a whole.
    By condition, `seconds` is its whole time and `missing` the part that no file held.
    `recorded_band` is what the recording held, and `pass_band` what our filter lets through.
    `stated_band` is the narrowest that the files' headers state, and `stated_reference` their
    reference. `mains` is the line noise that was found. The `notched` frequencies were removed
    with their harmonics, and the `other_notches` alone.
    More than `most_above_limit` electrodes above `max_microvolts` exclude the participant.
    """

    blinks: list[int]
    blink_spans: list[Interval]
    interpolated: list[Interval]
    stuck: list[Interval]
    clipped: list[Interval]
    excluded: list[Interval]
    seconds: dict[str, float]
    missing: dict[str, float]
    rounding: float
    recorded_band: tuple[float, float]
    pass_band: tuple[float, float]
    stated_band: tuple[float, float]
    stated_reference: str | None
    recorded_rate: float
    mains: float | None
    notched: list[float]
    other_notches: list[float]
    max_microvolts: float
    most_above_limit: int

    def save(self, folder: Path, session: str) -> None:
        (folder / f"ses-{session}_marks.json").write_text(json.dumps(asdict(self)), "utf-8")

    @classmethod
    def load(cls, folder: Path, session: str) -> "Marks":
        saved = json.loads((folder / f"ses-{session}_marks.json").read_text("utf-8"))
        for key in ("blink_spans", "interpolated", "stuck", "clipped", "excluded"):
            saved[key] = [tuple(interval) for interval in saved[key]]
        return cls(**saved)
