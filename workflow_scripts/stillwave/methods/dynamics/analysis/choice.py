"""One window length for the whole study, from every participant's sweep."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.results.status import Status, write_whole
from stillwave.results.tables import read_table


@dataclass(frozen=True)
class Choice:
    """The study's window. `seconds` is None if nobody could be tested at any length."""

    seconds: float | None
    passed: bool = False

    def save(self, path: Path) -> None:
        write_whole(path, json.dumps({"format_version": 1, **asdict(self)}))

    @classmethod
    def load(cls, path: Path) -> "Choice":
        saved = json.loads(path.read_text(encoding="utf-8"))
        return cls(saved["seconds"], saved["passed"])


def choose_window(sweeps: Iterable[pd.DataFrame], tolerance: float) -> Choice:
    """The longest window that passes in every participant, or else the closest to passing.

    Only the lengths that the most participants could be tested at are candidates.
    """
    misses = pd.DataFrame(
        np.maximum(1 - sweep["adf_share"], sweep["kpss_share"]).set_axis(sweep["window"])
        for sweep in sweeps
    ).dropna(axis=1, how="all")
    if misses.empty:
        return Choice(None)
    worst = misses.max()[misses.count() == misses.count().max()]
    passing = worst.index[worst <= tolerance + 1e-12]
    return Choice(float(passing.max()), True) if len(passing) else Choice(float(worst.idxmin()))


def saved_sweeps(statuses: Iterable[Path]) -> list[pd.DataFrame]:
    return [read_table(path.with_name("sweep.tsv")) for path in statuses if Status.load(path).ok]
