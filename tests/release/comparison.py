"""Does a table of today keep what a release's table promised?

This reads tables as a user's program does, with pandas alone.
"""

import json
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

TEST = "contrast session groups method feature test"
COMPONENT = "variant frequency component"
RATE = "condition view channel"
KS = "contrast subset modes quantity alternative"
# The columns that identify a row, of those that a release had. The first pattern that fits holds.
KEYS = {
    "results/features.tsv": "subject session condition method feature",
    "results/segments.tsv": "subject kind segment method feature",
    "results/quality.tsv": "subject session condition measure",
    "results/tests.tsv": TEST,
    "results/robustness.tsv": f"variant {TEST}",
    "results/status.tsv": "subject step",
    "results/sham.tsv": "contrast method feature",
    "results/maps.tsv": "contrast method feature channel",
    "results/group_maps.tsv": "contrast session groups method feature channel",
    "results/time_courses.tsv": "contrast method feature time",
    "figures/*/index.tsv": "item file",
    "figures/*/*.tsv": "",  # A paper's table is read by its order.
    "features.tsv": "condition feature",
    "channel_features.tsv": "condition feature channel",
    "time_features.tsv": "condition feature time",
    "spectrum.tsv": "condition frequency",
    "clean/channels.tsv": "session name",
    "clean/components.tsv": "session component",
    "clean/quality.tsv": "session condition measure",
    "clean/stretches.tsv": "session file start",
    "fourier_ica/components.tsv": "component",
    "fourier_ica/maps.tsv": "component channel",
    "fourier_ica/evolution.tsv": "condition press time",
    "complex_ica/components.tsv": COMPONENT,
    "complex_ica/maps.tsv": f"{COMPONENT} channel",
    "complex_ica/matches.tsv": f"{COMPONENT} other_variant other_frequency",
    "complex_ica/fits.tsv": "variant frequency",
    "complex_ica/delays.tsv": "condition frequency",
    "complex_ica/trials.tsv": "condition trial",
    "complex_ica/event_related.tsv": f"{COMPONENT} condition time",
    "microstates/epochs.tsv": "file file_start",
    "microstates/clusters.tsv": "cluster",
    "microstates/cluster_pairs.tsv": "cluster other",
    "microstates/maps.tsv": "cluster channel",
    "microstates/segments.tsv": "segment",
    "microstates/peaks.tsv": "segment time",
    "microstates/variants.tsv": "condition alpha_class signal sites radius seconds",
    "dynamics/ks.tsv": KS,
    "dynamics/ks_baseline.tsv": KS,
    "dynamics/electrodes.tsv": "condition modes channel",
    "dynamics/subsets.tsv": "subset",
    "dynamics/sweep.tsv": "window",
    "gamma_waves/waves.tsv": "source file time",
    "gamma_waves/sources.tsv": "source",
    "gamma_waves/source_rates.tsv": "source condition phase",
    "gamma_waves/rates.tsv": RATE,
    "gamma_waves/phase_rates.tsv": f"{RATE} phase",
    "gamma_waves/breath_rates.tsv": f"{RATE} phase file breath",
    "gamma_waves/breaths.tsv": "file phase breath",
    "gamma_waves/roc.tsv": "",
    "connectivity/matrix.tsv": "condition channel other",
    "voltage_microstates/maps.tsv": "map channel",
}
# These must be filled where they were, but sentences may be reworded, and a fit's name and its
# number of steps follow the processor.
FREE = {"note", "reason", "fit", "steps"}
RELATIVE, ABSOLUTE = 1e-3, 2e-4  # Other processors moved results by up to 3e-5.
# These methods count samples, so another processor's last digit can move a count by one. Their
# features stay within the limits above, but a test of three against three magnifies the step.
COUNTING, MAGNIFIED = ("complexity", "voltage_microstates"), 15


@dataclass(frozen=True)
class Correction:
    """A released result that was wrong: `columns` in the rows that meet the query `rows`.

    If one of them identifies a row, such a row may be gone.
    """

    table: str
    rows: str
    columns: tuple[str, ...]
    reason: str


def read(path):
    return pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False)


def described(path):
    return json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))["columns"]


def broken_promises(name, then_folder, now_folder, corrections=()):
    """What a program that read the table `name` of the release would now trip over."""
    then, now = read(then_folder / name), read(now_folder / name)
    if lost := [column for column in then if column not in now]:
        return [f"{name} lost the columns {lost}"]
    path = PurePosixPath(name)
    keys = next(keys.split() for pattern, keys in KEYS.items() if path.match(pattern))
    keys = [key for key in keys if key in then]
    ids, rows = _identities(then, keys), _identities(now, keys)
    assert ids.is_unique, f"{keys} do not identify the rows of {name}"
    corrections = [correction for correction in corrections if path.match(correction.table)]
    for correction in corrections:
        if set(keys) & set(correction.columns):
            gone = then.eval(correction.rows, engine="python") & ~ids.isin(rows)
            then, ids = then[~gone].reset_index(drop=True), ids[~gone]
    counts = rows.value_counts().reindex(ids, fill_value=0)
    if (counts != 1).any():
        return [f"{name} has {n} rows for {row}" for row, n in counts[counts != 1].items()]

    now = now.set_axis(rows).loc[ids].reset_index(drop=True)
    problems = []
    slack = (
        np.where(then["method"].isin(COUNTING), MAGNIFIED, 1)
        if {"method", "estimate"} <= set(then)
        else 1
    )
    columns_then, columns_now = described(then_folder / name), described(now_folder / name)
    for column, about in columns_then.items():
        if any(about[key] != columns_now[column][key] for key in ("type", "unit")):
            problems.append(f"{name}: {column} has another type or unit")
        differs = ~_agree(then[column], now[column], about["type"], slack)
        if column in ("cluster", "p") and {"cluster", "ci_low", "method"} <= set(then):
            differs &= ~_at_the_threshold(then, keys)
        for correction in corrections:
            if column in correction.columns:
                differs &= ~then.eval(correction.rows, engine="python")
        problems += [
            f"{name}: {column} of {ids[row]} was {then[column][row]}, and is {now[column][row]}"
            for row in np.flatnonzero(differs)
        ]
    return problems


def _identities(table, keys):
    if not keys:
        return pd.Index([f"row {number + 1}" for number in range(len(table))])
    return pd.Index([" | ".join(row) for row in table[keys].to_numpy()])


def _at_the_threshold(maps, keys):
    """The rows of counted maps in which one step could move an electrode into a cluster."""
    bounds = maps[["ci_low", "ci_high"]].replace("n/a", "nan").astype(float)
    is_near = (bounds.abs().min(axis=1) < 5 * ABSOLUTE) & maps["method"].isin(COUNTING)
    return is_near.groupby([maps[key] for key in keys[:-1]]).transform("any")


def _agree(then, now, kind, slack):
    if then.name in FREE:
        return (then == "n/a") | (now != "n/a")
    if kind != "float":
        return then == now
    old, new = (values.replace("n/a", "nan").astype(float) for values in (then, now))
    return pd.Series(np.isclose(new, old, slack * RELATIVE, slack * ABSOLUTE, equal_nan=True))
