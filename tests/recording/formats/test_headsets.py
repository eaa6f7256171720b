"""The layouts and faults that `test_one_clock.py` does not draw."""

import re

import numpy as np
import pytest

import recording_writers as write
from stillwave.errors import UnusableData
from stillwave.recording.source import open_source
from stillwave.results.step import Messages
from stillwave.study.recordings import Row
from support import DATA, needs_data, reading

MUSE = ["TP9", "AF7", "AF8", "TP10"]
NOISE = np.random.default_rng(0).normal(0, 20, (16, 5120))
SLOTS = np.arange(5120)
STAMPS = 1.7e9 + SLOTS / 256


def opened(path, **settings):
    row = Row(subject="1", condition="rest", file=str(path))
    source = open_source([row], reading(**settings), messages := Messages())
    return source, " ".join(messages.warnings)


def samples(source):
    return source.microvolts(source.electrodes, 0, source.recording.length(source.rate))


def numbered(count):
    sites = [
        "Fp1",
        "Fp2",
        "C3",
        "C4",
        "P7",
        "P8",
        "O1",
        "O2",
        "F7",
        "F8",
        "F3",
        "F4",
        "T7",
        "T8",
        "P3",
        "P4",
    ]
    return {"names": {f"EXG Channel {index}": sites[index] for index in range(count)}}


@pytest.mark.parametrize("label", ["eeg-ch{}", "eeg_{}"])
def test_the_first_four_inputs_of_muses_edf_are_its_electrodes(tmp_path, label):
    write.edf(tmp_path / "a.edf", [label.format(n) for n in (6, 5, 4, 3, 2, 1)], NOISE[:6], 256)
    source, _ = opened(tmp_path / "a.edf")
    assert source.electrodes == MUSE[::-1]
    np.testing.assert_allclose(samples(source), NOISE[2:6], atol=0.01)


def test_a_larger_cap_with_such_labels_is_no_muse(tmp_path):
    write.edf(tmp_path / "a.edf", [f"eeg_{n}" for n in range(1, 17)], NOISE, 256)
    with pytest.raises(UnusableData, match="fit no known cap"):
        opened(tmp_path / "a.edf")


def test_muselsl_with_text_markers_and_a_last_line_cut_short(tmp_path):
    write.muselsl(
        path := tmp_path / "a.csv", MUSE, NOISE[:4], STAMPS, [(512, "eyes shut"), (768, 2)]
    )
    path.write_text(path.read_text()[:-18])
    source, warned = opened(path)
    assert [(event.time, event.name) for event in source.events] == [(2, "eyes shut"), (3, "2")]
    assert (samples(source).shape, warned) == ((4, 5119), "")


def test_losses_that_smoothed_stamps_hide_leave_the_devices_rate_and_a_warning(tmp_path):
    write.muselsl(tmp_path / "a.csv", MUSE, NOISE[:4], 1.7e9 + SLOTS / 249)
    source, warned = opened(tmp_path / "a.csv")
    assert (source.rate, "249.0 samples a second" in warned) == (256, True)


@pytest.mark.parametrize(("rate", "share"), [(256, 0.14), (256, 0.2), (220, 0), (220, 0.05)])
def test_a_muse_that_loses_many_packets_is_not_taken_for_the_slower_model(tmp_path, rate, share):
    rng = np.random.default_rng(0)
    packets = np.flatnonzero(rng.random(2000) >= share)
    arrivals = np.repeat(12 * packets / rate + rng.uniform(0, 0.01, len(packets)), 12)
    write.mind_monitor(tmp_path / "a.csv", MUSE, rng.normal(size=(4, len(arrivals))), arrivals)
    source, _ = opened(tmp_path / "a.csv")
    assert (source.rate, source.recording.lost) == (rate, pytest.approx(share, abs=0.02))


