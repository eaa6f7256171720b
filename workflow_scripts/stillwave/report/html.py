"""Write sections of parts as one page, with its pictures in it."""

import base64
import io
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from stillwave import __version__
from stillwave.drawing.parts import Picture
from stillwave.drawing.style import ALERT, settle_layout
from stillwave.results.status import write_whole
from stillwave.study.review import review_cells

DOTS_PER_INCH = 120
PIXELS_PER_INCH = 100
# Given a section's anchor and a part, it writes any files of that part, and returns their stem.
Export = Callable[[str, Any], str | None]


@dataclass(frozen=True)
class Section:
    """`parts` may be a generator, so that only one figure is in memory at a time.

    A section without parts is omitted, and one without a title opens the page.
    """

    anchor: str
    title: str
    parts: Iterable[Any]
    folded: bool = False


@dataclass(frozen=True)
class Files:
    """A page part: links to files beside the page, which have what follows."""

    paths: Sequence[str]


@dataclass(frozen=True)
class Drawn:
    """A picture as the page has it. `source` is a file's name, or a data URL."""

    source: str
    width: int
    height: int
    caption: str

    @classmethod
    def of(cls, figure: Figure, source: str, caption: str) -> "Drawn":
        width, height = (round(side * PIXELS_PER_INCH) for side in figure.get_size_inches())
        return cls(source, width, height, caption)


def write_page(
    path: Path,
    title: str,
    sections: Sequence[Section],
    *,
    simulated: bool,
    subject: str | None = None,
    review: Mapping[str, Any] | None = None,
    export: Export | None = None,
    neighbour: str | None = None,
) -> None:
    """With `review`, a participant's page can save its decisions.

    `neighbour` is an image in the page's folder. With it, links to other files are plain text until
    that image has loaded, so that the page has no dead links if it is sent alone.
    """
    anchors: set[str] = set()
    context = {"subject": subject, "neighbour": neighbour, "anchors": anchors}
    environment = _environment(subject or "")
    template, written = environment.get_template("parts.html"), []
    for section in sections:
        parts = _drawn(section, simulated, export, anchors)
        if body := template.render(parts=parts, **context).strip():
            written.append((section, body))
            anchors.add(section.anchor)
    page = environment.get_template("page.html").render(
        title=title,
        sections=written,
        simulated=simulated,
        review=review,
        version=__version__,
        **context,
    )
    write_whole(path, page)


def render(template: str, **context: Any) -> str:
    return _environment("").get_template(template).render(context)


def _environment(subject: str) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda part: type(part).__name__
    environment.filters["cells"] = lambda decision: review_cells(subject, decision)
    return environment


def figure_anchor(section: str, name: str) -> str:
    """The name may hold any of a user's text, so the anchor is its checksum."""
    return f"figure-{section}-{zlib.crc32(name.encode()):08x}"


def _drawn(
    section: Section, simulated: bool, export: Export | None, anchors: set[str]
) -> Iterator[tuple[Any, str | None, str | None]]:
    """Each part as it is shown, the stem of its files, and its anchor, which joins `anchors`."""
    for part in section.parts:
        shown, anchor = part, None
        if isinstance(part, Picture):
            if simulated:
                mark_simulated(part.figure)
            shown = Drawn.of(part.figure, as_png(part.figure), part.caption)
            if part.name:
                anchor = figure_anchor(section.anchor, part.name)
                anchors.add(anchor)
        yield shown, export(section.anchor, part) if export else None, anchor


def mark_simulated(figure: Figure) -> None:
    """On the picture itself, which may be copied out of its page."""
    figure.text(0.002, 0.002, "simulated", color=ALERT, fontsize=6.5, va="bottom")


def as_png(figure: Figure) -> str:
    """A data URL."""
    buffer = io.BytesIO()
    settle_layout(figure, DOTS_PER_INCH)
    figure.savefig(buffer, format="png", dpi=DOTS_PER_INCH, pil_kwargs={"compress_level": 3})
    return data_url(buffer.getvalue())


def data_url(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()
