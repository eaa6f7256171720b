"""Filters that no header states, and that go with the group, the session or the condition."""

from dataclasses import replace
from functools import cache

import mne
import numpy as np
import pytest
from scipy import signal

from stillwave.group.doubts import recording_warnings
from stillwave.results.file_facts import FileFacts
from stillwave.signals.roll_off import EDGES, roll_off
from support import background, eegmat_rows, eegmmidb_rows, mumtaz_rows, needs_data

RATE = 256
FILTERS = {
    "gentle high-pass": signal.butter(1, 1.6, "high", fs=RATE, output="sos"),
    "sharp high-pass": signal.butter(8, 1, "high", fs=RATE, output="sos"),
    "gentle low-pass": signal.butter(2, 30, fs=RATE, output="sos"),
    "sharp low-pass": signal.butter(12, 40, fs=RATE, output="sos"),
}


def facts(subject, condition, data, rate):
    roll_offs = {edge.filter: roll_off([data], rate, edge).tolist() for edge in EDGES}
    return FileFacts(subject, "file", [(condition, 0, 1)], {}, [], [], roll_offs=roll_offs)


@cache
def simulated(subject, condition="rest", filtered=None):
    scene = background("biosemi16", RATE, seed=[subject, len(condition)], rest=40)
    data = signal.sosfilt(FILTERS[filtered], scene.data) if filtered else scene.data
    return facts(str(subject), condition, data, RATE)


def between_groups(patients, controls):
    groups = {file.subject: "patient" for file in patients}
    groups |= {file.subject: "control" for file in controls}
    return recording_warnings([*patients, *controls], groups, [])


@pytest.mark.parametrize("name", FILTERS)
def test_a_filter_in_four_of_five_patients_and_no_control_is_warned_of(name):
    patients = [simulated(0), *(simulated(number, filtered=name) for number in range(1, 5))]
    (warning,) = between_groups(patients, [simulated(number) for number in range(5, 10)])
    assert warning.startswith(f'The {name.split()[1]} filter seems to differ by group ("patient"')
    assert 'than "control", in 4 of 5 files' in warning


@pytest.mark.parametrize("name", FILTERS)
def test_a_filter_in_one_session_or_condition_is_warned_of(name):
    plain = [simulated(number) for number in range(4)]
    filtered = [simulated(number, "sit", name) for number in range(4)]
    (warning,) = recording_warnings(plain + filtered, {}, [("sit", "rest")])
    assert f'{name.split()[1]} filter seems to differ by condition ("sit" has' in warning
    later = [replace(file, session="2") for file in filtered]
    (warning,) = recording_warnings(plain + later, {}, [], ["1", "2"])
    assert 'by session ("2" has' in warning
    assert "in 4 of 4 participants" in warning


def test_a_filter_that_is_rare_or_balanced_is_not_warned_of():
    plain = [simulated(number) for number in range(10)]
    filtered = [simulated(number, filtered="sharp low-pass") for number in range(5)]
    assert between_groups([filtered[0], *plain[1:5]], plain[5:]) == []
    assert between_groups([*filtered[:2], plain[5]], [*filtered[2:4], plain[6]]) == []
    meditation = [simulated(0, "sit"), simulated(1, "sit", "sharp low-pass")]
    assert recording_warnings([filtered[0], plain[1], *meditation], {}, [("sit", "rest")]) == []


def test_files_too_short_to_measure_are_not_compared():
    short = [facts(str(n), "rest", np.ones((4, RATE)), RATE) for n in range(3)]
    assert between_groups(short, [simulated(number) for number in range(5, 8)]) == []


def real(row, filtered=None):
    raw = mne.io.read_raw_edf(row.file, verbose="error")
    data = raw.get_data(picks=range(19), tmax=58, units="uV")
    data = signal.sosfilt(FILTERS[filtered], data) if filtered else data
    return facts(row.subject, row.condition, data, raw.info["sfreq"])


@needs_data
@pytest.mark.parametrize(
    ("rows", "people"),
    [(eegmmidb_rows, [1, 2, 3]), (mumtaz_rows, ["HS2", "HS4", "HS6", "HS8", "HS16", "HS22"])],
)
def test_opening_the_eyes_is_no_filter(rows, people):
    files = [real(row) for person in people for row in rows(person)]
    assert recording_warnings(files, {}, [("closed", "open")]) == []


@needs_data
def test_neither_arithmetic_nor_random_groups_of_real_people_are_a_filter():
    files = [real(row) for number in range(0, 24, 2) for row in eegmat_rows(number)]
    assert recording_warnings(files, {}, [("arithmetic", "rest")]) == []
    people, rng = sorted({file.subject for file in files}), np.random.default_rng(0)
    for _ in range(20):
        assert (
            recording_warnings(
                files, dict(zip(people, rng.permutation(list("ab" * 6)), strict=True)), []
            )
            == []
        )


@needs_data
@pytest.mark.parametrize("name", FILTERS)
def test_a_filter_planted_in_real_eeg_with_open_eyes_is_found(name):
    pairs = [mumtaz_rows(person) for person in ("HS2", "HS4", "HS6", "HS8")]
    files = [file for opened, closed in pairs for file in (real(opened, name), real(closed))]
    (warning,) = recording_warnings(files, {}, [("closed", "open")])
    assert f'{name.split()[1]} filter seems to differ by condition ("open" has' in warning


@pytest.mark.parametrize("what", ["session", "condition"])
def test_a_filter_in_one_groups_later_recordings_is_warned_of(what):
    groups = {str(number): "treated" if number < 4 else "control" for number in range(9)}
    later = [simulated(n, "sit", "gentle high-pass" if n < 4 else None) for n in range(9)]
    files = [simulated(number) for number in range(9)]
    if what == "session":
        files += [replace(file, session="2") for file in later]
        warnings = recording_warnings(files, groups, [], ["1", "2"])
    else:
        warnings = recording_warnings(files + later, groups, [("sit", "rest")])
    (warning,) = (text for text in warnings if "by group" not in text)
    assert f'high-pass filter seems to differ by {what} in the group "treated"' in warning


def practice(filters, dates=None):
    """One person's sessions, each with its filter or None."""
    files = [
        replace(simulated(day, filtered=name), subject="me", session=str(day))
        for day, name in enumerate(filters)
    ]
    if dates:
        files = [replace(file, date=date) for file, date in zip(files, dates, strict=True)]
    return recording_warnings(files, {}, [], [], [file.session for file in files])


@pytest.mark.parametrize("name", FILTERS)
def test_a_filter_that_begins_halfway_through_one_persons_practice_is_warned_of(name):
    (warning,) = practice([None] * 4 + [name] * 4)
    assert f'{name.split()[1]} filter seems to differ by session ("later half" has' in warning


def test_one_persons_sessions_are_halved_by_their_dates():
    alternating = [None, "sharp low-pass"] * 4
    assert practice(alternating) == []
    dates = [f"2020-0{1 + day % 2}-1{day}" for day in range(8)]
    (warning,) = practice(alternating, dates)
    assert "in 4 of 4 files" in warning


def test_a_cap_that_ends_before_the_ears_is_warned_of():
    files = [simulated(0), replace(simulated(1), reaches_behind_the_ears=False)]
    (warning,) = recording_warnings(files, {}, [])
    assert warning.startswith("No electrode lies behind the ears in these participants: 1.")
