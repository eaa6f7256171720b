"""What a recording consists of on disk, so that a changed file reruns its participant."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path

FORMATS = {
    ".edf": "edf",
    ".bdf": "edf",
    ".vhdr": "brainvision",
    ".set": "eeglab",
    ".mff": "egi",
    ".raw": "egi",
    ".fif": "fif",
    ".fif.gz": "fif",
    ".xdf": "xdf",
    ".cnt": "neuroscan",
}
TEXT_SUFFIXES = (".csv", ".txt")
SUFFIXES = (*FORMATS, *TEXT_SUFFIXES)
# By the first line of a text file. The first pattern that fits holds.
LAYOUTS = {
    "openbci": r"%(openbci|obci)",
    "emotiv": r"title:|.*\beeg\.counter\b|.*\bcounter, ?interpolated\b",
    "muse": r"\W?timestamp|.*tp9.*, ?\W?timestamps?\b",
    "brainflow": r"((-?[\d.]+(e[+-]?\d+)?|nan)\t){6}",
}
# How a file begins, what it then is, and the suffix under which that can be read, if any.
SIGNATURES = (
    (rb"0 {7}", "EDF", ".edf"),
    (rb"\xffBIOSEMI", "BDF", ".bdf"),
    (rb"(\xef\xbb\xbf)?Brain ?Vision.{1,30}Header", "a BrainVision header", ".vhdr"),
    (rb"MATLAB \d", "a MATLAB file, such as EEGLAB's", ".set"),
    (rb"\0\0\0d\0\0\0\x1f", "FIF", ".fif"),
    (rb"XDF:", "XDF", ".xdf"),
    (rb"Version 3\.0", "Neuroscan's format", ".cnt"),
    (rb"version https://git-lfs|/annex/objects/", "a placeholder for a file not downloaded", ""),
    (rb"(?i)\s*<(!doctype )?html", "a web page, as from a failed download", ""),
    (rb"PK\x03\x04", "a ZIP archive or a workbook", ""),
)


def format_by_content(path: Path) -> tuple[str, str] | None:
    """What the first bytes show, and the suffix that goes with it: to explain a failure."""
    with suppress(OSError), path.open("rb") as stream:
        opening = stream.read(100)
        for pattern, name, suffix in SIGNATURES:
            if re.match(pattern, opening):
                return name, suffix
    return None


def format_of(path: Path) -> str | None:
    """By the suffix, in any letter case, and for text by the first line."""
    name = path.name.lower()
    if not name.endswith(TEXT_SUFFIXES):
        return next((kind for suffix, kind in FORMATS.items() if name.endswith(suffix)), None)
    with path.open(encoding="utf-8-sig", errors="replace") as stream:
        line = stream.readline(10_000).lower()
    return next((kind for kind, pattern in LAYOUTS.items() if re.match(pattern, line)), None)


def brainvision_parts(header: Path) -> dict[str, tuple[Path, Path]]:
    """For `data` and `marker`: the file that the header names, and the one to use.

    They differ where the set was renamed on disk, and a file with the header's stem exists.
    """
    try:
        with header.open("rb") as stream:
            content = stream.read(10_000)
    except OSError:
        return {}
    parts = {}
    for key, name in re.findall(rb"^(Data|Marker)File=([^\r\n\0]{1,250})", content, re.MULTILINE):
        spellings = [name.decode(code, "replace").strip() for code in ("utf-8", "cp1252")]
        named = [header.parent / text.replace("$b", header.stem) for text in spellings]
        candidates = [*named, *_in_either_case(header, named[0].suffix)]
        used = next((path for path in candidates if path.is_file()), named[0])
        parts[key.decode().lower()] = (used if used in named else named[0], used)
    return parts


def with_same_stem(path: Path, suffix: str) -> Path | None:
    return next((other for other in _in_either_case(path, suffix) if other.is_file()), None)


def _in_either_case(path: Path, suffix: str) -> list[Path]:
    return [path.with_name(path.stem + ending) for ending in (suffix.lower(), suffix.upper())]


def later_splits(path: Path) -> list[Path]:
    """The files in which a split FIF goes on, as MNE or BIDS names them."""
    parts: list[Path] = []
    while path.suffix.lower() == ".fif":
        name = f"{path.stem}-{len(parts) + 1}{path.suffix}"
        if first := re.search(r"(?<=_split-)0*1(?=_)", path.name):
            number = str(len(parts) + 2).zfill(len(first[0]))
            name = path.name[: first.start()] + number + path.name[first.end() :]
        if not path.with_name(name).is_file():
            break
        parts.append(path.with_name(name))
    return parts


def parts_of(name: str) -> list[Path]:
    """The file and those that hold its samples or markers, or the contents of a folder."""
    path = Path(name)
    if path.is_dir():
        return sorted(part for part in path.iterdir() if part.is_file())
    companions = later_splits(path)
    if path.suffix.lower() == ".set":
        companions = [part for part in _in_either_case(path, ".fdt") if part.is_file()][:1]
    if path.suffix.lower() == ".vhdr":
        companions = [used for _, used in brainvision_parts(path).values()]
    return [part for part in (path, *companions) if part.is_file()]


def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def stated_rate(path: Path) -> float | None:
    """The sampling rate, for the formats whose header is plain text."""
    with suppress(OSError, ValueError, LookupError, ZeroDivisionError), path.open("rb") as stream:
        if path.suffix.lower() == ".vhdr":
            return 1e6 / float(re.findall(rb"SamplingInterval=([\d.]+)", stream.read(10_000))[0])
        if path.suffix.lower() in (".edf", ".bdf"):
            fixed = stream.read(256)
            stream.seek(256 + 216 * int(fixed[252:256]))
            return int(stream.read(8)) / float(fixed[244:252])
    return None
