import json
import re
from pathlib import Path

import mne
import numpy as np
import pytest

import recording_writers as write
from stillwave.errors import UnusableData
from stillwave.planning.checked_study import load_study
from stillwave.recording.source import open_source
from stillwave.results.step import Messages
from support import ROOT, background, clean

SCENE = background("biosemi16", 128, rest=30)
SITES = SCENE.head.channels
NUMBERED = [f"Ch{number}" for number in range(16)]
STEM = "bids/sub-01/eeg/sub-01_task-sit"
PLACES = 0.09 * SCENE.head.positions + (0, 0, 0.04)
LANDMARKS = {"NAS": (0, 0.09, 0), "LPA": (-0.08, 0, 0), "RPA": (0.08, 0, 0)}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("os.symlink", None)  # As for most users of Windows.
    Path(STEM).parent.mkdir(parents=True)


def table(kind, *lines):
    Path(f"{STEM}_{kind}.tsv").write_text("\n".join(lines).replace(" ", "\t"))


def loaded(labels=SITES, data=SCENE.data, config="", **options):
    write.edf(Path(f"{STEM}_eeg.edf"), labels, data.astype(float), 128, **options)
    Path("config.yaml").write_text(f"recordings: bids\n{config}")
    return load_study(ROOT, {})


def opened(*arguments, **options):
    study = loaded(*arguments, **options)
    source = open_source(study.rows["01"], study.settings, messages := Messages())
    return source, " ".join(messages.warnings)


def assert_on_their_electrodes(source):
    np.testing.assert_allclose(source.microvolts(SITES, 0, 99), SCENE.data[:, :99], atol=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_channels_go_by_name_in_any_order_and_spelling(seed):
    order = np.random.default_rng(seed).permutation(SITES)
    table("channels", "name type", *(f"{name.upper()} EEG" for name in order))
    source, warned = opened([f"EEG {name}-REF".replace("T7", "T3") for name in SITES])
    assert_on_their_electrodes(source)
    assert warned == ""


def test_biosemis_sockets_are_matched_by_their_sites_in_any_order():
    table("channels", "name type", *(f"{name} EEG" for name in sorted(SITES)))
    assert_on_their_electrodes(opened([f"A{number}" for number in range(1, 17)])[0])


@pytest.mark.parametrize("order", [SITES, sorted(SITES)])
def test_a_name_that_cannot_be_matched_is_refused(order):
    table("channels", "name type", *(f"{name} EEG".replace("O1", "PO9") for name in order))
    with pytest.raises(UnusableData, match="Only the sidecar has PO9, and only the file O1"):
        opened()


def test_a_channel_that_one_side_lacks_is_pointed_out():
    table("channels", "name type", *(f"{name} EEG" for name in SITES[1:]))
    source, warned = opened()
    assert_on_their_electrodes(source)
    assert "does not list Fp1" in warned


def positions(labels, axes, **system):
    points = PLACES @ axes
    table(
        "electrodes",
        "name x y z",
        *(f"{n} {x} {y} {z}" for n, (x, y, z) in zip(labels, points, strict=True)),
    )
    Path("bids/sub-01/eeg/sub-01_coordsystem.json").write_text(json.dumps(system))


ALS = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])


@pytest.mark.parametrize("seed", range(4))
def test_landmarks_orient_positions_on_any_axes_and_in_any_unit(seed):
    axes = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0] * (-1) ** seed
    landmarks = {name: list(place @ axes) for name, place in LANDMARKS.items()}
    units = {"EEGCoordinateUnits": "mm", "AnatomicalLandmarkCoordinateUnits": "m"}
    lower = [label.lower() for label in NUMBERED]
    positions(lower, 1000 * axes, AnatomicalLandmarkCoordinates=landmarks, **units)
    places = opened(NUMBERED)[0].cap.places
    np.testing.assert_allclose([places[n] for n in NUMBERED], SCENE.head.positions, atol=0.01)


@pytest.mark.parametrize(
    "system",
    [
        {"EEGCoordinateSystem": "CTF"},
        {"EEGCoordinateSystem": "Other", "EEGCoordinateSystemDescription": "ALS orientation"},
    ],
)
def test_stated_axes_orient_positions(system):
    positions(NUMBERED, ALS, **system)
    places = opened(NUMBERED)[0].cap.places
    np.testing.assert_allclose([places[n] for n in NUMBERED], SCENE.head.positions, atol=0.01)


def test_positions_without_an_orientation_are_refused():
    positions(NUMBERED, ALS, EEGCoordinateSystem="Other")
    with pytest.raises(UnusableData, match="no positions that can be used"):
        opened(NUMBERED)


