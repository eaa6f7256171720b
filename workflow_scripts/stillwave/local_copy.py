"""Snakemake fetches a remote module file by file, but planning and the jobs need the library whole.

The Snakefile runs this file before it can import any other.
"""

import hashlib
import io
import os
import shutil
import subprocess
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

# A web server lists no folders. `python3 tasks.py lock` writes this list for it.
LISTING = "workflow_scripts/files.txt"
PARTS = ("config.yaml", "presets", "workflow_scripts")


def local_copy(source: Any, cache: Any) -> Path:
    """The workflow's folder on this machine, given Snakemake's name for it and its source cache."""
    if isinstance(source, os.PathLike):
        return Path(source)
    if hasattr(source, "hosted_repo"):
        files = _from_git(source.hosted_repo.repo_clone, source.ref, source.path)
    elif hasattr(source, "repo_path"):
        files = _from_git(source.repo_path, source.ref, source.path)
    else:
        files = _from_server(source, cache)
    digest = hashlib.sha256(repr(sorted(files.items())).encode()).hexdigest()[:16]
    if not (folder := Path(".snakemake", "workflow", digest).absolute()).exists():
        _write(files, folder)
    return folder


def _from_git(repository: Path, ref: str, inside: str) -> dict[str, bytes]:
    tree = f"{ref}:{os.path.normpath(inside).removeprefix('.')}"
    packed = subprocess.check_output(
        ["git", "-C", repository, "archive", "--format=zip", tree, *PARTS]
    )
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return {
            member.filename: archive.read(member)
            for member in archive.filelist
            if not member.is_dir()
        }


def _from_server(source: Any, cache: Any) -> dict[str, bytes]:
    def read(name: str) -> bytes:
        return Path(cache.get_path(source.join(name))).read_bytes()

    names = read(LISTING).decode().split()
    with ThreadPoolExecutor(4) as pool:
        return dict(zip(names, pool.map(read, names), strict=True))


def _write(files: dict[str, bytes], folder: Path) -> None:
    """By renaming, since cluster jobs may do this at the same time."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    partial = Path(tempfile.mkdtemp(dir=folder.parent))
    for name, content in files.items():
        (partial / name).parent.mkdir(parents=True, exist_ok=True)
        (partial / name).write_bytes(content)
    shutil.copymode(folder.parent, partial)
    try:
        partial.rename(folder)
    except OSError:
        shutil.rmtree(partial)
