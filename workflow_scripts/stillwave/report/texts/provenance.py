"""The record of a run: its settings, software, seeds and inputs."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from stillwave import __version__
from stillwave.results.status import Status
from stillwave.results.step import derive_seed
from stillwave.results.versions import loaded_versions
from stillwave.study.files import checksum


def used_versions(statuses: Iterable[Path]) -> dict[str, list[str]]:
    """Each package's versions in the jobs themselves, which may have run in other environments."""
    used: dict[str, set[str]] = {}
    for versions in [loaded_versions(), *(Status.load(path).versions for path in statuses)]:
        for name, version in versions.items():
            used.setdefault(name, set()).add(version)
    return {name: sorted(used[name]) for name in sorted(used, key=str.lower)}


def provenance(
    config: Mapping[str, Any], statuses: list[Path], typed_files: Iterable[str]
) -> dict[str, Any]:
    checksums = {name: checksum(Path(name)) for name in typed_files}
    seeds: dict[str, dict[str, int]] = {}
    for path in statuses:
        subject, step = path.parents[1].name.removeprefix("sub-"), path.parent.name
        seeds.setdefault(subject, {})[step] = derive_seed(config["seed"], subject, step)
        if (inputs := path.with_name("inputs.json")).exists():
            checksums |= json.loads(inputs.read_text(encoding="utf-8"))["sha256"]
    return {
        "format_version": 1,
        "simulated": config["recordings"] == "simulated",
        "settings": config,
        "versions": {"stillwave": [__version__]} | used_versions(statuses),
        "seeds": {"study": config["seed"], "subjects": seeds},
        "sha256": dict(sorted(checksums.items())),
    }
