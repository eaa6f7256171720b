"""The process that holds the imported libraries, and forks for each job."""

import gc
import json
import os
import re
import runpy
import select
import shutil
import signal
import socket
import sys
import tempfile
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

_OF_OURS = re.compile(r"^from (stillwave\.[\w.]+) import", re.MULTILINE)
_STREAMS = [0, 1, 2]


def _serve(door: socket.socket) -> None:
    """Until the run's end closes our input."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    # Libraries import much only at its first use. Jobs list that here, for the sake of later ones.
    late = Path(door.getsockname()).with_name("imported")
    late.touch()
    tried: set[str] = set()
    while sys.stdin not in select.select([door, sys.stdin], [], [])[0]:
        # A job that was stopped meanwhile leaves a broken request.
        with door.accept()[0] as line, suppress(OSError, ValueError):
            streams = socket.recv_fds(line, 1, len(_STREAMS))[1]
            try:
                with line.makefile("rb") as request:
                    job = json.loads(request.readline())
                script = Path(job["folder"], job["argv"][0]).read_text(encoding="utf-8")
                _import([*_OF_OURS.findall(script), *late.read_text().split()], tried)
                if not os.fork():
                    door.close()
                    _work(line, streams, late, **job)
            finally:
                for stream in streams:
                    os.close(stream)
    shutil.rmtree(late.parent, ignore_errors=True)


def _import(names: list[str], tried: set[str]) -> None:
    for name in names:
        if name not in tried:
            tried.add(name)
            try:
                import_module(name)
            except MemoryError:
                os._exit(1)  # This job and the later ones then start cold.
            except Exception:  # noqa: BLE001
                continue  # The job repeats an import that fails, and tells of it.
    gc.freeze()  # Or each fork's collector would visit, and so copy, all that is imported.


def _work(
    line: socket.socket,
    streams: list[int],
    late: Path,
    argv: list[str],
    folder: str,
    variables: dict[str, str],
) -> NoReturn:
    status = 1
    given = set(sys.modules)
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        line.sendall(b".")  # It has begun.
        _end_with(line)
        for theirs, ours in zip(streams, _STREAMS, strict=True):
            os.dup2(theirs, ours)
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(variables)
        sys.argv = argv
        tempfile.tempdir = None
        runpy.run_path(argv[0], run_name="__main__")
        status = 0
        with suppress(OSError), late.open("a") as names:
            names.write("".join(f"{name}\n" for name in list(sys.modules) if name not in given))
    except SystemExit as refusal:
        print(refusal, file=sys.stderr)
    except BaseException:  # noqa: BLE001
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            line.sendall(bytes([status]))
        os._exit(status)


def _end_with(line: socket.socket) -> None:
    """Whatever stops the job that Snakemake knows of closes the line, and SIGIO then ends us."""
    import fcntl  # Not on Windows.

    fcntl.fcntl(line, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(line, fcntl.F_SETFL, fcntl.fcntl(line, fcntl.F_GETFL) | os.O_ASYNC)
    if select.select([line], [], [], 0)[0]:
        os._exit(1)


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
