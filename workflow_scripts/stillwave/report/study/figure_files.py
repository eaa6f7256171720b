"""The report's figures as a journal takes them, each beside the numbers that it plots."""

import io
import re
import shutil
import zlib
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from pypdf import PdfReader, PdfWriter

from stillwave.drawing.complex_maps import Cycle
from stillwave.drawing.parts import Picture
from stillwave.drawing.style import settle_layout
from stillwave.report.html import mark_simulated
from stillwave.report.study.forest import Forest
from stillwave.results.tables import Column, write_table

FOLDER = "report_figures"
ONE_COLUMN_MM, TWO_COLUMNS_MM = 85, 180
WIDEST_IN_ONE_COLUMN = 4.6  # Inches as drawn. Text of 9 points then shrinks to 6.5.
POINTS_PER_MM = 72 / 25.4
DOTS_PER_INCH = 300  # Of the maps, which are images.
MAX_STEM_BYTES = 120
INDEX_COLUMNS = {
    "figure": Column("The name of its SVG, PDF and TSV"),
    "width": Column("As it should be printed", int, "mm"),
    "caption": Column("As in the report"),
}


class FigureFiles:
    """An `Export` that fills the folder `report_figures` anew."""

    def __init__(self, results: Path, *, simulated: bool) -> None:
        self.folder, self.simulated = results / FOLDER, simulated
        self.rows: list[dict[str, Any]] = []
        # One document, split at the end, since embedding a font takes longer than drawing.
        self.document = io.BytesIO()
        self.pages = PdfPages(self.document, metadata={"CreationDate": None})
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(exist_ok=True)

    def __call__(self, section: str, part: Any) -> str | None:
        if isinstance(part, Picture):
            assert part.data is not None, f"This picture lacks its data: {part.caption}"
            figure, data = part.figure, part.data
        elif isinstance(part, Cycle | Forest):
            figure, data = part.still()
            if self.simulated:
                mark_simulated(figure)
        else:
            return None
        assert part.name, f"This figure lacks its name: {part.caption}"
        stem = file_stem(f"{section} {part.name}", {row["figure"] for row in self.rows})
        width = ONE_COLUMN_MM if figure.get_figwidth() <= WIDEST_IN_ONE_COLUMN else TWO_COLUMNS_MM
        settle_layout(figure, DOTS_PER_INCH)
        _write_svg(figure, self.folder / f"{stem}.svg", width)
        self.pages.savefig(figure, dpi=DOTS_PER_INCH)
        write_plotted(self.folder / f"{stem}.tsv", data, stem, simulated=self.simulated)
        self.rows.append({"figure": stem, "width": width, "caption": part.caption})
        return f"{FOLDER}/{stem}"

    def finish(self) -> None:
        self.pages.close()
        for number, row in enumerate(self.rows):
            page = PdfReader(self.document).pages[number]
            _write_pdf(page, self.folder / f"{row['figure']}.pdf", row["width"])
        write_table(self.folder / "index.tsv", self.rows, INDEX_COLUMNS, simulated=self.simulated)


def file_stem(name: str, taken: set[str]) -> str:
    """From a figure's name, which may hold a user's text. A checksum tells similar names apart."""
    stem = "_".join(re.findall(r"[^\W_]+", name.replace(" - ", " minus ").lower()))
    shortened = stem.encode()[:MAX_STEM_BYTES].decode(errors="ignore")
    if shortened == stem and stem not in taken:
        return stem
    return f"{shortened}_{zlib.crc32(name.encode()):08x}"


def write_plotted(path: Path, table: pd.DataFrame, item: str, *, simulated: bool) -> None:
    """A table that its entry in the folder's `index.tsv` describes."""
    table, kinds = table.rename(columns=str), {"f": float, "i": int, "u": int, "b": bool}
    columns = {
        name: Column(f"See {item} in index.tsv", kinds.get(table[name].dtype.kind, str))
        for name in table
    }
    write_table(path, table.reset_index(drop=True), columns, simulated=simulated)


def _write_svg(figure: Figure, path: Path, millimetres: int) -> None:
    text = io.StringIO()
    figure.savefig(text, format="svg", dpi=DOTS_PER_INCH, metadata={"Date": None})
    height = millimetres * figure.get_figheight() / figure.get_figwidth()
    size = f'width="{millimetres}mm" height="{height:.2f}mm"'
    sized = re.sub(r'width="[\d.]+pt" height="[\d.]+pt"', size, text.getvalue(), count=1)
    path.write_text(sized, encoding="utf-8")


def _write_pdf(page: Any, path: Path, millimetres: int) -> None:
    images, content = page["/Resources"]["/XObject"], page.get_contents().get_data()
    for name in set(images) - {used.decode() for used in re.findall(rb"(/\S+)\s+Do\b", content)}:
        del images[name]  # Another figure's.
    document = PdfWriter()
    page = document.add_page(page)
    page.scale_by(millimetres * POINTS_PER_MM / page.mediabox.width)
    page.compress_content_streams()
    document.write(path)
