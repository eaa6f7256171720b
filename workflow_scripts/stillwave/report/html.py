"""Write sections of parts as one page that needs no other file."""

import base64
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from stillwave import __version__
from stillwave.drawing.parts import Link, Part
from stillwave.drawing.style import ALERT
from stillwave.results.status import write_whole
from stillwave.study.review import review_line

DOTS_PER_INCH = 120
PIXELS_PER_INCH = 100


@dataclass(frozen=True)
class Section:
    """`parts` may be a generator, so that only one figure is in memory at a time."""

    anchor: str
    title: str
    parts: Iterable[Part]


def write_page(
    path: Path,
    title: str,
    sections: Sequence[Section],
    *,
    simulated: bool,
    subject: str | None = None,
) -> None:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda part: type(part).__name__
    environment.filters["png"] = lambda figure: _as_png(figure, simulated)
    environment.filters["pixels"] = lambda figure: round(figure.get_figwidth() * PIXELS_PER_INCH)
    up = Link("← The study", "../report.html") if subject else None
    environment.globals |= {"review_line": review_line, "subject": subject}
    page = environment.get_template("page.html").render(
        title=title, sections=sections, simulated=simulated, up=up, version=__version__
    )
    write_whole(path, page)


def mark_simulated(figure: Figure) -> None:
    """On the picture itself, which may be copied out of its page."""
    figure.text(0.002, 0.002, "simulated", color=ALERT, fontsize=6.5, va="bottom")


def _as_png(figure: Figure, simulated: bool) -> str:
    if simulated:
        mark_simulated(figure)
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=DOTS_PER_INCH, pil_kwargs={"compress_level": 3})
    return base64.b64encode(buffer.getvalue()).decode()
