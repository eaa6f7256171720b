"""Keep what a release made of a study, for `test_study.py` to compare later code with.

python tests/release/freeze.py CHECKOUT_OF_THE_RELEASE tests/release/versionN
"""

import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from recordings import write_recordings

TARGETS = ["sham", "robustness", "figures"]
PRIVATE = {"prepare", "artifact_ica", "variants", "sham"}
# The study's tables, everyone's cleaning, one example of every other table, and the named fits.
KEPT = ["*.tsv", "figures/*/*.tsv", "sub-*/clean/*.tsv", "sub-sim1/*/*.tsv"]
KEPT += ["sub-sim6/complex_ica/trials.tsv", "sub-sim6/complex_ica/event_related.tsv"]
FITS = ["sub-sim1/artifact_ica/*.npz", "sub-sim2/artifact_ica/*.npz"]


def public(results, patterns):
    found = {path.relative_to(results) for pattern in patterns for path in results.glob(pattern)}
    return sorted(path for path in found if not PRIVATE & set(path.parent.parts))


def freeze(results, archive):
    patterns = ["*.tsv", "*.html", "*.md", "*_clean_raw.fif", "*.png", "*.pdf"]
    patterns += ["provenance.json", "detector_seconds.json"]
    names = public(results, [f"**/{pattern}" for pattern in patterns])
    (results / "public_files.txt").write_text("".join(f"{name.as_posix()}\n" for name in names))
    tables = public(results, KEPT)
    files = [*tables, *(table.with_suffix(".json") for table in tables)]
    files += [path.relative_to(results) for pattern in FITS for path in results.glob(pattern)]
    with tarfile.open(archive, "w:xz") as tar:
        for file in sorted([*files, Path("provenance.json"), Path("public_files.txt")]):
            tar.add(results / file, "results" / file)


if __name__ == "__main__":
    checkout, folder = map(Path, sys.argv[1:])
    with tempfile.TemporaryDirectory() as temporary:
        study = shutil.copytree(folder, Path(temporary, "study"))
        write_recordings(study)
        places = ["--snakefile", checkout / "Snakefile", "--directory", study]
        command = [sys.executable, "-m", "snakemake", *TARGETS, "--cores", "all", *places]
        subprocess.run(command, check=True)
        freeze(study / "results", folder / "results.tar.xz")
