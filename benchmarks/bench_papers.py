"""Each preset on one simulated participant of its paper's size, to the report."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from benchmarks.measuring import Result
from benchmarks.studies import ROOT, gigabytes_in, workflow_cost
from stillwave.results.tables import read_table


def measure() -> Iterator[Result]:
    for preset in sorted(path.stem for path in ROOT.glob("presets/*.yaml")):
        size = {"full_size": True, "full_subjects": 1, "groups": []}
        config: dict[str, object] = {
            "recordings": "simulated",
            "preset": preset,
            "simulation": size,
        }
        config["complex_ica"] = {"solver": "lbfgs"}  # The published one takes hours.
        with TemporaryDirectory() as name:
            (study := Path(name)).joinpath("config.yaml").write_text(yaml.safe_dump(config))
            workflow_cost(study, "--until", "simulate")
            before, cost = gigabytes_in(study / "results"), workflow_cost(study)
            disk = gigabytes_in(study / "results") - before
            if set(read_table(study / "results/status.tsv")["status"]) != {"ok"}:
                raise RuntimeError(f"A step of {preset} was skipped.")
        detail = f"{cost.seconds:.0f} s, and {disk:.2f} GB of results"
        work = f"`{preset}` at its paper's size: peak memory"
        yield Result(work, cost.gigabytes, "GB", 4, True, detail)
