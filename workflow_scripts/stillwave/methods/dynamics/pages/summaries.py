"""The saved tests and rankings as tables and sentences."""

import pandas as pd

from stillwave.drawing.numbers import axis_label, number, p_value, sentence_case
from stillwave.drawing.parts import Table
from stillwave.drawing.prose import listing
from stillwave.methods.dynamics.declaration import ALL, GROUPS, QUANTITIES, SUBSETS
from stillwave.methods.dynamics.pages.study_figures import verdicts
from stillwave.results.significance import LEVEL

KEYS = ["subset", "modes", "quantity"]


def subject_tests(contrast: str, tests: pd.DataFrame, baseline: pd.DataFrame) -> Table:
    words = verdicts(tests, KEYS)
    drift = _two_sided(baseline).set_index(KEYS)["p"]
    rows = []
    for test in _two_sided(tests).itertuples():
        if test.modes in (ALL, *GROUPS):
            key = (test.subset, test.modes, test.quantity)
            p_values = map(p_value, (test.p_published, test.p, drift[key]))
            result = words[key] if pd.isna(test.note) else test.note
            names = [_electrodes(test.subset), _modes(test.modes), test.quantity]
            rows.append([*names, number(test.statistic), *p_values, result])
    header = ["Electrodes", "Modes", "Quantity", "KS statistic", "Mean bootstrap p (as published)"]
    header += ["Permutation p", "Permutation p within the baseline", "Result"]
    caption = (
        f"Two-sided Kolmogorov–Smirnov (KS) tests of {contrast}, and within the baseline "
        f"({baseline['split'].iloc[0]}), uncorrected"
    )
    return Table(caption, header, rows, folded=True)


def subsets_used(subsets: pd.DataFrame) -> Table:
    rows = [
        [s.subset, s.electrodes, str(s.dimensions), str(s.windows)]
        if pd.isna(s.note)
        else [s.subset, f"Skipped. {s.note}", "", ""]
        for s in subsets.itertuples()
    ]
    header = ["Subset", "Electrodes", "Principal components", "Fitted windows"]
    return Table("The electrodes in each subset", header, rows, folded=True)


def headset_sentence(tests: pd.DataFrame, baseline: pd.DataFrame, baseline_name: str) -> str:
    """From the tests of all modes: in how many participants each subset's magnitudes differed."""
    between, within = (
        _two_sided(table).query("quantity == 'magnitude'").groupby("subset")["rejected"]
        for table in (tests, baseline)
    )
    if not between.get_group(ALL).count():
        return (
            "No participant has enough blocks for the permutation test. Shorten "
            "dynamics.block_seconds."
        )
    text = (
        "With all electrodes, the distribution of mode magnitudes differed significantly between "
        f"the conditions in {_count(between.get_group(ALL))} participants (block-permutation "
        f"Kolmogorov–Smirnov test, p < {LEVEL}, uncorrected). As a check for drift, it differed "
        f"between two parts of {baseline_name} in {_count(within.get_group(ALL))}."
    )
    subsets = [
        f"{_count(between.get_group(name))} ({_count(within.get_group(name))}) with "
        f"{_electrodes(name)}"
        for name in tests["subset"].unique()
        if name != ALL
    ]
    if subsets:
        text += f" With fewer electrodes, the counts (and drift checks) were {listing(subsets)}."
    return text


def rejection_counts(
    title: str,
    tests: pd.DataFrame,
    baseline: pd.DataFrame,
    group_tests: pd.DataFrame,
    *,
    folded: bool = False,
) -> Table:
    """Participants with a significant two-sided test, beside the group test of the medians."""
    drift = _two_sided(baseline).groupby(KEYS)
    medians = group_tests.set_index("feature")
    rows = []
    for key, key_tests in _two_sided(tests).groupby(KEYS, sort=False):
        subset, modes, quantity = key
        selection = _electrodes(subset) if modes == ALL else _modes(modes)
        row = [selection, axis_label(quantity, QUANTITIES[quantity])] + [
            _count(table[column])
            for column in ("rejected", "rejected_published")
            for table in (key_tests, drift.get_group(key))
        ]
        names = [name for name in (subset, modes) if name != ALL]
        if (feature := "_".join([*names, quantity, "median"])) in medians.index:
            test = medians.loc[feature]
            row += [number(test["estimate"]), p_value(test["p_adjusted"])]
        rows.append(row)
    header = [sentence_case(title), "Quantity"]
    header += ["Permutation test: between conditions", "Permutation test: within the baseline"]
    header += ["Published test: between conditions", "Published test: within the baseline"]
    header += ["Group test: mean difference in the median", "Group test: adjusted p"]
    caption = f"Participants with a significant KS test (p < {LEVEL}, uncorrected), by {title}"
    return Table(caption, header[: max(map(len, rows))], rows, folded=folded)


def frequent_electrodes(electrodes: pd.DataFrame, shown: int = 8) -> Table:
    top = electrodes[electrodes["top"]].fillna({"condition": "(all conditions)"})
    rows = []
    for (modes, condition), top_rows in top.groupby(["modes", "condition"]):
        counts = top_rows["channel"].value_counts().head(shown)
        listed = ", ".join(f"{name} ({count})" for name, count in counts.items())
        rows.append([_modes(modes), condition, listed])
    header = ["Modes", "Condition", "Electrodes (number of participants)"]
    return Table("The most frequent top electrodes", header, rows, folded=True)


def _electrodes(subset: str) -> str:
    return "all electrodes" if subset == ALL else SUBSETS.get(subset, f'the subset "{subset}"')


def _modes(modes: str) -> str:
    """A rank, such as `frequency_2`, keeps the name that it has in `ks.tsv`."""
    return "all modes" if modes == ALL else GROUPS.get(modes, modes)


def _two_sided(tests: pd.DataFrame) -> pd.DataFrame:
    return tests[tests["alternative"] == "unequal"]


def _count(rejected: pd.Series) -> str:
    return f"{rejected.sum()} of {rejected.count()}"
