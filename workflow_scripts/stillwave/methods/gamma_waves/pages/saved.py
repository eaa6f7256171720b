"""A participant's saved results, as the pages and the paper's figures read them."""

from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray

VIEWS = {
    "raw": "Recorded EEG",
    "single": "Strongest source",
    "multiple": "Selected sources",
    "cluster1": "Cluster 1",
    "cluster2": "Cluster 2",
}


def kept_sources(sources: pd.DataFrame) -> pd.DataFrame:
    return sources[sources["kept"]].sort_values("strongest", ascending=False, kind="stable")


def highest_rate_row(rates: pd.DataFrame) -> pd.Series:
    """The row of the whole condition with the highest rate."""
    return rates.loc[rates["rate"].where(rates["phase"].isna()).idxmax()]


def by_view(rates: pd.DataFrame) -> list[FloatArray]:
    return [rates["rate"][rates["view"] == name].to_numpy() for name in VIEWS]


def load_shapes(folder: Path) -> dict[str, FloatArray]:
    with np.load(folder / "shapes.npz") as saved:
        return dict(saved)


def load_positions(folder: Path) -> FloatArray:
    return load_shapes(folder)["positions"]
