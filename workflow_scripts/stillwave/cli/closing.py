"""What every run ends with: who is missing or flagged, the main result, and where to read on."""

import csv
import json
from contextlib import chdir
from pathlib import Path

from stillwave.planning.current_steps import is_current
from stillwave.results.status import gist, with_earlier_steps
from stillwave.results.versions import version_warnings

MAX_WARNINGS, MAX_DOUBTS, MAX_MISSING = 3, 4, 7


def closing_lines(results: Path) -> str:
    with chdir(results.parent):  # A status names files from the study's folder.
        return _closing_lines(Path(results.name))


def _closing_lines(results: Path) -> str:
    statuses, report = results / "status.tsv", results / "report.html"
    missing = _who_is_missing(statuses) if is_current("test_group") else []
    if not is_current("write_report"):
        steps = with_earlier_steps(results.glob("sub-*/*/status.json"))
        missing += [f"Warning: {text}" for text in version_warnings(steps, {})]
        if report.exists():
            missing.append(
                f"After this partial run, the report may be out of date: {report.resolve()}"
            )
        return "\n".join(missing)
    summary = json.loads((results / "report_summary.json").read_text(encoding="utf-8"))
    lines = ["", ("Simulated data: " if summary["simulated"] else "") + summary["study"]]
    lines += _first(
        [f"Warning: {text}" for text in summary["warnings"]], MAX_WARNINGS, "the report"
    )
    lines += [*missing, *summary["untested"], summary["flagged"]]
    lines += ["", summary["heading"], summary["sentence"]]
    lines += _cautions(summary["doubts"])
    if summary["context"]:
        lines.append(summary["context"])
    lines += _cautions(summary["other_doubts"])
    what = "The report on simulated data" if summary["simulated"] else "The report"
    lines += [
        "",
        f"The results section is at {(results / 'results.md').resolve()}",
        f"The figures are in {(results / 'report_figures').resolve()}",
        f"{what} is at {report.resolve()}",
    ]
    return "\n".join(lines)


def _cautions(doubts: list[str]) -> list[str]:
    return _first([f"Caution: {text}" for text in doubts], MAX_DOUBTS, "the report")


def _first(lines: list[str], count: int, where: str) -> list[str]:
    lines = [" ".join(line.splitlines()) for line in lines]
    if len(lines) <= count:
        return lines
    return [*lines[:count], f"… and {len(lines) - count} more, in {where}."]


def _who_is_missing(statuses: Path) -> list[str]:
    with statuses.open(encoding="utf-8", newline="") as file:
        lost = [row for row in csv.DictReader(file, delimiter="\t") if row["reason"] != "n/a"]
    wholly = {row["subject"] for row in lost if row["step"] == "clean" and row["status"] != "ok"}
    alike: dict[tuple[str, str, str], list[dict[str, str]]] = {}
    for row in sorted(lost, key=lambda row: row["step"] != "clean"):
        if row["step"] == "clean" or row["subject"] not in wholly:
            alike.setdefault((row["step"], row["status"], gist(row["reason"])), []).append(row)
    lines = []
    for (step, status, _), rows in alike.items():
        who = ", ".join(row["subject"] for row in rows)
        if len(rows) > 1:
            who += " (the reason is that of the first)"
        ended = "partly failed" if status == "ok" else status
        lines.append(f"{step} {ended} for {who}: {rows[0]['reason']}")
    lines = _first(lines, MAX_MISSING, "status.tsv")
    if wholly:
        lines.append(f"Missing from all results: {', '.join(sorted(wholly))}.")
    return lines
