"""Text files as people save them."""

import codecs
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from stillwave.errors import StudyError, suggestion

WESTERN = "cp1252"
# Those in which Windows saves text.
CODE_PAGES = ["cp1251", "cp1250", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"]
CODE_PAGES += ["cp932", "gb18030", "cp949", "cp950", WESTERN]


@dataclass
class CodePage:
    """How to read text that is not Unicode. Each guess is added to `warnings`."""

    name: str = "auto"
    warnings: list[str] = field(default_factory=list)


def encoding_name(typed: str) -> str:
    try:
        if typed != "auto":
            b"a".decode(typed, "ignore")
    except LookupError:
        raise ValueError("it should be auto, or a code page such as cp1251 or shift_jis") from None
    return typed


def read_text(path: Path, max_bytes: int, code_page: CodePage | None = None) -> str:
    """Decode UTF-8 or UTF-16, with or without a byte order mark, or else by the code page."""
    try:
        if path.stat().st_size > max_bytes:
            raise StudyError(
                f"{path}: it is larger than the limit of {max_bytes // 10**6} MB. "
                "Check that this is the right file."
            )
        content = path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise StudyError(
            f"{path}: it cannot be read ({cause}). Check its name and permissions."
        ) from error
    try:
        text = content.decode(_unicode_encoding(content))
    except UnicodeDecodeError as error:
        is_text = b"\0" not in content
        text = (
            _by_code_page(path, content, error.start, code_page or CodePage()) if is_text else "\0"
        )
    if "\0" in text:
        raise StudyError(f"{path}: it is not a text file. Save it as UTF-8 text.")
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def _unicode_encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-32" if content.startswith(codecs.BOM_UTF32_LE) else "utf-16"
    if b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def _by_code_page(path: Path, content: bytes, first_fault: int, code_page: CodePage) -> str:
    words = list(dict.fromkeys(re.findall(rb"[@-\xff]*[\x80-\xff][@-\xff]*", content)))
    # In other code pages too, a few bytes of a word may happen to be UTF-8, but hardly all.
    in_utf8 = [word for word in words if "\ufffd" not in word.decode(errors="replace")]
    if code_page.name == "auto" and in_utf8 and len(in_utf8) >= len(words) / 4:
        line = content[:first_fault].count(b"\n") + 1
        raise StudyError(
            f"{path}, line {line}: a character is not UTF-8, though others in the file are. "
            "Type it again, and save the file as UTF-8."
        )
    name = _guess(words) if code_page.name == "auto" else code_page.name
    try:
        text = content.decode(name)
    except ValueError:
        raise StudyError(
            f"{path}: it is neither Unicode nor in the code page {name}. Save it as UTF-8, or name "
            "its code page in the config, as in `encoding: cp1251`."
        ) from None
    if code_page.name == "auto":
        examples = ", ".join(f'"{word.decode(name, "replace")[:30]}"' for word in words[:3])
        code_page.warnings.append(
            f"{path} is not Unicode, and was read in the code page {name}, which gives {examples}. "
            f"If that is right, add `encoding: {name}` to the config. If not, name the right one "
            "there, or save the file as UTF-8."
        )
    return text


def _guess(words: list[bytes]) -> str:
    """A few accents are too little for statistics, so what reads well as Western is Western."""
    sample = b" ".join(words[:2000])
    western = sample.decode(WESTERN, "replace")
    if not re.search(r"\ufffd|[^\x00-\x7f]{3}|[a-z][£¥³¹¿¾][a-z]|[£¥][a-z]{2}", western):
        return WESTERN
    # Only those with such a file pay for the import.
    from charset_normalizer import from_bytes

    # It needs a few lines of text to tell one alphabet from another.
    best = from_bytes((sample + b" ") * (1 + 200 // len(sample)), cp_isolation=CODE_PAGES).best()
    return best.encoding if best else WESTERN


def file_name(typed: str) -> str:
    """A path as typed on any system. macOS stores an accent apart from its letter."""
    name = Path(typed.replace("\\", "/")).as_posix()
    decomposed = unicodedata.normalize("NFD", name)
    return (
        decomposed
        if decomposed != name and missing_file(name) and not missing_file(decomposed)
        else name
    )


def missing_file(name: str) -> str | None:
    """Say that a file does not exist and what was probably meant; None if it does exist."""
    path = Path(name)
    try:
        if path.exists():
            return None
        neighbours = [p.as_posix() for p in path.parent.iterdir()] if path.parent.is_dir() else []
    except (OSError, ValueError):
        neighbours = []
    remedy = suggestion(name, neighbours) or " Paths are relative to the study's folder."
    return f'"{name}" does not exist.{remedy}'
