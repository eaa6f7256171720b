"""How long the report of 100 participants takes to open in a browser."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from playwright.sync_api import sync_playwright

from benchmarks.measuring import Result
from benchmarks.studies import snakemake_seconds

ANALYSED, SUBJECTS = 4, 100
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def config(subjects: int) -> str:
    simulation = {"subjects": subjects, "caps": ["biosemi32"]}
    return json.dumps({"recordings": "simulated", "simulation": simulation})


def measure() -> Iterator[Result]:
    """With all six methods. The participants are copies of a few."""
    with TemporaryDirectory() as name:
        study = Path(name)
        (study / "config.yaml").write_text(config(ANALYSED))
        pages = [f"results/sub-sim{n:02}/report.html" for n in range(1, ANALYSED + 1)]
        snakemake_seconds(study, *pages)
        for number in range(ANALYSED + 1, SUBJECTS + 1):
            original = f"sub-sim{1 + number % ANALYSED:02}"
            (study / f"results/sub-sim{number:02}").symlink_to(original)
        (study / "config.yaml").write_text(config(SUBJECTS))
        rules = ("--allowed-rules", "test_group", "write_methods", "write_report")
        snakemake_seconds(study, "results/report.html", *rules)
        report = study / "results/report.html"
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            start = perf_counter()
            page.goto(report.as_uri())
            page.evaluate(PAINTED)
            seconds = perf_counter() - start
        size = f"{report.stat().st_size / 1e6:.0f} MB, in Chromium"
    yield Result(f"Opening the report of {SUBJECTS} participants", seconds, "s", 3, True, size)
