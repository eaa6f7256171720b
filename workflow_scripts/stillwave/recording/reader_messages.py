"""Turn what a file's reader raises, or warns of, into a message about the file."""

import errno
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from stillwave.errors import UnusableData
from stillwave.results.step import Messages
from stillwave.study.files import format_by_content

# The only warnings that the user is spared, each with its reason.
HARMLESS = {
    "does not conform to MNE naming conventions": "a file may have any name",
    "Channel names are not unique": "two channels for one electrode are refused later",
    "Channels contain different (high|low)pass filters": "an ECG has filters of its own",
    "Online software filter detected|Highpass cutoff frequency": "no analysis reads the header's",
    "Invalid (patient information|measurement date)|Could not parse meas date": "neither is used",
    "The data contains 'boundary' events": "they become gaps",
    "At least one epoch has multiple events": "the events are read apart from the epochs",
    r"Limited \d+ annotation": "an event may outlast the recording",
    "No info on DataPoints found": "the data file's size tells the same",
    "Estimated head radius": "only the directions of electrodes are used",
    "Not setting positions? of .* channels? found in montage": "those are not EEG",
    "Segments and clock-segments differ": "we find the breaks in the stamps ourselves",
}
ABOUT_CODE = (
    DeprecationWarning,
    PendingDeprecationWarning,
    FutureWarning,
    ImportWarning,
    ResourceWarning,
    SyntaxWarning,
)
OF_A_WRONG_OFFSET = (errno.EINVAL, errno.EOVERFLOW)
OF_A_FILE = (errno.ENOENT, errno.EACCES, errno.EISDIR, errno.ENOTDIR, errno.ENAMETOOLONG)
REWORDED = {
    "Length of header or names": "its rows have more values than its header has names.",
    "Invalid tag|XDF file corruption|Error reading chunk|zero-length chunk": (
        "it is damaged or cut short, so part of the recording may be missing."
    ),
    "(invalid value|overflow) encountered": "some of its values are not valid numbers.",
    "does not match the file size": "the header misstates its length. The whole records were read.",
    r"Omitted (\d+) annotation": r"\1 of its markers lie outside the EEG's time, and are unused.",
}


class Malformed(ValueError):
    """What is wrong with a file, in words for the user, such as "its header is cut short"."""


@contextmanager
def reading(file: str, messages: Messages, *, handled: str = "") -> Iterator[None]:
    """Blame the file for whatever is raised, but for a fault of the machine.

    Wrap nothing but the call to a reader. `handled` is a pattern for warnings about something
    that the caller sees to.
    """
    logged: list[str] = []
    handler = logging.Handler(logging.WARNING)
    handler.emit = lambda record: logged.append(record.getMessage())  # type: ignore[method-assign]
    logging.getLogger("pyxdf").addHandler(handler)  # Unlike MNE, it only logs its warnings.
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
    except (MemoryError, ImportError, UnusableData):
        raise
    except Exception as error:
        if fault := _fault_of_the_machine(error):
            raise fault from None
        raise UnusableData(f'"{file}" cannot be read: {_diagnosis(file, error)}') from error
    finally:
        logging.getLogger("pyxdf").removeHandler(handler)
    for warning in caught:
        if issubclass(warning.category, ABOUT_CODE):  # That is news for us, not for the user.
            warnings.warn(warning.message, stacklevel=1)
        else:
            logged.append(str(warning.message))
    spared = "|".join(filter(None, [*HARMLESS, handled]))
    news = [text for text in map(_one_line, logged) if not re.search(spared, text)]
    for text in dict.fromkeys(map(_reworded, news)):
        messages.warn(f'"{file}": {text}')


def _fault_of_the_machine(error: BaseException | None) -> BaseException | None:
    """A reader may wrap it in another error. Blamed on the file, it would never be retried."""
    while error:
        if isinstance(error, OSError) and error.errno not in (None, *OF_A_WRONG_OFFSET):
            is_about_a_file = error.errno in OF_A_FILE and error.filename
            if not is_about_a_file:
                return error
        error = error.__cause__ or error.__context__
    return None


def _diagnosis(file: str, error: Exception) -> str:
    """The cause and the remedy. A library's own text is about its code, and is never shown."""
    if isinstance(error, OSError) and error.strerror and error.errno != errno.EINVAL:
        other = Path(error.filename or file).name
        place = "" if other == Path(file).name else f' ("{other}")'
        return f"{error.strerror.lower()}{place}. Check that it is there, and may be read."
    true_format, suffix = format_by_content(Path(file)) or ("", "")
    if true_format and not (suffix and file.lower().endswith(suffix)):
        remedy = f"Make its name end in {suffix}." if suffix else "Name the recording itself."
        return f"by its content it is {true_format}. {remedy}"
    cause = error if isinstance(error, Malformed) else "it is damaged, cut short or of another kind"
    return (
        f"{cause}. Check that it is whole and of the format that its name says, or export it again."
    )


def _reworded(text: str) -> str:
    for pattern, wording in REWORDED.items():
        if match := re.search(pattern, text):
            return match.expand(wording)
    return f"its reader warns: {text}"


def _one_line(message: object) -> str:
    return " ".join(str(message).replace(f"{Path.cwd()}/", "").split())[:200]
