"""Look up a participant's saved components for drawing."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from stillwave.arrays import ComplexArray, FloatArray
from stillwave.drawing.complex_maps import MapImage, map_images
from stillwave.results.tables import read_table

ALPHA_HERTZ = 10.0
KEY = ["variant", "frequency", "component"]
VARIANT_NAMES = {"complex": "Complex maps", "real_map": "Real maps", "time_domain": "Time-domain"}


@dataclass(frozen=True)
class SavedComponents:
    """`table` is `components.tsv`, and `mixing` has the map of each of its rows."""

    table: pd.DataFrame
    mixing: ComplexArray
    positions: FloatArray

    @classmethod
    def load(cls, folder: Path) -> Self:
        with np.load(folder / "maps.npz") as saved:
            return cls(read_table(folder / "components.tsv"), saved["mixing"], saved["positions"])

    @property
    def complex(self) -> pd.DataFrame:
        """The complex variant's rows, by falling delayed power within their band."""
        rows = self.table[self.table["variant"] == "complex"]
        delayed = rows["power_share"] * rows["delay_share"]
        return rows.loc[delayed.sort_values(ascending=False, kind="stable").index]

    @property
    def alpha(self) -> pd.DataFrame:
        """Those of `complex` in the band nearest to alpha."""
        rows = self.complex
        nearest = (rows["frequency"] - ALPHA_HERTZ).abs().idxmin()
        return rows[rows["frequency"] == rows["frequency"][nearest]]

    def find(self, keys: pd.DataFrame) -> pd.DataFrame:
        """The rows with the variant, frequency and component of each of `keys`."""
        return keys.merge(self.table.reset_index(), on=KEY).set_index("index")

    def images(self, rows: pd.DataFrame) -> list[MapImage]:
        return map_images(self.mixing[rows.index], self.positions)

    def titled(self, rows: pd.DataFrame, title: str) -> list[tuple[str, MapImage]]:
        """`title` is a format with the columns of `rows` as its fields."""
        titles = [title.format(**row) for row in rows.to_dict("records")]
        return list(zip(titles, self.images(rows), strict=True))


def matches_of(folder: Path, row: pd.Series) -> pd.DataFrame:
    """A component itself and its matches, each with its spatial correlation in `likeness`."""
    matches = read_table(folder / "matches.tsv")
    others = matches[(matches[KEY] == row[KEY]).all(axis=1)].drop(columns=KEY)
    others = others.rename(columns={f"other_{name}": name for name in KEY})
    itself = pd.DataFrame([{**row[KEY], "likeness": 1.0}])
    return pd.concat([itself, others]).sort_values(["frequency", "variant"])
