"""One display of a run: each stage's participants, the time left, and every failure."""

import time
from collections import Counter, defaultdict
from pathlib import Path
from statistics import fmean
from typing import Any, Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TextColumn

from stillwave.errors import MACHINE_FAULT
from stillwave.results.status import Status, is_status

MAX_FAILURES = 5  # Without a terminal. The closing lines and the report have the others.
SIMULATING, CLEANING, METHODS, PAGES, STUDY = STAGES = (
    "Simulating",
    "Cleaning",
    "Methods",
    "Participants' pages",
    "Statistics and report",
)
STAGE_OF = {
    "simulate": SIMULATING,
    **dict.fromkeys(["prepare", "fit_artifact_ica", "apply_cleaning"], CLEANING),
    "write_subject_page": PAGES,
    **dict.fromkeys(["test_group", "test_variants", "draw_sham", "gather_sham"], STUDY),
    **dict.fromkeys(["write_report", "write_methods", "draw_figures"], STUDY),
}
TARGETS = ("all", "sham", "robustness", "figures")


class Tally:
    """How many jobs of each rule are left, and how long the finished ones took."""

    def __init__(self, counts: dict[str, int]) -> None:
        self.planned = {rule: count for rule, count in counts.items() if rule not in TARGETS}
        self.left = Counter(self.planned)
        self.seconds: dict[str, list[float]] = defaultdict(list)

    def finish(self, rule: str, seconds: float) -> None:
        if rule in self.planned:
            self.left[rule] -= 1
            self.seconds[rule].append(seconds)

    def of(self, stage: str) -> tuple[int, int, float]:
        """Participants done and planned, and the proportion of jobs done. STUDY counts jobs."""
        rules = [rule for rule in self.planned if STAGE_OF.get(rule, METHODS) == stage]
        planned, left = ([counts[rule] for rule in rules] for counts in (self.planned, self.left))
        if not rules:
            return 0, 0, 1
        combined = sum if stage == STUDY else max
        return combined(planned) - combined(left), combined(planned), 1 - sum(left) / sum(planned)

    def seconds_left(self, elapsed: float) -> float | None:
        """A job takes as long as its rule's earlier ones did, or else as the average job."""
        done = [seconds for of_rule in self.seconds.values() for seconds in of_rule]
        if len(done) < 3:
            return None
        work = sum(n * fmean(self.seconds.get(rule) or done) for rule, n in self.left.items())
        return elapsed * work / sum(done)


class Display:
    """Bars in a terminal, and elsewhere a line for each stage that ends."""

    def __init__(self, study: Path, *, shown: bool) -> None:
        self.study = study
        self.console = Console(stderr=True, quiet=not shown, soft_wrap=True)
        self.live = self.console.is_interactive
        self.bars = Progress(
            TextColumn("{task.description}"),
            BarColumn(30),
            TextColumn("{task.fields[detail]}"),
            console=self.console,
            disable=not self.live,
            refresh_per_second=2,
        )
        self.tally = Tally({})
        self.began = time.monotonic()
        self.has_started = False
        self.has_jobs = False
        self.has_crashed = False
        self.failures = 0
        self.jobs: dict[int, dict[str, Any]] = {}
        self.tasks: dict[str, TaskID] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.live and self.has_jobs:
            self.bars.stop()

    def tell(self, event: dict[str, Any]) -> None:
        """An event of the logger plugin."""
        match event["event"]:
            case "planned":
                self._start(event["counts"])
            case "warning":
                self._say(f"Warning: {event['text']}")
            case "started":
                self.jobs[event["job"]] = event | {"time": time.monotonic()}
            case "finished":
                self._finish(self.jobs[event["job"]])
            case "crashed":
                # Snakemake says so twice, and on a cluster of every job in the same group.
                job = self.jobs.pop(event["job"], None)
                if job and (words := self._last_words(job)):
                    self.has_crashed = True
                    if MACHINE_FAULT not in words:  # That is said once, as the run ends.
                        self._fail(f"{_named(job)} stopped: {words}")

    def _start(self, counts: dict[str, int]) -> None:
        self.tally = Tally(counts)
        self.began = time.monotonic()
        self.has_started = True
        self.has_jobs = bool(counts)
        if not counts:
            self._say("Everything is up to date.")
            return
        self._say(f"Running {sum(self.tally.planned.values())} jobs in {self.study}.")
        self.whole = self.bars.add_task("[bold]The whole run", total=1, detail="")
        for stage in (stage for stage in STAGES if self.tally.of(stage)[1]):
            self.tasks[stage] = self.bars.add_task(f"  {stage}", total=1, detail=self._count(stage))
        self.bars.start()

    def _finish(self, job: dict[str, Any]) -> None:
        now = time.monotonic()
        self.tally.finish(job["rule"], now - job["time"])
        for path in filter(is_status, map(Path, job["output"])):
            status = Status.load_if_whole(self.study / path)
            if status and (status.status == "failed" or status.lost):
                self._fail(f"{_named(job)} failed: {status.missing}")
        left = self.tally.seconds_left(now - self.began)
        timing = f"{_duration(now - self.began)} so far"
        if left:
            timing += f", about {_duration(left)} left"
        proportion = 1 - self.tally.left.total() / max(1, sum(self.tally.planned.values()))
        self.bars.update(self.whole, completed=proportion, detail=timing)
        for stage, task in list(self.tasks.items()):
            proportion = self.tally.of(stage)[2]
            self.bars.update(task, completed=proportion, detail=self._count(stage))
            if proportion == 1 and not self.live:
                self._say(f"{stage}: {self._count(stage)} ({timing})")
                del self.tasks[stage]

    def _count(self, stage: str) -> str:
        done, total, _ = self.tally.of(stage)
        # Under `robustness`, a participant counts once for each variant.
        unit = "analyses" if "test_variants" in self.tally.planned else "participants"
        return f"{done} of {total} {'steps' if stage == STUDY else unit}"

    def _last_words(self, job: dict[str, Any]) -> str:
        """Empty if its log shows no error, as when the job was killed."""
        for path in (self.study / name for name in job["log"]):
            text = path.read_text("utf-8", "replace") if path.exists() else ""
            if " ERROR " in text:
                error = text.rpartition(" ERROR ")[2].strip()
                error = error.splitlines()[-1] if "Traceback" in error else error
                return f"{' '.join(error.split())[:600]} (see {path})"
        return ""

    def _fail(self, text: str) -> None:
        self.failures += 1
        if self.live or self.failures <= MAX_FAILURES:
            self._say(text, "red")
        elif self.failures == MAX_FAILURES + 1:
            self._say("More steps have failed. The report lists them all.", "red")

    def _say(self, text: str, style: str | None = None) -> None:
        self.console.print(text, style=style, markup=False, emoji=False, highlight=False)


def _named(job: dict[str, Any]) -> str:
    return f"Participant {job['subject']}: {job['rule']}" if job["subject"] else str(job["rule"])


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
