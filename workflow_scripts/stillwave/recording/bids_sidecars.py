"""Apply a BIDS recording's sidecars, as mne-bids reads them."""

import shutil
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import mne
import mne_bids

from stillwave.recording.events import GAP_NAMES
from stillwave.recording.formats import reader_options
from stillwave.recording.formats.reader_errors import reading
from stillwave.study.bids import sidecars
from stillwave.study.files import parts_of


def apply_sidecars(raw: mne.io.BaseRaw, file: str) -> None:
    """Give `raw` the sidecars' channel names, types, positions and events. Its own gaps stay."""
    with TemporaryDirectory() as root, warnings.catch_warnings(action="ignore"), reading(file):
        described = _read_mirror(file, Path(root))
    types = dict(zip(described.ch_names, described.get_channel_types(), strict=True))
    if len(types) == len(raw.ch_names) and set(types) != set(raw.ch_names):
        raw.rename_channels(dict(zip(raw.ch_names, types, strict=True)))
    shared = {name: kind for name, kind in types.items() if name in raw.ch_names}
    raw.set_channel_types(shared, on_unit_change="ignore", verbose="error")
    if described.info["dig"]:
        raw.set_montage(described.get_montage(), on_missing="ignore", verbose="error")
    if "events.tsv" in sidecars(Path(file)):
        gaps = [note for note in raw.annotations if GAP_NAMES.match(note["description"])]
        marks = [(n["onset"] - raw.first_time, n["duration"], n["description"]) for n in gaps]
        marks += [
            (note["onset"] - described.first_time, note["duration"], note["description"])
            for note in described.annotations
        ]
        annotations = mne.Annotations(*zip(*marks, strict=True)) if marks else None
        raw.set_annotations(annotations, emit_warning=False)


def _read_mirror(file: str, root: Path) -> mne.io.BaseRaw:
    """mne-bids puts lock files beside what it reads, so it is shown links and copies instead."""
    folder = root / "sub-x" / "eeg"
    folder.mkdir(parents=True)
    for part in parts_of(file):
        (folder / part.name).symlink_to(part.absolute())
    suffix = Path(file).suffix.lower()
    for part in parts_of(file)[::-1]:
        (link := folder / f"sub-x_task-x_eeg{part.suffix.lower()}").unlink(missing_ok=True)
        link.symlink_to(part.absolute())
    for kind, path in sidecars(Path(file)).items():
        about = "task-x" if kind in ("channels.tsv", "events.tsv") else "space-CapTrak"
        shutil.copyfile(path, folder / f"sub-x_{about}_{kind}")
    mirrored = mne_bids.BIDSPath(
        "x", task="x", datatype="eeg", suffix="eeg", extension=suffix, root=root
    )
    options: dict[str, Any] = {
        "extra_params": reader_options(file, warn=lambda _: None),
        "verbose": "error",
    }
    try:
        return mne_bids.read_raw_bids(mirrored, on_ch_mismatch="reorder", **options)
    except (ValueError, RuntimeError):
        # The names differ, not just their order: the sidecar's replace the file's.
        return mne_bids.read_raw_bids(mirrored, on_ch_mismatch="rename", **options)
