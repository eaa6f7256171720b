"""Copies of three real BIDS studies, filled with simulated signals that match their sidecars."""

import json
import shutil

import numpy as np
import pandas as pd

from stillwave.simulation.brain import rhythm
from support import DATA, ROOT, background


def filled_study(folder, name, seconds, subjects=("001", "002", "003")):
    """Alpha is planted 6 dB higher in the tasks `med…`, and while the event is `concentrate`."""
    root = shutil.copytree(DATA / "bids" / name, folder / name, copy_function=shutil.copyfile)
    for path in (root, *root.rglob("*")):
        path.chmod(0o755)
    shutil.copyfile(ROOT / "docs/examples" / f"{name}.yaml", folder / "config.yaml")
    for sidecar in sorted(root.rglob("sub-*_eeg.json")):
        if (subject := sidecar.name[4:7]) in subjects:
            _write_signal(sidecar, name, seconds, int(subject))
    return folder


def _write_signal(sidecar, name, seconds, seed):
    stem = sidecar.name.removesuffix("_eeg.json")
    rate = json.loads(sidecar.read_text())["SamplingFrequency"]
    egi = name == "ds002691"
    scene = background("GSN-HydroCel-32" if egi else "biosemi64", rate, seed, all=seconds)
    gain = 2 if "task-med" in stem else 1
    if egi:
        events = pd.read_csv(sidecar.with_name(f"{stem}_events.tsv"), sep="\t")
        state = events["trial_type"].to_numpy()[np.searchsorted(events["onset"], scene.times) - 1]
        gain = np.where(state == "concentrate", 2, 1)
    scene.add("alpha", scene.head.radial_map(80, 180), 15 * gain * rhythm(scene, 10))
    raw = scene.to_raw()
    if egi:
        raw.drop_channels("Cz").export(sidecar.with_suffix(".set"), verbose="error")
        return
    # As BioSemi writes them: sockets for names, the other inputs, and a Status channel.
    raw.rename_channels({n: f"{'AB'[i // 32]}{i % 32 + 1}" for i, n in enumerate(raw.ch_names)})
    channels_file = sidecar.with_name(f"{stem}_channels.tsv")
    table = (
        channels_file
        if channels_file.exists()
        else sidecar.parents[3] / "task-meditation_channels.tsv"
    )
    others = [*pd.read_csv(table, sep="\t")["name"][64:], "Status"]
    raw.add_reference_channels(others).export(sidecar.with_suffix(".bdf"), verbose="error")
