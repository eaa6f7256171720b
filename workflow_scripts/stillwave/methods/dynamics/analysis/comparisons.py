"""One participant's KS tests: each contrast, and its baseline against itself."""

from collections.abc import Iterator, Sequence
from math import comb
from typing import Any

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray, TextArray
from stillwave.methods.dynamics.analysis.fitting import MIN_WINDOWS
from stillwave.methods.dynamics.declaration import ALL, DynamicsSettings
from stillwave.methods.dynamics.features import modes_of
from stillwave.methods.dynamics.ks import (
    ALTERNATIVES,
    block_permutation_p,
    bootstrap_ks,
    ks_statistics,
    shuffle_blocks,
)
from stillwave.methods.dynamics.ranking import follow, group_members, ranked_members
from stillwave.results.features import WindowValues
from stillwave.results.significance import LEVEL
from stillwave.results.step import Step, derive_seed
from stillwave.results.tables import Column, write_table
from stillwave.study.contrasts import contrast_name

KS_COLUMNS = {
    "contrast": Column("The two conditions that are compared, as `first - second`"),
    "subset": Column("The electrode subset, or `all` for the whole cap"),
    "modes": Column(
        "`all`, one of the five mode groups, or a rank such as `frequency_2` (1 is the highest)"
    ),
    "quantity": Column("The property of the modes that is compared: `magnitude` or `frequency`"),
    "alternative": Column(
        "The alternative hypothesis: the first condition's cumulative distribution (CDF) is "
        "`unequal`, `larger` (lower values) or `smaller` (higher values)"
    ),
    "statistic": Column("KS statistic: the largest distance between the two CDFs", float),
    "p_published": Column(
        "Mean p over bootstrap resamples, as published. It is not itself a valid p-value", float
    ),
    "p": Column("Block-permutation p, not corrected for multiple comparisons", float),
    "statistic_published": Column("Mean KS statistic over bootstrap resamples", float),
    "rejected_published": Column(
        f"Whether p_published is below {LEVEL}, both here and in the two-sided test", bool
    ),
    "rejected": Column(f"Whether p is below {LEVEL}, both here and in the two-sided test", bool),
    "note": Column("Why a test is missing"),
}
BASELINE_COLUMNS = KS_COLUMNS | {
    "contrast": Column("The contrast whose second condition is compared with itself"),
    "split": Column(
        "How the baseline was split: `after - before` if it surrounds the first condition, "
        "otherwise `second half - first half`"
    ),
}
MIN_SHUFFLES = 2 / LEVEL  # A shuffle and its mirror image tie, so fewer could never reject.
Row = dict[str, Any]


def cut_blocks(labels: TextArray | BoolArray, size: float) -> IntArray:
    """Number the blocks: each run of equal labels is cut evenly into parts of about `size`."""
    runs = np.split(np.arange(len(labels)), np.flatnonzero(labels[1:] != labels[:-1]) + 1)
    blocks = [
        b for run in runs for b in np.array_split(run, max(1, round(len(run) / max(size, 1))))
    ]
    return np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])


def split_baseline(first: IntArray, baseline: IntArray) -> tuple[str, IntArray, IntArray]:
    """The baseline's later and earlier windows: around `first` if it lies between, else halves."""
    before, after = baseline[baseline < first[0]], baseline[baseline > first[-1]]
    if len(before) + len(after) == len(baseline) and min(len(before), len(after)) >= MIN_WINDOWS:
        return "after - before", after, before
    earlier, later = np.array_split(baseline, 2)
    return "second half - first half", later, earlier


def write_comparisons(
    windows: WindowValues,
    contrasts: Sequence[Sequence[str]],
    settings: DynamicsSettings,
    step: Step,
) -> None:
    indices = windows.by_condition()
    between = []
    within = []
    for first, second in contrasts:
        name = contrast_name((first, second))
        if lacking := [condition for condition in (first, second) if condition not in indices]:
            step.note(
                f"The KS tests of {name} were skipped, because this participant has no data in "
                f'"{lacking[0]}".'
            )
            continue
        tests = compare(windows, indices[first], indices[second], settings, step.seed)
        between += [row | {"contrast": name} for row in tests]
        split, later, earlier = split_baseline(indices[first], indices[second])
        tests = compare(windows, later, earlier, settings, step.seed)
        within += [row | {"contrast": name, "split": split} for row in tests]
    write_table(step.folder / "ks.tsv", between, KS_COLUMNS)
    write_table(step.folder / "ks_baseline.tsv", within, BASELINE_COLUMNS)


def compare(
    windows: WindowValues, first: IntArray, second: IntArray, settings: DynamicsSettings, seed: int
) -> Iterator[Row]:
    """The six tests of every selection of modes, between two sets of windows."""
    both = np.union1d(first, second)
    in_first = np.isin(both, first)
    blocks = cut_blocks(in_first, settings.block_seconds / float(windows.shared["seconds"]))
    for subset, modes, quantities in _selections(windows.take(both), settings):
        for quantity, values in quantities.items():
            # A separate random stream keeps each test's result independent of which others run.
            rng = np.random.default_rng(derive_seed(seed, subset, modes, quantity))
            about = {"subset": subset, "modes": modes, "quantity": quantity}
            columns = _three_tests(values.reshape(len(both), -1), in_first, blocks, settings, rng)
            for index, alternative in enumerate(ALTERNATIVES):
                yield (
                    about | {"alternative": alternative} | {k: v[index] for k, v in columns.items()}
                )


def _selections(
    windows: WindowValues, settings: DynamicsSettings
) -> Iterator[tuple[str, str, dict[str, FloatArray]]]:
    whole_cap = modes_of(windows)
    yield ALL, ALL, whole_cap
    for name, members in (group_members(**whole_cap) | ranked_members(**whole_cap)).items():
        yield ALL, name, {q: follow(values, members) for q, values in whole_cap.items()}
    for subset in settings.subset_names:
        if f"{subset}.magnitude" in windows.values:
            yield subset, ALL, modes_of(windows, subset)


def _three_tests(
    values: FloatArray,
    in_first: BoolArray,
    blocks: IntArray,
    settings: DynamicsSettings,
    rng: np.random.Generator,
) -> dict[str, Any]:
    """Columns of `ks.tsv`, with a value for each alternative, from (windows, modes) values."""
    window, mode = np.nonzero(np.isfinite(values))
    pooled = values[window, mode]
    side = in_first[window]
    first, second = pooled[side], pooled[~side]
    if min(len(first), len(second)) < MIN_WINDOWS:
        return {"note": [f"One of the two samples has fewer than {MIN_WINDOWS} such modes."] * 3}
    published = bootstrap_ks(first, second, rng, settings.resamples)
    columns = {
        "statistic": ks_statistics(first, second),
        "p_published": published.p,
        "statistic_published": published.statistic,
        "rejected_published": _rejected(published.p),
    }
    _, block_starts, block = np.unique(blocks[window], return_index=True, return_inverse=True)
    sides = side[block_starts]
    if comb(len(sides), int(sides.sum())) <= MIN_SHUFFLES:
        return columns | {
            "note": ["Too few blocks to permute. Shorten dynamics.block_seconds."] * 3
        }
    p = block_permutation_p(pooled, block, shuffle_blocks(sides, rng, settings.permutations))
    return columns | {"p": p, "rejected": _rejected(p)}


def _rejected(p: FloatArray) -> BoolArray:
    return np.asarray((p < LEVEL) & (p[0] < LEVEL))
