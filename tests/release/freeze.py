"""Keep what a release made of a study, for `promises.py` to compare later code with.

PYTHONPATH=tests python -m release.freeze CHECKOUT_OF_THE_RELEASE NAME_OF_THE_STUDY
"""

import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from release.studies import STUDIES

PRIVATE = {"prepare", "artifact_ica", "variants", "sham", "pooled", "voltage_peaks"}
PRIVATE_FILES = ["report_figures/*_[0-9]*", "sub-*/*/session_*", "sub-*/*/group_maps.*"]
# The study's tables, everyone's cleaning, one example of every other table, and the named fits.
KEPT = ["*.tsv", "figures/*/*.tsv", "voltage_microstates/*.tsv", "sub-*/clean/*.tsv"]
KEPT += ["sub-sim1/*/*.tsv"]
KEPT += ["sub-sim6/complex_ica/trials.tsv", "sub-sim6/complex_ica/event_related.tsv"]
FITS = ["sub-sim1/artifact_ica/*.npz", "sub-sim2/artifact_ica/*.npz"]


def public(results, patterns):
    files = {path.relative_to(results) for pattern in patterns for path in results.glob(pattern)}
    files = {path for path in files if not any(map(path.match, PRIVATE_FILES))}
    return sorted(path for path in files if not PRIVATE & set(path.parent.parts))


def freeze(results, archive):
    patterns = ["*.tsv", "*.html", "*.md", "*_clean_raw.fif", "*.png", "*.pdf"]
    patterns += ["provenance.json", "detector_seconds.json", "maps.fif"]
    names = public(results, [f"**/{pattern}" for pattern in patterns])
    (results / "public_files.txt").write_text("".join(f"{name.as_posix()}\n" for name in names))
    tables = public(results, KEPT)
    files = [*tables, *(table.with_suffix(".json") for table in tables)]
    files += [path.relative_to(results) for pattern in FITS for path in results.glob(pattern)]
    with tarfile.open(archive, "w:xz") as tar:
        for file in sorted([*files, Path("provenance.json"), Path("public_files.txt")]):
            tar.add(results / file, "results" / file)


if __name__ == "__main__":
    checkout, stored = Path(sys.argv[1]).resolve(), STUDIES[sys.argv[2]]
    with tempfile.TemporaryDirectory() as temporary:
        study = shutil.copytree(stored.folder, Path(temporary, "study"))
        stored.write_recordings(study)
        places = ["--snakefile", checkout / "Snakefile", "--directory", study]
        command = [sys.executable, "-m", "snakemake", *stored.targets, "--cores", "all", *places]
        # The release's own library must run, and older ones leave ONNX Runtime's telemetry on.
        variables = {"PYTHONPATH": str(checkout / "workflow_scripts"), "ORT_DISABLE_TELEMETRY": "1"}
        subprocess.run(command, env=os.environ | variables, check=True)
        freeze(study / "results", stored.archive)
