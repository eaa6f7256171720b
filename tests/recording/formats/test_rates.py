"""A stamped file's rate is its device's, the user's, or else the file is refused."""

import re

import numpy as np
import pytest

import recording_writers as write
from stillwave.errors import UnusableData
from stillwave.recording.source import open_source
from stillwave.results.step import Messages
from stillwave.study.recordings import Row
from support import reading

MUSE = ["TP9", "AF7", "AF8", "TP10"]
SITES = ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]
NAMES = {"names": {f"EXG Channel {number}": site for number, site in enumerate(SITES)}}
NOISE = np.random.default_rng(0).normal(0, 20, (8, 30_000))
COUNT = 6000


def opened(path, *cells, **settings):
    rows = [Row(subject="1", condition="rest", file=str(path), **row) for row in cells or [{}]]
    source = open_source(rows, reading(**settings), messages := Messages())
    return source, " ".join(messages.warnings)


def written(folder, layout, slots, stamps, stated=256):
    """The path, and the settings that it needs."""
    path, data, stamps = folder / "a.csv", NOISE[:, : len(slots)], 1.7e9 + stamps
    if layout == "muselsl":
        write.muselsl(path, MUSE, data[:4], stamps)
    elif layout == "another_device":
        write.muselsl(path, SITES, data, stamps)
    elif layout == "mind_monitor":
        write.mind_monitor(path, MUSE, data[:4], stamps)
    elif layout == "cyton":
        write.brainflow(path, data, 24, slots % 256, stamps)
        return path, {"board": "cyton"}
    elif layout == "gui":
        write.openbci(path, data, stated, slots, stamps)
        return path, {"channels": NAMES}
    elif layout in ("emotiv", "emotiv_unstated"):
        write.emotiv(path, SITES, data, stated, slots, stamps)
        if layout == "emotiv_unstated":
            path.write_text(path.read_text().partition("\n")[2])
    else:
        path = folder / "a.xdf"
        write.xdf(path, SITES, data, stated if layout == "xdf" else 0, stamps)
    return path, {}


LAYOUTS = {"muselsl": 256, "mind_monitor": 220, "another_device": 250, "cyton": 500, "gui": 250}
LAYOUTS |= {"emotiv": 128, "emotiv_unstated": 256, "xdf": 500, "xdf_unstated": 250}


