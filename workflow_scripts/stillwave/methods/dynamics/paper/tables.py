"""The tables of the thesis, from the participants' saved tests and rankings."""

from collections.abc import Mapping
from itertools import product

import pandas as pd

from stillwave.methods.dynamics.declaration import QUANTITIES
from stillwave.methods.dynamics.ks import ALTERNATIVES
from stillwave.results.significance import LEVEL

SIX_TESTS = dict(enumerate(product(QUANTITIES, ALTERNATIVES), start=1))


def six_tests() -> pd.DataFrame:
    rows = [(number, *test) for number, test in SIX_TESTS.items()]
    return pd.DataFrame(rows, columns=["test", "quantity", "alternative"])


def subject_results(tests: pd.DataFrame) -> pd.DataFrame:
    """A row for each participant. As in the thesis, each `h` follows from its rows `p` alone."""
    published = _wide(tests, "p_published")
    block = _wide(tests, "p")
    columns: dict[str, pd.Series] = {}
    for number, p in published.items():
        columns |= {f"h_{number}": (p < LEVEL).astype("Int64").mask(p.isna()), f"p_{number}": p}
    return pd.DataFrame(columns).join(block.add_prefix("block_p_")).reset_index()


def overview(selections: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]]) -> pd.DataFrame:
    """For each name's tests and its baseline's: in how many participants each test rejects."""
    rows = []
    for procedure, column in (("published", "rejected_published"), ("blocks", "rejected")):
        for name, tables in selections.items():
            row: dict[str, object] = {"selection": name, "procedure": procedure}
            for prefix, table in zip(("", "baseline_"), tables, strict=True):
                rejected = _wide(table, column)
                row[f"{prefix}subjects"] = rejected.count().max()
                row |= {f"{prefix}test_{n}": int(total) for n, total in rejected.sum().items()}
            rows.append(row)
    return pd.DataFrame(rows)


def _wide(tests: pd.DataFrame, column: str) -> pd.DataFrame:
    wide = tests.pivot(index="subject", columns=["quantity", "alternative"], values=column)
    numbered = pd.DataFrame({number: wide[test] for number, test in SIX_TESTS.items()})
    return numbered.reindex(tests["subject"].unique()).rename_axis("subject")


def top_lists(electrodes: pd.DataFrame) -> pd.DataFrame:
    """From everyone's rows of `electrodes.tsv` for one condition and group of modes."""
    top = electrodes[electrodes["top"]].pivot(index="subject", columns="rank", values="channel")
    return top.reindex(electrodes["subject"].unique()).add_prefix("rank_").reset_index()


def ratings(scores: pd.DataFrame) -> pd.DataFrame:
    """From the rows of `results.scores` that were given before and after."""
    columns = {
        f"{score}_{title}": rows.set_index("subject")[column]
        for title, column in (("before", "before"), ("after", "after"), ("difference", "value"))
        for score, rows in scores.groupby("score", sort=False)
    }
    return pd.DataFrame(columns).reset_index()
