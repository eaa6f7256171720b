"""Maps for the decisions that name only their fit, as all of format version 1 do.

The results hold such a fit until the next refit, so its maps are copied out of them before any
job starts. Snakemake's own environment need not have NumPy, so none is used.
"""

import ast
import csv
import json
import re
import zipfile
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from stillwave.errors import StudyError
from stillwave.methods import NAMES, declared
from stillwave.study.component_maps import fit_name, map_text, parse_map
from stillwave.study.review import Decision

FOLDER = Path("review_fits")
# For each kind of decision on a component, the step that fits it.
FITTED_IN = {"component": "artifact_ica"} | {
    kind: name for name in NAMES if (kind := declared(name).decision)
}
Mixing = Sequence[Sequence[complex]]  # (channels, components)
UNFINISHED = (OSError, ValueError, LookupError, TypeError, zipfile.BadZipFile)


def kept_file(subject: str, decision: Decision) -> Path | None:
    """Where the maps of the decision's fit belong, if it needs them."""
    if decision.kind not in FITTED_IN or decision.map:
        return None
    if not re.fullmatch("fit-[0-9a-f]{8}", decision.fit):
        return None
    return FOLDER / f"sub-{subject}_{decision.kind}_{decision.fit}.json"


def with_map(subject: str, decision: Decision, *, may_write: bool = True) -> Decision:
    """The decision with its component's map, if that was kept or can be kept now."""
    path = kept_file(subject, decision)
    if path is None:
        return decision
    maps: dict[int, str] = {}
    if path.exists():
        maps = _load(path)
    else:
        # A step that never ran, or was cut short, holds no fit.
        with suppress(*UNFINISHED):
            read = _artifact_maps if decision.kind == "component" else _method_maps
            folder = Path("results", f"sub-{subject}", FITTED_IN[decision.kind])
            maps = dict(enumerate(read(folder, decision.fit), start=1))
        if maps and may_write:
            _keep(path, maps)
    return decision.model_copy(update={"map": maps.get(int(decision.name), "")})


def _keep(path: Path, maps: dict[int, str]) -> None:
    record = {"format_version": 1, "maps": maps}
    partial = path.with_suffix(".partial")
    try:
        FOLDER.mkdir(exist_ok=True)
        partial.write_text(json.dumps(record, indent=1), encoding="utf-8")
        partial.replace(path)
    except OSError as error:
        raise StudyError(
            f"{path}: it cannot be written ({error.strerror}), and without it a refit would lose "
            "a decision in review.tsv. Check the folder's permissions and free space."
        ) from error


def _load(path: Path) -> dict[int, str]:
    try:
        maps = json.loads(path.read_text(encoding="utf-8-sig"))["maps"]
        return {int(number): text for number, text in maps.items() if parse_map(text)}
    except (*UNFINISHED, AttributeError) as error:
        raise StudyError(
            f"{path}: it is damaged. Restore it from a copy. Or delete it, and decide again "
            "on whatever the next run refuses."
        ) from error


def _artifact_maps(folder: Path, fit: str) -> list[str]:
    for path in sorted(folder.glob("ses-*_ica.npz")):
        mixing = _read_matrix(path, "mixing")
        if fit_name(mixing) != fit:
            continue
        session = path.name.removeprefix("ses-").removesuffix("_ica.npz")
        electrodes = [
            row
            for row in _rows(folder.parent / "clean/channels.tsv")
            if (row["session"], row["type"]) == (session, "eeg")
            and not row["reason"].startswith("missing from another file")
        ]
        good = {
            row["name"]: weights
            for row, weights in zip(electrodes, mixing, strict=True)
            if row["status"] == "good"
        }
        return _map_texts(list(good), list(good.values()))
    return []


def _method_maps(folder: Path, fit: str) -> list[str]:
    by_channel: dict[str, list[complex]] = {}
    for row in _rows(folder / "maps.tsv"):
        weight = complex(float(row["real"]), float(row["imag"]))
        by_channel.setdefault(row["channel"], []).append(weight)
    mixing = list(by_channel.values())
    return _map_texts(list(by_channel), mixing) if fit_name(mixing) == fit else []


def _map_texts(channels: Sequence[str], mixing: Mixing) -> list[str]:
    return [map_text(channels, weights) for weights in zip(*mixing, strict=True)]


def _rows(table: Path) -> Iterator[dict[str, str]]:
    with table.open(encoding="utf-8", newline="") as file:
        yield from csv.DictReader(file, delimiter="\t", restval="")


def _read_matrix(npz: Path, name: str) -> Mixing:
    """A matrix of doubles, by version 1.0 of NumPy's file format."""
    with zipfile.ZipFile(npz) as archive:
        content = archive.read(f"{name}.npy")
    start = 10 + int.from_bytes(content[8:10], "little")
    header = ast.literal_eval(content[10:start].decode("latin1"))
    values = array("d", content[start:])
    (rows, columns) = header["shape"]
    if header["fortran_order"]:
        return [values[row::rows] for row in range(rows)]
    return [values[row * columns : (row + 1) * columns] for row in range(rows)]