@pytest.mark.parametrize("stated", [512, 1000, 0])
def test_chunks_dated_back_at_a_wrong_rate_are_no_losses(tmp_path, stated):
    stamps = (SLOTS // 40 + 1) * 40 / 500 + (SLOTS % 40 - 39) / (stated or 500)
    write.xdf(tmp_path / "a.xdf", MUSE, NOISE[:4], stated, stamps)
    source, _ = opened(tmp_path / "a.xdf")
    assert (source.rate, source.recording.lost) == (pytest.approx(500, abs=0.2), 0)


def test_a_stream_that_states_no_rate_takes_a_stretch_decision_as_typed(tmp_path):
    write.xdf(tmp_path / "a.xdf", MUSE, NOISE[:4], 0, STAMPS)
    assert opened(tmp_path / "a.xdf")[0].recording.former_time(5) == pytest.approx(5)


def test_every_tenth_packet_lost_is_no_wrong_rate(tmp_path):
    kept = SLOTS // 12 % 10 != 5
    write.xdf(tmp_path / "a.xdf", MUSE, NOISE[:4, kept], 256, STAMPS[kept])
    source, _ = opened(tmp_path / "a.xdf")
    assert (source.rate, source.recording.lost) == (256, pytest.approx(0.1, abs=0.005))


def test_a_stall_moves_no_marker(tmp_path):
    stamps = np.where((SLOTS > 2560) & (SLOTS < 3840), STAMPS[3840], STAMPS)
    write.xdf(tmp_path / "a.xdf", MUSE, NOISE[:4], 256, stamps, [(STAMPS[512], "go")])
    assert opened(tmp_path / "a.xdf")[0].events[0].time == pytest.approx(2, abs=0.002)


def test_a_counter_that_skips_in_an_edf_is_pointed_out(tmp_path):
    counter = (SLOTS + 64.0 * (SLOTS > 999)) % 128
    write.edf(tmp_path / "a.edf", [*MUSE, "COUNTER"], np.vstack([NOISE[:4], counter]), 128)
    assert "skips 64 samples" in opened(tmp_path / "a.edf")[1]


def test_a_mind_monitor_file_of_one_row_a_second_is_refused(tmp_path):
    write.mind_monitor(tmp_path / "a.csv", MUSE, NOISE[:4, :600], SLOTS[:600] * 1.0)
    with pytest.raises(UnusableData, match="constant rate"):
        opened(tmp_path / "a.csv")


@pytest.mark.parametrize(("count", "step"), [(4, 1), (8, 1), (16, 2)])
@pytest.mark.parametrize("mark", ".,")
def test_openbcis_older_header(tmp_path, count, step, mark):
    write.openbci(path := tmp_path / "a.txt", NOISE[:count], 256, step * SLOTS, STAMPS, older=True)
    header, _, body = path.read_text().partition("Hz\n")
    path.write_text(f"{header}Hz\n" + re.sub(r"\.(?=\d+,)", mark, body))
    source, warned = opened(path, channels=numbered(count))
    np.testing.assert_allclose(samples(source), NOISE[:count], atol=0.001)
    assert warned == ""


@pytest.mark.parametrize(("board", "message"), [(None, "board: cyton"), ("ganglion", "24 columns")])
def test_brainflow_needs_the_right_board(tmp_path, board, message):
    write.brainflow(tmp_path / "a.csv", NOISE[:8], 24, SLOTS % 256, STAMPS)
    with pytest.raises(UnusableData, match=message):
        opened(tmp_path / "a.csv", board=board)


def test_emotivs_stream_has_electrodes_markers_and_counters(tmp_path):
    labels = ["Timestamp", "Counter", "Interpolate", "AF3", "T7", "Pz", "T8", "AF4"]
    data = np.vstack([STAMPS, SLOTS % 256, 0 * SLOTS, NOISE[:5], 0 * SLOTS, 22 * (SLOTS == 512)])
    write.xdf(tmp_path / "a.xdf", [*labels, "HardwareMarker", "Markers"], data, 256, STAMPS)
    source, warned = opened(tmp_path / "a.xdf")
    assert (source.electrodes, warned) == (labels[3:], "")
    assert [(event.time, event.name) for event in source.events] == [(2, "22")]


def test_what_emotiv_filled_in_is_lost_and_if_long_a_gap(tmp_path):
    made_up = ((SLOTS >= 1024) & (SLOTS < 1536)) | (SLOTS == 3000)
    data = [np.interp(SLOTS, SLOTS[~made_up], row[~made_up]) for row in NOISE[:4]]
    write.emotiv(tmp_path / "a.csv", MUSE, np.array(data), 256, SLOTS, STAMPS, (), 1 * made_up)
    source, warned = opened(tmp_path / "a.csv")
    assert [(gap.time, gap.duration) for gap in source.gaps] == [(4, 2)]
    assert "10% of the samples" in warned


@pytest.mark.parametrize(("unit", "size"), [("uv", 1), ("UV", 1), ("nV", 1e3), ("mv", 1e-3)])
@pytest.mark.parametrize("name", ["a.edf", "a.xdf", "a.vhdr"])
def test_a_unit_in_any_spelling(tmp_path, name, unit, size):
    path, numbers = tmp_path / name, size * NOISE[:4]
    if name == "a.edf":
        write.edf(path, MUSE, numbers, 256, unit=unit)
    elif name == "a.xdf":
        write.xdf(path, MUSE, numbers, 256, STAMPS, unit=unit)
    else:
        write.with_mne(path, MUSE, numbers, 256)
        path.write_text(path.read_text().replace(",µV", f",{unit}"))
    np.testing.assert_allclose(samples(opened(path)[0]), NOISE[:4], atol=0.01)


@pytest.mark.parametrize("name", ["a.vhdr", "a.set", "a_raw.fif"])
def test_a_suffix_in_upper_case(tmp_path, name):
    write.with_mne(tmp_path / name, MUSE, NOISE[:4], 256, [(3, "go")])
    for path in list(tmp_path.iterdir()):
        path.rename(path.with_suffix(path.suffix.upper()))
    source, _ = opened((tmp_path / name).with_suffix(f".{name.partition('.')[2].upper()}"))
    np.testing.assert_allclose(samples(source), NOISE[:4], atol=0.01)
    assert [event.time for event in source.events] == [3]


def test_a_missing_marker_file_is_a_warning(tmp_path):
    write.with_mne(tmp_path / "a.vhdr", MUSE, NOISE[:4], 256)
    (tmp_path / "a.vmrk").unlink()
    assert '"a.vmrk", which is missing' in opened(tmp_path / "a.vhdr")[1]


def test_a_readers_warning_reaches_the_user(tmp_path):
    write.brainvision(tmp_path / "a.vhdr", MUSE, NOISE[:4], 256, events=[(3, "in"), (99, "out")])
    assert "1 of its markers lie outside" in opened(tmp_path / "a.vhdr")[1]


@needs_data
def test_a_real_streams_dropout_is_a_pause():
    names = {f"Channel {number}": site for number, site in enumerate(MUSE * 2, 1)}
    names |= {f"Channel {number}": site for number, site in enumerate(["Fz", "Cz", "Pz", "Oz"], 1)}
    path = DATA / "formats/xdf/clock_resets.xdf"
    source, messages = opened(path, channels={"names": names})
    assert "states 100 Hz. Its time stamps say 93.0 Hz" in str(messages)
    clock = source.recording.clock
    assert (len(clock.joins), clock.paused) == (1, pytest.approx(273.5, abs=0.5))


@needs_data
@pytest.mark.parametrize(("name", "rate"), [("muse_csv", 256), ("openbci_txt", 250)])
def test_the_jitter_of_real_headsets_is_no_loss(name, rate):
    source, warned = opened(next((DATA / "formats" / name).iterdir()), channels=numbered(8))
    assert (source.rate, warned, source.recording.messages.notes) == (rate, "", [])


@pytest.mark.parametrize("label", ["Fp1", "EEG Fp1-A1", "Fp1-Cz"])
@pytest.mark.parametrize("name", ["a.edf", "a.vhdr", "a.set", "a_raw.fif", "a.xdf", "a.csv"])
def test_a_single_electrode_is_read(tmp_path, name, label):
    path = tmp_path / name
    if name == "a.xdf":
        write.xdf(path, [label], NOISE[:1], 256, STAMPS)
    elif name == "a.csv":
        write.muselsl(path, [label], NOISE[:1], STAMPS)
    else:
        write.with_mne(path, [label], NOISE[:1], 256)
    source, warned = opened(path)
    assert (source.electrodes, source.rate, warned) == (["Fp1"], 256, "")
    np.testing.assert_allclose(samples(source), NOISE[:1], atol=0.01)
