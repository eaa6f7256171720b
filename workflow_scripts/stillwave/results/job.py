"""What every script shares: its log, what becomes of unusable data, and its status."""

import logging
import shutil
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from stillwave.errors import NotApplicable, StudyError, UnusableData, machine_fault
from stillwave.results.checksums import content_of
from stillwave.results.origin import (
    Origin,
    any_changed,
    file_checksums,
    files_in,
    input_paths,
    param_checksums,
    without_stale,
)
from stillwave.results.status import Status, is_status, with_earlier_steps
from stillwave.results.step import Step, derive_seed, log
from stillwave.results.versions import loaded_versions
from stillwave.run_lock import end_with_the_run
from stillwave.study.review import Decision

SHARED_PARAMS = (
    "settings",
    "reading",
    "seed",
    "code",
)  # A step has the same for every participant.
_content = partial(content_of, may_write=True)


def run_step(snakemake: Any, work: Callable[[Step], None]) -> None:
    """Do one participant's step in an empty folder, and write its status last.

    The step is not tried if an input's status says that an earlier one gave no data.
    """
    folder = Path(snakemake.output.folder)
    subject = snakemake.wildcards.subject
    seed = derive_seed(snakemake.params.get("seed", 0), subject, folder.name)
    step = Step(folder, seed, [Decision(**d) for d in snakemake.params.get("decisions", [])])
    with _running(snakemake):
        origin = _origin(snakemake)
        shutil.rmtree(folder)
        folder.mkdir()
        earlier = [Status.load(path) for path in map(Path, origin.inputs) if is_status(path)]
        status = _attempt(work, step, earlier, snakemake.params.get("libraries", ()))
        if (status.status == "failed" or status.lost) and snakemake.config.get("strict"):
            raise StudyError(
                f"Participant {subject} failed: {status.missing}",
                "Set `strict: false` to go on without this participant, and to get their page.",
            )
        sources = file_checksums(sorted(step.sources), _content)
        _save(snakemake, status, replace(origin, sources=sources))


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Do any other step, unless its inputs do not belong together, and write its status last."""
    with _running(snakemake):
        origin = _origin(snakemake)
        require_one_origin(with_earlier_steps(origin.inputs))
        yield
        versions = loaded_versions(declared=snakemake.params.get("libraries", ()))
        _save(snakemake, Status("ok", versions=versions), origin)


def require_one_origin(statuses: Mapping[Path, Status]) -> None:
    """Planning redoes what is stale, but an option such as `--rerun-triggers` can hold it back."""
    remedy = "Run again, without options that keep Snakemake from rerunning a step."
    first_of_step: dict[tuple[Path, str], tuple[Path, list[str | None]]] = {}
    for path, status in sorted(statuses.items()):
        if status.origin is None or any_changed(status.origin.inputs, _content):
            raise StudyError(f'"{path.parent}" is out of date. {remedy}')
        shared = [status.origin.params.get(name) for name in SHARED_PARAMS]
        step = (path.parents[2], path.parent.name)
        first_path, first_shared = first_of_step.setdefault(step, (path, shared))
        if shared != first_shared:
            raise StudyError(
                f'"{first_path.parent}" and "{path.parent}" were made with different settings or '
                f"code, and cannot be analysed together. {remedy}"
            )


@contextmanager
def _running(snakemake: Any) -> Iterator[None]:
    """Send messages, warnings and any traceback to the rule's log."""
    end_with_the_run()
    logging.raiseExceptions = False  # On a full disk, each message would print a traceback.
    try:
        handler = logging.FileHandler(snakemake.log[0], mode="w", encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        logging.basicConfig(handlers=[handler], force=True)
        logging.captureWarnings(capture=True)
        logging.getLogger("mne").handlers = [handler]
        log.setLevel(logging.INFO)
        log.info("Started %s", snakemake.rule)
        yield
    except StudyError as error:
        log.error(error)
        raise SystemExit(str(error)) from None
    except Exception as error:
        log.exception("Stopped")
        if fault := machine_fault(error):
            log.error(fault)
            raise SystemExit(fault) from None
        raise
    log.info("Finished")


def _attempt(
    work: Callable[[Step], None], step: Step, earlier: list[Status], libraries: Collection[str]
) -> Status:
    for status in earlier:
        if not status.ok:
            return Status("skipped", status.reason)
    try:
        work(step)
        ended = Status("ok")
    except (UnusableData, NotApplicable) as problem:
        log.warning(problem)
        ended = Status("failed" if isinstance(problem, UnusableData) else "skipped", str(problem))
    return replace(
        ended,
        notes=tuple(step.notes),
        warnings=tuple(step.warnings),
        decisions=tuple(dict.fromkeys(step.applied)),
        versions=loaded_versions(step.used_packages, libraries),
        lost=step.lost,
    )


def _origin(snakemake: Any) -> Origin:
    params = param_checksums(dict(snakemake.params.items()))
    inputs = file_checksums(input_paths(without_stale(snakemake.input)), _content)
    return Origin(snakemake.rule, params, inputs, wildcards=dict(snakemake.wildcards.items()))


def _save(snakemake: Any, status: Status, origin: Origin) -> None:
    path = Path(snakemake.output.status)
    written = [file for file in files_in(map(Path, snakemake.output)) if file != path]
    replace(status, origin=replace(origin, outputs=file_checksums(written, _content))).save(path)
