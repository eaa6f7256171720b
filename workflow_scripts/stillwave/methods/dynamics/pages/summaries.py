"""The saved tests and rankings as tables and sentences."""

import pandas as pd

from stillwave.drawing.numbers import number, p_value
from stillwave.drawing.parts import Table
from stillwave.methods.dynamics.declaration import ALL, GROUPS, SUBSETS
from stillwave.methods.dynamics.pages.study_figures import verdicts

KEYS = ["subset", "modes", "quantity"]


def subject_tests(contrast: str, tests: pd.DataFrame, baseline: pd.DataFrame) -> Table:
    words, drift = verdicts(tests, KEYS), _two_sided(baseline).set_index(KEYS)["p"]
    rows = []
    for test in _two_sided(tests).itertuples():
        if test.modes in (ALL, *GROUPS):
            key = (test.subset, test.modes, test.quantity)
            p_values = map(p_value, (test.p_published, test.p, drift[key]))
            result = words[key] if pd.isna(test.note) else test.note
            rows.append([*key, number(test.statistic), *p_values, result])
    header = ["Electrodes", "Modes", "Quantity", "KS distance", "Published p", "Block p"]
    header += ["Baseline's block p", "Result"]
    caption = f"KS tests of {contrast}, and of the baseline's {baseline['split'].iloc[0]}"
    return Table(caption, header, rows, folded=True)


def subsets_used(subsets: pd.DataFrame) -> Table:
    rows = [
        [s.subset, s.electrodes, str(s.dimensions), str(s.windows)]
        if pd.isna(s.note)
        else [s.subset, f"Skipped. {s.note}", "", ""]
        for s in subsets.itertuples()
    ]
    header = ["Set", "Electrodes", "Dimensions", "Windows"]
    return Table("The sets of electrodes", header, rows, folded=True)


def headset_sentence(tests: pd.DataFrame, baseline: pd.DataFrame, baseline_name: str) -> str:
    """Of the tests of all modes: in how many subjects each set saw the magnitudes change."""
    seen, drift = (
        _two_sided(table).query("quantity == 'magnitude'").groupby("subset")["rejected"]
        for table in (tests, baseline)
    )
    if not seen.get_group(ALL).count():
        return "No subject has enough blocks for a test. Shorten dynamics.block_seconds."
    subsets = [
        f"{SUBSETS.get(name, f'the set {name}')}, {_count(seen.get_group(name))} "
        f"({_count(drift.get_group(name))})"
        for name in tests["subset"].unique()
        if name != ALL
    ]
    return (
        f"With the whole cap, the magnitudes differed in {_count(seen.get_group(ALL))} subjects "
        f"(and in {_count(drift.get_group(ALL))} between two parts of {baseline_name} alone)."
    ) + (f" With {'; with '.join(subsets)}." if subsets else "")


def rejection_counts(
    title: str,
    tests: pd.DataFrame,
    baseline: pd.DataFrame,
    group_tests: pd.DataFrame,
    *,
    folded: bool = False,
) -> Table:
    """Subjects whose two-sided test rejects, beside the group's test of the medians."""
    drift, medians = _two_sided(baseline).groupby(KEYS), group_tests.set_index("feature")
    rows = []
    for key, own in _two_sided(tests).groupby(KEYS, sort=False):
        subset, modes, quantity = key
        names = [name for name in (subset, modes) if name != ALL]
        row = [*(names or [ALL]), quantity] + [
            _count(table[column])
            for column in ("rejected", "rejected_published")
            for table in (own, drift.get_group(key))
        ]
        if (feature := "_".join([*names, quantity, "median"])) in medians.index:
            test = medians.loc[feature]
            row += [number(test["estimate"]), p_value(test["p_adjusted"])]
        rows.append(row)
    header = ["", "Quantity", "Blocks permuted", "Baseline itself", "As published"]
    header += ["Baseline itself", "Group's change", "Corrected p"]
    caption = f"{title}: subjects in whom the KS test rejects"
    return Table(caption, header[: max(map(len, rows))], rows, folded=folded)


def frequent_electrodes(electrodes: pd.DataFrame, shown: int = 8) -> Table:
    top = electrodes[electrodes["top"]].fillna({"condition": "(all windows)"})
    rows = []
    for (modes, condition), own in top.groupby(["modes", "condition"]):
        counts = own["channel"].value_counts().head(shown)
        rows.append([modes, condition, ", ".join(f"{name} ({n})" for name, n in counts.items())])
    header = ["Modes", "Condition", "Electrodes (subjects)"]
    return Table("The most frequent top electrodes", header, rows, folded=True)


def _two_sided(tests: pd.DataFrame) -> pd.DataFrame:
    return tests[tests["alternative"] == "unequal"]


def _count(rejected: pd.Series) -> str:
    return f"{rejected.sum()} of {rejected.count()}"
