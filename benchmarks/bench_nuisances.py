"""Every primary feature on real rest, under confounding changes and under planted effects.

The table of docs/validation.md goes to the standard error.
"""

import logging
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measuring import Result
from benchmarks.nuisances import (
    BANDS,
    DOSE,
    DOSED,
    EFFECTS,
    PEOPLE,
    Change,
    half_the_length,
    level,
    no_change,
    person,
)
from benchmarks.real_data import DATA
from benchmarks.studies import DEFAULTS, fit_voltage_maps, new_step
from stillwave.errors import NotApplicable
from stillwave.group.inference import paired_t
from stillwave.group.regression import adjusted_mean
from stillwave.methods import declared
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.subject import Subject
from stillwave.results.significance import LEVEL
from stillwave.results.tables import read_table
from stillwave.study.config import merge

# These skip work that no primary feature reads, but for Fourier-ICA's starts, and admit these
# recordings, which end at 45 Hz, to the search for gamma waves.
METHODS: dict[str, dict[str, Any]] = {
    "spectra": {},
    "fourier_ica": {"starts": 1},
    "complex_ica": {"band": [8, 13], "variants": ["complex"]},
    "microstates": {},
    "dynamics": {"subsets": [], "sweep": {"windows": [0.24], "max_windows": 1}},
    "gamma_waves": {"min_bandwidth": 0},
    "complexity": {},
    "connectivity": {},
    "voltage_microstates": {},
}
ALSO_SHOWN = {"complexity": ["relative_lempel_ziv"], "voltage_microstates": ["mean_duration"]}
CLEARED = [f for m in ("complex_ica", "microstates", "dynamics") for f in declared(m).primary]


def changes_of(people: list[CleanEEG], method: str) -> Iterator[pd.Series]:
    """For each person. Empty where the method does not apply."""
    settings = declared(method).settings(**merge(DEFAULTS[method], METHODS[method]))
    analyse = import_module(f"stillwave.methods.{method}.analysis").analyse
    with TemporaryDirectory() as name:
        inputs = {}
        if method == "voltage_microstates":
            inputs["maps"] = fit_voltage_maps(Path(name), people, settings)
        for number, eeg in enumerate(people):
            step = new_step(Path(name, str(number)))
            try:
                analyse(Subject(eeg, inputs=inputs), settings, step)
            except NotApplicable:
                yield pd.Series(dtype=float)
                continue
            table = read_table(step.folder / "features.tsv")
            values = table.pivot(index="feature", columns="condition", values="value")
            yield values["changed"] - values["plain"]


def shown(method: str) -> tuple[str, ...]:
    return (*declared(method).primary, *declared(method).former, *ALSO_SHOWN.get(method, ()))


def outcomes(change: Change, doses: list[float]) -> Iterator[tuple[str, str, float, int]]:
    """Method, feature, mean change, and 0 for no finding, 1 for one, or 2 if it also survives."""
    levels, people = [], []
    for number, dose in zip(PEOPLE, doses, strict=True):
        participant = person(number)
        halves = change(participant, dose)
        levels.append({name: level(halves[1], name) - level(halves[0], name) for name in BANDS})
        people.append(participant.joined(halves))
    for method in METHODS:
        changes = list(changes_of(people, method))
        for feature in shown(method):
            values = pd.DataFrame(changes)[feature].dropna()
            confounds = pd.DataFrame(levels).loc[values.index, declared(method).controls(feature)]
            plain = paired_t(values.to_numpy())
            control = adjusted_mean(values.to_numpy(), confounds.to_numpy())
            survives = control.p < LEVEL and control.estimate * plain.estimate > 0
            yield method, feature, plain.estimate, int(plain.p < LEVEL) * (1 + int(survives))


def print_row(name: str, results: list[tuple[str, str, float, int]]) -> None:
    cells = [("·", f"{size:+.2g}", f"**{size:+.2g}**")[state] for _, _, size, state in results]
    print("|", " | ".join([name, *cells]), "|", file=sys.stderr, flush=True)


def measure() -> Iterator[Result]:
    if not DATA.is_dir():
        print("Skipped: the benchmark of confounds needs STILLWAVE_REAL_DATA.", file=sys.stderr)
        return
    logging.disable()
    same, drawn = (
        [DOSE] * len(PEOPLE),
        list(np.random.default_rng(0).uniform(0.5, 5.5, len(PEOPLE))),
    )
    confounding: list[tuple[Change, list[float]]] = [(no_change, same), (half_the_length, same)]
    confounding += [(change, doses) for change in DOSED for doses in (same, drawn)]
    features = [f for m in METHODS for f in shown(m)]
    print("| |", " | ".join(features), "|", file=sys.stderr)
    false, missed = 0, 0
    for change, doses in [*confounding, *((effect, same) for effect in EFFECTS)]:
        results = list(outcomes(change, doses))
        print_row(
            change.__name__.replace("_", " ") + (", drawn" if doses is drawn else ""), results
        )
        standing = [feature for _, feature, _, state in results if state == 2]
        if change in EFFECTS:
            missed += sum(feature not in standing for feature in EFFECTS[change])
        else:
            false += sum(feature in CLEARED for feature in standing)
    tests = len(confounding) * len(CLEARED)
    yield Result(
        "False positives that survive the confound check",
        false,
        "",
        int(LEVEL * tests),
        True,
        f"of {tests}",
    )
    planted = sum(map(len, EFFECTS.values()))
    yield Result("Planted effects that do not survive it", missed, "", 0, True, f"of {planted}")
