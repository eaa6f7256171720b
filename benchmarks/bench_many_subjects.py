"""How planning and running grow with the number of participants."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.measuring import Result
from benchmarks.studies import meditator, snakemake_seconds, write_study


def study_of(folder: Path, subjects: int, **config: Any) -> Path:
    lines: list[tuple[object, ...]] = [
        (subject, condition, folder / "eeg.bdf", *span)
        for subject in range(subjects)
        for condition, span in (("rest", (0, 20)), ("meditation", (20, 80)))
    ]
    return write_study(folder / f"{subjects}-{len(config)}", lines, **config)


def measure() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        meditator("biosemi16", 128, 80).write(folder / "eeg.bdf")
        few, many = (snakemake_seconds(study_of(folder, n), "--dry-run") for n in (10, 1000))
        detail = f"{many:.0f} s against {few:.1f} s"
        yield Result(
            "A dry run of 1,000 participants against 10", many / few, "×", 30, True, detail
        )
        few, many = (snakemake_seconds(study_of(folder, n, methods=["spectra"])) for n in (2, 20))
        detail = f"{many:.0f} s against {few:.0f} s, with `spectra` alone"
        yield Result("A run of 20 participants against 2", many / few, "×", 12, True, detail)
