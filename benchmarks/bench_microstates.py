"""Microstates against the cleaning of the same recording, and as recordings grow."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measuring import Result, in_fresh_process, timed
from benchmarks.studies import DEFAULTS, clean, meditator, new_step
from stillwave.methods.microstates.analysis import analyse
from stillwave.methods.microstates.declaration import MicrostatesSettings
from stillwave.recording.clean_eeg import CleanEEG, load_clean_eeg
from stillwave.recording.subject import Subject

SECONDS, REPEATS = 240, 10


def repeated(eeg: CleanEEG, repeats: int) -> CleanEEG:
    """One continuous segment, which is the case that needs most memory."""
    whole = replace(eeg.stretches[0], start=0, stop=eeg.data.shape[1] * repeats)
    return replace(eeg, data=np.tile(eeg.data, repeats), stretches=[whole])


def find_microstates(folder: Path, repeats: int) -> None:
    eeg = repeated(load_clean_eeg(folder / "clean"), repeats)
    analyse(
        Subject(eeg),
        MicrostatesSettings(**DEFAULTS["microstates"]),
        new_step(folder / "microstates"),
    )


def measure() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        meditator("biosemi128", 512, SECONDS).write(folder / "eeg.bdf")
        cleaning, _ = timed(lambda: clean(folder, folder / "eeg.bdf"))
        short, _ = in_fresh_process(find_microstates, folder, 1)
        long, gigabytes = in_fresh_process(find_microstates, folder, REPEATS)
    work = "Microstates, 128 channels × 4 min: time against cleaning"
    detail = f"{short:.2f} s against {cleaning:.1f} s"
    yield Result(work, short / cleaning, "×", 1, at_most=True, detail=detail)
    work, detail = "The same: growth in time from 4 to 40 min", f"{long:.1f} s for 40 min"
    yield Result(work, long / short, "×", 12, at_most=True, detail=detail)
    yield Result("The same: peak memory at 40 min", gigabytes, "GB", 2, at_most=True)
