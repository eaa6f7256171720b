"""Simulated recordings and studies for the benchmarks, and the cleaning in one process."""

import os
import subprocess
import sys
import time
import venv
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import psutil
import yaml

from benchmarks.real_data import DATA
from stillwave.cleaning.applying.subject import clean_subject
from stillwave.cleaning.flagging.subject import prepare_subject
from stillwave.cleaning.ica.subject import fit_subject
from stillwave.methods.voltage_microstates.analysis.group import fit_group_maps
from stillwave.methods.voltage_microstates.analysis.peaks import save_peaks
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.step import Step
from stillwave.simulation.scene import Scene
from stillwave.simulation.subject import simulate_subject
from stillwave.study.config import merge, read_config
from stillwave.study.recordings import Row
from stillwave.study.settings.cleaning import CleanSettings
from stillwave.study.settings.reading import ReadingSettings
from stillwave.study.settings.simulation import SimulationSettings

ROOT = Path(__file__).parents[1]
DEFAULTS = read_config(ROOT / "config.yaml")
CORES = 2
EEGMAT = DATA / "eegmat"


def meditator(cap: str, rate: int, seconds: int, seed: int = 0) -> Scene:
    """A participant of the demo, who rests for a quarter of the time."""
    lengths = {"rest": seconds // 4, "meditation": seconds - seconds // 4}
    stages = [{"name": name, "seconds": length} for name, length in lengths.items()]
    changes = {"caps": [cap], "rate": rate, "stages": stages}
    return simulate_subject("sim04", SimulationSettings(**DEFAULTS["simulation"] | changes), seed)


def new_step(folder: Path) -> Step:
    folder.mkdir(exist_ok=True, parents=True)
    return Step(folder)


def clean(folder: Path, file: Path, **changes: Any) -> None:
    settings = CleanSettings(**merge(DEFAULTS["clean"], changes))
    reading = ReadingSettings(**{key: DEFAULTS[key] for key in ReadingSettings.model_fields})
    rows = [Row(subject="1", condition="all", file=str(file))]
    prepare_subject(rows, settings, reading, new_step(folder / "prepare"))
    fit_subject(folder / "prepare", settings.ica, new_step(folder / "ica"))
    clean_subject(folder / "prepare", folder / "ica", settings, new_step(folder / "clean"))


def fit_voltage_maps(folder: Path, people: Iterable[CleanEEG], settings: Any) -> Path:
    """The two steps that precede a participant's voltage microstates. Gives the table of maps."""
    folders = []
    for number, eeg in enumerate(people):
        folders.append(folder / f"peaks{number}")
        save_peaks(eeg, settings, new_step(folders[-1]))
    fit_group_maps(folders, settings, 0, folder / "maps.tsv")
    return folder / "maps.tsv"


def write_study(folder: Path, lines: list[tuple[object, ...]], **config: Any) -> Path:
    """Each line is a participant, a condition and a file, and may go on with a start and a stop."""
    folder.mkdir(exist_ok=True)
    rows = [("subject", "condition", "file", "start", "stop"), *lines]
    (folder / "sheet.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    (folder / "config.yaml").write_text(yaml.safe_dump({"recordings": "sheet.tsv"} | config))
    return folder


def eegmat_lines(people: int) -> list[tuple[object, ...]]:
    return [
        (f"{number:02}", condition, EEGMAT / f"Subject{number:02}_{run}.edf")
        for number in range(0, 2 * people, 2)
        for run, condition in ((1, "rest"), (2, "arithmetic"))
    ]


def peer_programs(*packages: str) -> Path:
    """Install into `.venv-peer`, or the folder that STILLWAVE_PEER names, and give its `bin`."""
    folder = Path(os.environ.get("STILLWAVE_PEER", ROOT / ".venv-peer")).absolute()
    if not (python := folder / "bin" / "python").exists():
        venv.create(folder, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "-q", *packages], check=True)
    return python.parent


@dataclass(frozen=True)
class Cost:
    """Seconds by the clock, and the peak gigabytes of all processes together."""

    seconds: float
    gigabytes: float


def cost_of(*command: object, folder: Path = ROOT) -> Cost:
    started, peak, resident = time.perf_counter(), 0, 0
    with TemporaryFile("w+") as printed:
        run = psutil.Popen(list(map(str, command)), cwd=folder, stdout=printed, stderr=printed)
        while run.poll() is None:
            with suppress(psutil.Error):
                # Only the proportional size counts shared pages once, but it is slow to read.
                processes = [run, *run.children(recursive=True)]
                if (now := sum(member.memory_info().rss for member in processes)) > resident:
                    resident = now
                    peak = max(peak, sum(member.memory_full_info().pss for member in processes))
                run.wait(0.5)
        if run.returncode:
            printed.seek(0)
            raise RuntimeError(printed.read()[-6000:])
    return Cost(time.perf_counter() - started, peak / 1e9)


def workflow_cost(study: Path, *arguments: str, workflow: Path = ROOT) -> Cost:
    if workflow == ROOT:
        return cost_of(sys.executable, "-m", "stillwave.cli", "run", study, *arguments, "-c", CORES)
    places = ("--cores", CORES, "--directory", study)
    return cost_of(sys.executable, "-m", "snakemake", *arguments, *places, folder=workflow)


def snakemake_seconds(study: Path, *arguments: str) -> float:
    return workflow_cost(study, *arguments).seconds


def gigabytes_in(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e9