@pytest.mark.parametrize(("run", "pause"), [(1008, 6), (240, 30), (360, 0.75)])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_many_pauses_do_not_move_the_rate(tmp_path, layout, run, pause):
    rate, index = LAYOUTS[layout], np.arange(COUNT)
    skipped = 12 * round(pause * rate / 12)
    slots = index + skipped * (index // run)
    delays = np.random.default_rng(1).uniform(0, 0.002, COUNT // 12).repeat(12)
    path, settings = written(tmp_path, layout, slots, slots / rate + delays, rate)
    source, _ = opened(path, **settings)
    assert (source.rate, len(source.recording.clock.joins)) == (rate, (COUNT - 1) // run)
    assert source.recording.seconds == pytest.approx((slots[-1] + 1) / rate, abs=0.05)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_stamps_that_fit_no_rate_are_refused_until_it_is_given(tmp_path, layout):
    slots = np.arange(COUNT)
    path, settings = written(tmp_path, layout, slots, slots / 180)
    with pytest.raises(UnusableData, match=rf'{path.name}".* 18[01].* `rate`'):
        opened(path, **settings)
    source, warned = opened(path, rate=180, **settings)
    assert (source.rate, source.recording.lost, warned) == (180, 0, "")


@pytest.mark.parametrize("burst", [1, 10, 120])
@pytest.mark.parametrize("rate", [250, 500, 1000, 2000])
def test_a_cyton_is_read_at_the_rate_that_it_was_set_to(tmp_path, rate, burst):
    """The dongle delivers bursts, whose samples are stamped 60 µs apart: as at 16,000 Hz."""
    slots = np.arange(12_000)
    stamps = (slots // burst + 1) * burst / rate + 6e-5 * (slots % burst)
    path, settings = written(tmp_path, "cyton", slots, stamps)
    source, warned = opened(path, **settings)
    assert (source.rate, source.recording.lost, warned) == (rate, 0, "")


def test_a_cyton_that_loses_every_other_sample_is_not_taken_for_a_slower_one(tmp_path):
    slots = np.flatnonzero(np.arange(20_000) % 20 < 10)
    path, settings = written(tmp_path, "cyton", slots, slots / 500)
    source, _ = opened(path, **settings)
    assert (source.rate, source.recording.lost) == (500, pytest.approx(0.5, abs=0.001))


def test_stamps_that_stand_still_leave_only_a_stated_rate(tmp_path):
    slots = np.arange(COUNT)
    path, settings = written(tmp_path, "gui", slots, 0.0 * slots, 250)
    assert opened(path, **settings)[0].rate == 250
    path, settings = written(tmp_path, "cyton", slots, 0.0 * slots)
    with pytest.raises(UnusableData, match="stand still"):
        opened(path, **settings)
    assert opened(path, rate=500, **settings)[0].rate == 500


def test_pauses_among_slow_bursts_are_found_once_the_rate_is_given(tmp_path):
    slots = np.arange(COUNT) + 1500 * (np.arange(COUNT) // 1000)
    path, settings = written(tmp_path, "cyton", slots, (slots // 125 + 1) / 2)
    source, _ = opened(path, rate=250, **settings)
    assert source.recording.clock.times == pytest.approx(range(0, 60, 10), abs=0.01)


def test_the_sheets_rate_outranks_the_configs_and_settles_smoothed_stamps(tmp_path):
    slots = np.arange(COUNT)
    path, _ = written(tmp_path, "muselsl", slots, slots / 220)
    assert opened(path)[0].rate == 220
    source, warned = opened(path, {}, {"rate": 256}, rate=500)
    assert (source.rate, "show 220.0 samples" in warned) == (256, True)


@pytest.mark.parametrize("given", [72, 128, 512, 1000])
def test_a_rate_that_sound_stamps_contradict_is_refused(tmp_path, given):
    slots = np.arange(COUNT)
    path, _ = written(tmp_path, "xdf", slots, slots / 256)
    with pytest.raises(UnusableData, match=r"clean\.rate.*rename that column"):
        opened(path, {"rate": given})


def test_a_headers_rate_is_checked_against_the_given_one_and_stays(tmp_path):
    write.edf(tmp_path / "a.edf", SITES, NOISE[:, :5000], 250)
    assert opened(tmp_path / "a.edf", rate=250)[1] == ""
    source, warned = opened(tmp_path / "a.edf", {"rate": 72})
    assert (source.rate, "250 Hz of its header, though `rate` is 72" in warned) == (250, True)
    assert '"slow" is no sampling rate' in opened(tmp_path / "a.edf", {"rate_note": "slow"})[1]


@pytest.mark.parametrize("column", ["rate", "unit"])
def test_rows_of_one_file_must_agree(tmp_path, column):
    with pytest.raises(UnusableData, match=f"differ in the column `{column}`"):
        opened(tmp_path / "a.edf", {column: 250}, {column: 500})


def brainflows_muse(path, packets, numbers, skip=0):
    """As its `peripheral_on_eeg` writes: a packet is spread over the time since the last."""
    ends = (packets + 1) * 12 / 256 + np.random.default_rng(0).uniform(0, 0.03, len(packets))
    starts = np.r_[0, ends[:-1]]
    stamps = 1.7e9 + (starts[:, None] + np.outer(ends - starts, np.arange(1, 13) / 12)).ravel()
    columns = 8 if numbers.max() < 2**16 else 11
    data = NOISE[:4, skip : len(stamps)]
    write.brainflow(path, data, columns, numbers.repeat(12)[skip:], stamps[skip:])


@pytest.mark.parametrize("first_number", [0, 65_000])
def test_a_muses_packet_numbers_count_its_losses_exactly(tmp_path, first_number):
    packets = np.setdiff1d(np.arange(1000), [100, 200, 201, *range(400, 421), *range(530, 545)])
    brainflows_muse(tmp_path / "a.csv", packets, (first_number + packets) % 2**16, skip=5)
    recording = opened(tmp_path / "a.csv", board="muse_2")[0].recording
    assert recording.seconds * 256 == pytest.approx(12_000 - 5)
    assert (len(recording.bridged), len(recording.clock.joins)) == (2, 2)
    assert recording.clock.times[1] * 256 == pytest.approx(421 * 12 - 5)


@pytest.mark.parametrize(
    ("board", "numbers"),
    [
        ("muse_2", np.arange(800)),
        ("muse_2", np.r_[0:400, 0:400]),
        ("muse_s_athena", 2**16 + 256 * np.arange(800)),
    ],
)
def test_a_pause_that_the_packet_numbers_miss_is_timed_by_the_stamps(tmp_path, board, numbers):
    brainflows_muse(tmp_path / "a.csv", np.r_[0:400, 600:1000], numbers)
    clock = opened(tmp_path / "a.csv", board=board)[0].recording.clock
    assert clock.joins == (400 * 12 / 256,)
    assert clock.paused == pytest.approx(200 * 12 / 256, abs=0.02)


GANGLION_CYCLES = {
    "firmware 2": np.r_[0, np.arange(1, 101).repeat(2)],
    "firmware 2, no accelerometer": np.r_[0, np.arange(101, 201).repeat(2)],
    "firmware 3": np.arange(100).repeat(2),
    "firmware 3, no accelerometer": np.arange(100, 200).repeat(2),
}


@pytest.mark.parametrize("program", ["brainflow", "gui"])
@pytest.mark.parametrize("kind", GANGLION_CYCLES)
def test_a_ganglions_packet_numbers_count_its_losses_exactly(tmp_path, kind, program):
    numbers = np.tile(GANGLION_CYCLES[kind], 30)
    packets = np.cumsum(np.diff(numbers, prepend=-1) != 0)
    slots = np.flatnonzero(~np.isin(packets, [150, 420, 421, *range(1000, 1130)]))
    stamps = 1.7e9 + np.ceil(slots / 200 / 0.06) * 0.06
    if program == "gui":
        write.openbci(tmp_path / "a.csv", NOISE[:4, : len(slots)], 200, numbers[slots], stamps)
    else:
        write.brainflow(tmp_path / "a.csv", NOISE[:4, : len(slots)], 15, numbers[slots], stamps)
    source, _ = opened(tmp_path / "a.csv", board="ganglion", channels=NAMES)
    assert (source.rate, source.recording.seconds) == (200, pytest.approx(len(numbers) / 200))
    assert (len(source.recording.bridged), len(source.recording.clock.joins)) == (2, 1)


@pytest.mark.parametrize("name", ["a.csv", "a.xdf"])
@pytest.mark.parametrize("losses", [1, 60])
def test_muselsls_overcounting_leaves_the_rate_and_its_size_is_told(tmp_path, name, losses):
    """It counts n lost packets as n + 2, and fits its stamps to the times of arrival."""
    lost = np.random.default_rng(0).choice(np.arange(50, 1950, 10), losses, replace=False)
    packets = np.setdiff1d(np.arange(2000), lost)
    counted = packets + 2 * np.searchsorted(np.sort(lost), packets)
    last, arrivals = 12.0 * counted + 11, (12 * packets + 11) / 256
    periods = np.cumsum(last * arrivals) / np.cumsum(last**2)
    stamps = 1.7e9 + (periods[:, None] * (12 * counted[:, None] + np.arange(12))).ravel()
    if name == "a.csv":
        write.muselsl(tmp_path / name, MUSE, NOISE[:4, : len(stamps)], stamps)
    else:
        write.xdf(tmp_path / name, MUSE, NOISE[:4, : len(stamps)], 256, stamps, name="Muse")
    source, warned = opened(tmp_path / name)
    ahead = source.recording.seconds - 2000 * 12 / 256
    assert source.rate == 256
    assert 0.9 < ahead / (losses * 24 / 256) < 1.001
    message = warned if losses > 1 else " ".join(source.recording.messages.notes)
    bound = float(re.search(r"up to (\S+) s ahead", message)[1])
    assert ahead - 0.01 < bound == pytest.approx(losses * 24 / 256, rel=0.05)


def pushed_in_chunks(folder, rate, stated, chunk):
    """LSL stamps a chunk's last sample, and counts back from it at the stated rate."""
    slots = np.arange(20_000)
    lasts = (slots // chunk + 1) * chunk - 1
    delays = np.random.default_rng(0).exponential(0.005, len(slots))[slots // chunk]
    stamps = lasts / rate + delays - (lasts - slots) / stated
    return written(folder, "xdf", slots, stamps, stated)[0]


@pytest.mark.parametrize("chunk", [12, 20, 25, 32, 50])
@pytest.mark.parametrize(("rate", "stated"), [(500, 512), (250, 256), (240, 250)])
def test_chunks_stamped_at_too_high_a_rate_are_no_losses(tmp_path, rate, stated, chunk):
    source, warned = opened(pushed_in_chunks(tmp_path, rate, stated, chunk))
    assert source.rate == pytest.approx(rate, abs=0.11)
    assert source.recording.lost < 0.001
    assert f"states {stated} Hz" in warned


def test_chunks_that_each_lack_a_whole_packet_are_warned_of_as_a_lower_rate(tmp_path):
    path = pushed_in_chunks(tmp_path, 200, 250, 32)
    assert re.search(r"also fit (199|200)\.\d Hz", opened(path)[1])
    source, warned = opened(path, rate=200)
    assert (source.rate, source.recording.lost, warned) == (200, 0, "")


@pytest.mark.parametrize("packet", [1, 4, 12])
@pytest.mark.parametrize("proportion", [0.02, 0.05, 0.1])
def test_losses_that_come_by_chance_are_no_lower_rate(tmp_path, packet, proportion):
    kept = np.random.default_rng(packet).random(18_000 // packet) > proportion
    slots = np.flatnonzero(kept.repeat(packet))
    source, _ = opened(written(tmp_path, "xdf", slots, slots / 256)[0])
    assert (source.rate, source.recording.lost) == (256, pytest.approx(1 - kept.mean(), abs=0.001))


@pytest.mark.parametrize("layout", ["another_device", "xdf", "xdf_unstated"])
@pytest.mark.parametrize("seconds", [40, 100])
@pytest.mark.parametrize("every", [48, 50, 85])
def test_a_packet_lost_every_few_seconds_is_no_lower_rate(tmp_path, layout, seconds, every):
    kept = np.arange(seconds * 256) // 12 % every != 20
    slots = np.flatnonzero(kept)
    source, _ = opened(written(tmp_path, layout, slots, slots / 256)[0])
    assert (source.rate, source.recording.lost) == (256, pytest.approx(1 - kept.mean(), abs=0.001))


@pytest.mark.parametrize("layout", ["another_device", "xdf_unstated"])
def test_an_unstated_rate_just_below_another_usual_one_is_warned_of(tmp_path, layout):
    slots = np.arange(COUNT)
    source, warned = opened(written(tmp_path, layout, slots, slots / 250)[0])
    assert (source.rate, "a device at 256 Hz that lost 2%" in warned) == (250, True)
    assert opened(written(tmp_path, layout, slots, slots / 250)[0], rate=250)[1] == ""
    assert opened(written(tmp_path, layout, slots, slots / 256)[0])[1] == ""


def test_smoothed_stamps_of_a_muse_pass_for_no_slower_model_in_silence(tmp_path):
    slots = np.arange(COUNT)
    source, warned = opened(written(tmp_path, "muselsl", slots, slots / 220)[0])
    assert (source.rate, "a Muse at 256 Hz that lost 14%" in warned) == (220, True)
    with pytest.raises(UnusableData, match="does not fit any rate of its device"):
        opened(written(tmp_path, "muselsl", slots, slots / 205)[0])


@pytest.mark.parametrize("layout", ["muselsl", "xdf"])
def test_time_that_no_loss_accounts_for_is_warned_of(tmp_path, layout):
    slots = np.arange(60_000)
    stamps = 1.7e9 + 1.008 * slots / 256
    data, path = np.tile(NOISE[:4], 2), tmp_path / ("a.xdf" if layout == "xdf" else "a.csv")
    if layout == "xdf":
        write.xdf(path, MUSE, data, 256, stamps)
    else:
        write.muselsl(path, MUSE, data, stamps)
    assert "its samples and its time stamps are 1.9 s apart" in opened(path)[1]


def test_stamps_that_a_spreadsheet_cut_to_minutes_and_seconds_pass_the_hour(tmp_path):
    slots = np.arange(COUNT)
    times = np.round(3590 + slots / 256, 1) % 3600
    rows = [f"{time // 60:02.0f}:{time % 60:04.1f},1,2,3,4" for time in times]
    header = ",".join(["TimeStamp", *(f"RAW_{site}" for site in MUSE)])
    (tmp_path / "a.csv").write_text("\n".join([header, *rows, ""]))
    source, warned = opened(tmp_path / "a.csv")
    assert (source.rate, source.recording.seconds, warned) == (256, COUNT / 256, "")


def test_a_muses_file_with_semicolons_is_refused_for_that(tmp_path, recwarn):
    path, _ = written(tmp_path, "muselsl", np.arange(COUNT), np.arange(COUNT) / 256)
    path.write_text(path.read_text().replace(",", ";").replace(".", ","))
    with pytest.raises(UnusableData, match="no commas between its columns"):
        opened(path)
    assert not recwarn
