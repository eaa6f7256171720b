import pytest

from stillwave.cli.progress import CLEANING, METHODS, STUDY, Display, Tally
from stillwave.results.status import Status


def test_a_subject_is_done_with_its_last_job_and_the_time_left_follows_each_rule():
    tally = Tally({"prepare": 4, "apply_cleaning": 4, "test_group": 1, "all": 1})
    for rule, seconds in [("prepare", 1)] * 4 + [("apply_cleaning", 6)]:
        tally.finish(rule, seconds)
    assert tally.of(CLEANING) == (1, 4, 5 / 8)
    assert tally.of(STUDY) == (0, 1, 0)
    assert tally.of(METHODS)[1] == 0
    # Two cores did 10 s of work in 5 s. Three jobs of 6 s and an average one are left.
    assert tally.seconds_left(5) == pytest.approx((18 + 2) / 2)


def test_a_hundred_failures_take_few_lines(tmp_path, capsys):
    status = "sub-0/prepare/status.json"
    (tmp_path / status).parent.mkdir(parents=True)
    Status("failed", "No signal.").save(tmp_path / status)
    with Display(tmp_path, shown=True) as display:
        display.tell({"event": "planned", "counts": {"prepare": 100}})
        for job in range(100):
            about = {"rule": "prepare", "subject": str(job), "output": [status]}
            display.tell({"event": "started", "job": job} | about)
            display.tell({"event": "finished", "job": job})
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == 8
    assert lines[1] == "Participant 0: prepare failed: No signal."
