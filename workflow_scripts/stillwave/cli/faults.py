"""Say what was wrong with the machine, from what a run that failed has printed."""

import re
from contextlib import suppress
from pathlib import Path

from stillwave.errors import MACHINE_FAULT, NO_MEMORY, system_error

KILLED = (
    "A job was killed, probably for lack of memory. Run fewer jobs at a time, or let them wait "
    "for memory with `--resources mem_mb=16000`, using your machine's figure."
)
_KILLED = re.compile(r"Signals\.SIGKILL|exit status 137|OUT_OF_MEMORY")
_SYSTEM_ERROR = re.compile(r"\[Errno (\d+)\] ([^:\n]+)(?:: ['\"](.*?)['\"]$)?", re.MULTILINE)
# As Python, the loader of libraries, the start of a thread and OpenBLAS say it.
_NO_MEMORY = re.compile(
    r"MemoryError|failed to map segment|can't start new thread|Memory allocation still failed"
)


def fault_in(printed: str) -> str:
    """The cause and the remedy, or nothing if the machine is not to blame."""
    if from_a_job := re.search(f"{re.escape(MACHINE_FAULT)}.*", printed):
        return from_a_job[0]
    if _NO_MEMORY.search(printed):
        return f"{MACHINE_FAULT} {NO_MEMORY}"
    for number, cause, file in _SYSTEM_ERROR.findall(printed):
        if fault := system_error(int(number), cause, file):
            return fault
    return KILLED if _KILLED.search(printed) else ""


def fault_in_log(log: str | list[str]) -> str:
    """Snakemake gives its handlers the name of its log, or a list of them."""
    printed = ""
    names = [log] if isinstance(log, str) else log
    for name in names:
        with suppress(OSError):
            printed += Path(name).read_text(encoding="utf-8", errors="replace")
    return fault_in(printed)
