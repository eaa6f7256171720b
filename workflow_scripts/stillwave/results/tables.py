"""Result tables: UTF-8 TSV, each with a JSON sidecar of its columns, units and format version."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

FORMAT_VERSION = 1
MISSING = "n/a"
# Later versions read the last digit exactly by themselves.
_EXACTLY = {"float_precision": "round_trip"} if pd.__version__.startswith("3.0.") else {}


@dataclass(frozen=True)
class Column:
    """What a sidecar says about a column. `kind` is `str`, `float`, `int` or `bool`."""

    description: str
    kind: type = str
    unit: str | None = None


def write_table(
    path: Path,
    rows: pd.DataFrame | Iterable[Mapping[str, Any]] | Mapping[str, Any],
    columns: Mapping[str, Column],
    *,
    simulated: bool | None = None,
) -> None:
    """Write `rows` (a frame, records or whole columns) in the order of `columns`."""
    table = pd.DataFrame(rows if isinstance(rows, pd.DataFrame | Mapping) else list(rows))
    if unknown := set(table.columns) - set(columns):
        raise ValueError(f"{path.name} has undescribed columns: {sorted(unknown)}")
    table = table.reindex(columns=list(columns))
    table = table.astype({name: "Int64" for name, c in columns.items() if c.kind is int})
    sidecar = {
        "format_version": FORMAT_VERSION,
        **({} if simulated is None else {"simulated": simulated}),
        "columns": {
            name: {"description": c.description, "type": c.kind.__name__, "unit": c.unit}
            for name, c in columns.items()
        },
    }
    path.with_suffix(".json").write_text(
        json.dumps(sidecar, indent=1, ensure_ascii=False), encoding="utf-8"
    )
    table.to_csv(path, sep="\t", na_rep=MISSING, index=False, lineterminator="\n")


def read_table(path: Path) -> pd.DataFrame:
    """Read a result table. Text stays text: `007` and `NA` come back as they were written."""
    columns = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))["columns"]
    types = {"str": "str", "float": "float64", "int": "Int64", "bool": "boolean"}
    return pd.read_csv(
        path,
        sep="\t",
        dtype={name: types[column["type"]] for name, column in columns.items()},
        na_values=[MISSING],
        keep_default_na=False,
        **_EXACTLY,
    )


def stack_tables(folders: Mapping[str, Path], name: str) -> pd.DataFrame:
    """Each participant's table `name`, with a column `subject`. Empty if nobody has one."""
    tables = [
        read_table(folder / name).assign(subject=subject)
        for subject, folder in folders.items()
        if (folder / name).exists()
    ]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
