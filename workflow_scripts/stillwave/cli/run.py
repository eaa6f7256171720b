"""`stillwave run`: hand a study to Snakemake."""

import os
import sys
from pathlib import Path


def snakemake_command(workflow_folder: Path, study: Path, arguments: list[str]) -> list[str]:
    """All cores are used, unless the arguments or a profile say otherwise."""
    says_how = ("-c", "--cores", "-j", "--jobs", "--profile", "--executor", "-e")
    chosen = "SNAKEMAKE_PROFILE" in os.environ or any(a.startswith(says_how) for a in arguments)
    places = ["--snakefile", str(workflow_folder / "Snakefile"), "--directory", str(study)]
    return [
        sys.executable,
        "-m",
        "snakemake",
        *([] if chosen else ["--cores", "all"]),
        *places,
        *arguments,
    ]
