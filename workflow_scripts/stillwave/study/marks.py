"""A user's table of marked waves."""

from dataclasses import dataclass
from pathlib import Path

from stillwave.errors import StudyError
from stillwave.study.sheets import parse_seconds, read_sheet
from stillwave.study.text_files import CodePage


@dataclass(frozen=True)
class Mark:
    """A main peak at `time` seconds in `file`, seen in `signal`: an electrode or a source.

    Marks that name no signal are taken to share one if they are of the same `train`.
    """

    place: str
    subject: str
    time: float
    file: str | None = None
    signal: str | None = None
    train: str = ""


def read_marks(path: Path, code_page: CodePage | None = None) -> list[Mark]:
    marks = []
    problems = []
    for row in read_sheet(path, ["subject", "time"], ["file", "signal"], ["time"], code_page):
        cells = row.cells
        time = parse_seconds(cells.get("time", ""))
        if "subject" in cells and time >= 0:
            file = Path(cells["file"].replace("\\", "/")).as_posix() if "file" in cells else None
            marks.append(Mark(row.place, cells["subject"], time, file, cells.get("signal")))
        else:
            typed = "" if time >= 0 or "time" not in cells else f', not "{cells["time"]}"'
            problems.append(
                f"{row.place}: it needs a participant's ID, and a time from the file's start, such "
                f"as 1234.5 or 20:34.5{typed}."
            )
    if not marks and not problems:
        problems.append(f"{path}: it lists no waves. Add some, or set `marks` to null.")
    if problems:
        raise StudyError(*problems)
    return marks