def test_positions_that_contradict_the_labels_are_pointed_out():
    positions(SITES, ALS, EEGCoordinateSystem="CTF")
    assert opened()[1] == ""
    swapped = [{"F3": "F4", "F4": "F3"}.get(name, name) for name in SITES]
    positions(swapped, ALS, EEGCoordinateSystem="CTF")
    assert re.search("contradict its labels: F[34], F[34] lie", opened()[1])


@pytest.mark.parametrize(
    ("event", "spans"),
    [
        ("bad_mood", [(2, 8)]),
        ("7", [(2, 8), (20, 26)]),
        ("deep", [(10, 16)]),
        ("depth=deep", [(10, 16)]),
    ],
)
def test_any_column_can_name_an_event(event, spans):
    rows = ["2 6 bad_mood 7 n/a", "10 6 calm 8 deep", "20 6 n/a 7.0 light"]
    table("events", "onset duration trial_type value depth", *rows)
    source, _ = opened(config=f"conditions: {{x: {{event: '{event}'}}}}")
    assert ([span for _, span in source.spans], source.gaps) == (spans, [])


def test_status_boundary_cuts_and_bad_marks_are_left_out():
    rows = ["5 900 STATUS boundary", "6 0 STATUS 12", "20 2 BAD_cough n/a", "23 2 bad_blink n/a"]
    table("events", "onset duration trial_type value", *rows, "0 9 bad_mood n/a", "99 0 late n/a")
    cleaned = clean(Path("out"), loaded().rows["01"], ica={"algorithm": None})
    segments = cleaned.table("stretches")[["start", "stop"]].to_numpy().tolist()
    assert segments == [[0, 5], [5, 20], [22, 23], [25, 30]]
    assert any("1 marker lies outside" in text for text in cleaned.messages)


@pytest.mark.parametrize(
    ("sample", "markers", "span", "warned"),
    [
        ("n/a", [], (15, 25), False),
        (15 * 128, [], (15, 25), True),
        ("n/a", [(17, "calm")], (17, 30), False),
    ],
)
def test_onsets_are_on_the_clock_unless_the_files_markers_show_otherwise(
    sample, markers, span, warned
):
    table("events", "onset duration trial_type sample", f"15 10 calm {sample}")
    config = "conditions: {calm: {event: calm}}"
    source, messages = opened(config=config, pauses=[(5, 2), (20, 3)], events=markers)
    assert (source.spans[0][1], bool(messages)) == (span, warned)


def test_a_last_block_lasts_to_the_end_and_ratings_are_no_artifacts():
    rows = ["0 n/a sit bad", "5 n/a bad_emotion 1", "10 n/a sit good"]
    table("events", "onset duration trial_type value", *rows)
    source, _ = opened(config="conditions: {sit: {event: sit}}")
    assert ([span for _, span in source.spans], source.gaps) == ([(0, 5), (10, 30)], [])


def test_the_sidecars_mains_and_reference_are_used():
    Path("bids/task-sit_eeg.json").write_text('{"PowerLineFrequency": 60, "EEGReference": "Fz"}')
    Path(f"{STEM}_eeg.json").write_text('{"EEGReference": "placed on Cz"}')
    others = [name != "Cz" for name in SITES]
    against_cz = (SCENE.data - SCENE.data[SITES.index("Cz")])[others]
    rows = loaded([name for name in SITES if name != "Cz"], against_cz).rows["01"]
    cleaned = clean(Path("out"), rows, ica={"algorithm": None})
    assert "60 Hz and its harmonics were notch-filtered." in cleaned.messages
    expected = np.diff((SCENE.data - SCENE.data.mean(axis=0))[SITES.index("Cz")])
    assert np.corrcoef(np.diff(cleaned.eeg.data[-1]), expected)[0, 1] > 0.9


def test_both_parts_of_a_split_file_in_a_sheet_are_read_once():
    raw = mne.io.RawArray(
        np.tile(SCENE.data, 12) * 1e-6, mne.create_info(SITES, 128, "eeg"), verbose="error"
    )
    raw.save("a_raw.fif", split_size="3MB", verbose="error")
    files = sorted(path.name for path in Path().glob("*.fif"))
    Path("sheet.tsv").write_text(
        "subject\tcondition\tfile\n" + "".join(f"1\tx\t{f}\n" for f in files)
    )
    Path("review.tsv").write_text(
        "subject\tkind\tname\tdecision\tstart\tstop\n1\tstretch\ta_raw-1.fif\tremove\t1\t3"
    )
    Path("config.yaml").write_text("recordings: sheet.tsv")
    study = load_study(ROOT, {})
    cleaned = clean(
        Path("out"), study.rows["1"], None, study.decisions["1"], ica={"algorithm": None}
    )
    offset = mne.io.read_raw_fif("a_raw-1.fif", verbose="error").first_time
    segments = cleaned.table("stretches")[["start", "stop"]].to_numpy().tolist()
    assert segments == [[0, offset + 1], [offset + 1, offset + 3], [offset + 3, 360]]
