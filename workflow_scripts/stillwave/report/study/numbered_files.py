"""Write one paper's numbered figures and tables, their index, and a page that shows them all."""

import re
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.numbered import Numbered
from stillwave.drawing.numbers import number
from stillwave.drawing.parts import Heading, Table
from stillwave.drawing.style import settle_layout
from stillwave.report.html import Drawn, Section, mark_simulated, write_page
from stillwave.report.study.figure_files import write_plotted
from stillwave.results.tables import MISSING, Column, write_table

INDEX_COLUMNS = {
    "item": Column("The paper's own number"),
    "file": Column("Its file in this folder, or n/a if it is not drawn"),
    "note": Column("What it shows, or why it is not drawn"),
}
DOTS_PER_INCH = 200
MAX_SHOWN_ROWS = 200
ILLUSTRATION = "This illustration uses synthetic signals, not EEG."


def write_numbered(index: Path, items: Iterable[Numbered], *, simulated: bool) -> None:
    folder = index.parent
    shutil.rmtree(folder)
    folder.mkdir()
    data = "simulated data" if simulated else "this study’s data"
    rows = []
    parts: list[Any] = [
        f"These are the paper's analyses, run on {data}, under the paper's own numbers. Where the "
        "paper reports a result, a table puts it beside this study's. The participants differ, "
        "so the two need not agree."
    ]
    for numbered in items:
        files = list(_write(folder, numbered, simulated))
        origin = ILLUSTRATION if numbered.is_illustration else f"The paper's analysis, on {data}."
        note = f"{numbered.note} {origin}" if files else numbered.note
        rows += [{"item": numbered.item, "file": file, "note": note} for file in files or [MISSING]]
        parts += [Heading(numbered.item), _shown(numbered.content, note, files)]
        if numbered.results:
            parts.append(_beside_published(numbered, simulated))
    title = f"The figures and tables of {folder.name}"
    sections = [Section("items", "", parts)]
    write_page(index.with_suffix(".html"), title, sections, simulated=simulated)
    write_table(index, rows, INDEX_COLUMNS, simulated=simulated)


def _write(folder: Path, numbered: Numbered, simulated: bool) -> Iterator[str]:
    stem, content = re.sub(r"[^a-z0-9-]+", "_", numbered.item.lower()), numbered.content
    if isinstance(content, pd.DataFrame):
        write_plotted(folder / f"{stem}.tsv", content, numbered.item, simulated=simulated)
        yield f"{stem}.tsv"
    elif content is not None:
        if simulated:
            mark_simulated(content)
        settle_layout(content, DOTS_PER_INCH)
        content.savefig(folder / f"{stem}.png", dpi=DOTS_PER_INCH)
        content.savefig(folder / f"{stem}.pdf", dpi=DOTS_PER_INCH, metadata={"CreationDate": None})
        yield from (f"{stem}.png", f"{stem}.pdf")


def _beside_published(numbered: Numbered, simulated: bool) -> Table:
    header = ["Result", "Published", "This study (simulated)" if simulated else "This study"]
    rows = [[result.quantity, result.published, result.this_study] for result in numbered.results]
    return Table(f"{numbered.item}: the published result beside this study's.", header, rows)


def _shown(
    content: Figure | pd.DataFrame | None, caption: str, files: list[str]
) -> Table | Drawn | str:
    if content is None:
        return f"Not drawn. {caption}"
    if not isinstance(content, pd.DataFrame):
        return Drawn.of(content, files[0], caption)
    if len(content) > MAX_SHOWN_ROWS:
        caption += f" These are the first {MAX_SHOWN_ROWS} rows of {files[0]}."
    rows = [list(map(_cell, row)) for row in content.head(MAX_SHOWN_ROWS).itertuples(index=False)]
    return Table(caption, list(map(str, content.columns)), rows)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}".replace("-", "−") if value.is_integer() else number(value, 3)
    return str(value)
