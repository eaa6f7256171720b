"""Write one paper's numbered figures and tables, and their index."""

import re
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from stillwave.drawing.numbered import Numbered
from stillwave.report.html import mark_simulated
from stillwave.results.tables import MISSING, Column, write_table

INDEX_COLUMNS = {
    "item": Column("The paper's own number"),
    "file": Column("Its file in this folder, or n/a if it is not drawn"),
    "note": Column("What it shows, or why it is not drawn"),
}
DOTS_PER_INCH = 200


def write_numbered(index: Path, items: Iterable[Numbered], *, simulated: bool) -> None:
    folder = index.parent
    shutil.rmtree(folder)
    folder.mkdir()
    origin = f" The paper's analysis, on {'simulated' if simulated else 'this study’s'} data."
    rows = []
    for numbered in items:
        files = list(_write(folder, numbered, simulated))
        note = numbered.note + (origin if files else "")
        rows += [{"item": numbered.item, "file": file, "note": note} for file in files or [MISSING]]
    write_table(index, rows, INDEX_COLUMNS, simulated=simulated)


def _write(folder: Path, numbered: Numbered, simulated: bool) -> Iterator[str]:
    stem, content = re.sub(r"[^a-z0-9-]+", "_", numbered.item.lower()), numbered.content
    if isinstance(content, pd.DataFrame):
        table = content.rename(columns=str)
        kinds = {"f": float, "i": int, "u": int, "b": bool}
        columns = {
            name: Column(
                f"See {numbered.item} in index.tsv", kinds.get(table[name].dtype.kind, str)
            )
            for name in table
        }
        write_table(folder / f"{stem}.tsv", table, columns, simulated=simulated)
        yield f"{stem}.tsv"
    elif content is not None:
        if simulated:
            mark_simulated(content)
        content.savefig(folder / f"{stem}.png", dpi=DOTS_PER_INCH)
        content.set_layout_engine("none")  # The layout is solved, and solving it is half the work.
        content.savefig(folder / f"{stem}.pdf", dpi=DOTS_PER_INCH, metadata={"CreationDate": None})
        yield from (f"{stem}.png", f"{stem}.pdf")
