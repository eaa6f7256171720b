"""What a run would do again, and why, from a dry run."""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from stillwave.cli.progress import TARGETS
from stillwave.cli.run import EVENT_MARK, snakemake_command, with_our_logger
from stillwave.errors import some
from stillwave.planning.staleness import FOLLOWS, NO_RESULT


def rerun_lines(workflow_folder: Path) -> Iterator[str]:
    """For the study in the working folder. Nothing, if it has never run."""
    if not any(Path("results").glob("sub-*")):
        return
    command = snakemake_command(workflow_folder, Path(), ["--dry-run"])
    done = subprocess.run(
        command, env=with_our_logger(), capture_output=True, encoding="utf-8", errors="replace"
    )
    if done.returncode:
        yield "Could not tell which steps would rerun. `stillwave run STUDY --dry-run` says why."
        return
    marked = [line.partition(EVENT_MARK)[2] for line in done.stderr.split("\n")]
    events = [json.loads(text) for text in marked if text]
    stale = {event["status"]: event["reason"] for event in events if event["event"] == "stale"}
    jobs = [e for e in events if e["event"] == "foreseen" and e["rule"] not in TARGETS]
    causes: dict[tuple[str, str], list[str]] = {}
    for job in jobs:
        subjects = causes.setdefault((job["rule"], _why(job, stale)), [])
        if job["subject"]:
            subjects.append(job["subject"])
    yield f"A run would do {len(jobs)} jobs:" if jobs else "Everything is up to date."
    for (rule, why), subjects in sorted(causes.items(), key=lambda item: item[0][1] == FOLLOWS):
        whom = f" for {some(sorted(set(subjects)))}" if subjects else ""
        yield f"  {rule}{whom}: {why}"


def _why(job: dict[str, Any], stale: dict[str, str]) -> str:
    for output in job["output"]:
        if output in stale:
            return stale[output]
    if "Missing output" in job["reason"] or "Incomplete output" in job["reason"]:
        return NO_RESULT
    return "its software has changed" if "Software environment" in job["reason"] else FOLLOWS
