"""The memory and time that a job asks for. Both follow its data's size, and grow on a retry."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from stillwave.methods import declared
from stillwave.planning.checked_study import Study
from stillwave.study.files import parts_of, stated_rate

Request = Callable[[Any, int], int]


class Resources:
    def __init__(self, study: Study) -> None:
        self.study = study
        self._megabytes = cache(self._measure)

    def memory(self, base_mb: int, times_recordings: float = 0, per_subject: float = 0) -> Request:
        """In MB: a base, a multiple of the files at the cleaning's rate, some per participant."""
        return self._request(base_mb, times_recordings, per_subject, resampled=True)

    def minutes(self, base: int, per_gigabyte: float = 0, per_subject: float = 0) -> Request:
        return self._request(base, per_gigabyte / 1000, per_subject, resampled=False)

    def method_memory(self, method: str) -> Request:
        cost = declared(method).cost
        return self.memory(cost.megabytes, cost.times_recordings)

    def method_minutes(self, method: str) -> Request:
        cost = declared(method).cost
        return self.minutes(cost.minutes, cost.minutes_per_gigabyte)

    def _request(self, base: float, per_mb: float, per_subject: float, resampled: bool) -> Request:
        def request(wildcards: Any, attempt: int) -> int:
            size = self._megabytes(wildcards.subject, resampled) if per_mb else 0
            return round(attempt * (base + per_mb * size + per_subject * len(self.study.rows)))

        return request

    def _measure(self, subject: str, resampled: bool) -> float:
        if self.study.simulated:
            made = self.study.settings.simulation
            return 3 * 128 * made.rate * sum(made.stage_seconds.values()) / 1e6
        kept = max(s.clean.rate for s in (self.study.settings, *self.study.variants.values()))
        total = 0.0
        for name in {row.file for row in self.study.rows[subject]}:
            proportion = kept / max(kept, stated_rate(Path(name)) or 0) if resampled else 1
            total += proportion * sum(part.stat().st_size for part in parts_of(name)) / 1e6
        return total
