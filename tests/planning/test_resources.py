from types import SimpleNamespace

import pytest

from stillwave.planning.plan import Plan
from support import ROOT, background, scene_rows, write_study


@pytest.mark.parametrize("name", ["a.bdf", "a.vhdr"])
def test_memory_follows_the_size_at_the_cleanings_rate_and_grows_on_a_retry(
    tmp_path, monkeypatch, name
):
    rows = scene_rows(background("biosemi16", 2048, rest=10), tmp_path / name)
    monkeypatch.chdir(write_study(tmp_path, rows))
    request = Plan(ROOT, {}).memory(100, times_recordings=1000)
    kilobytes = max(path.stat().st_size for path in tmp_path.iterdir()) / 1000
    job = SimpleNamespace(subject="01")
    assert request(job, 1) == pytest.approx(100 + kilobytes / 4, abs=2)
    assert request(job, 2) == pytest.approx(2 * request(job, 1), abs=1)
