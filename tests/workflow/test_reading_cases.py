"""Files that a release misread, or refused without need."""

import json
import struct
from pathlib import Path

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from scipy.signal import welch

import recording_writers as write
from cases import (
    CYTON,
    EMOTIV,
    MODERN,
    MUSE,
    SIMULATED_ALPHA_HERTZ,
    analyse_all,
    analysed,
    bids_file,
    clean_one,
    configured,
    slow_on_real_eeg,
    study_of,
    study_of_files,
    study_of_signals,
    write_sheet,
)
from stillwave.errors import UnusableData
from stillwave.recording.source import open_source
from stillwave.results.step import Messages
from stillwave.study.review import Decision

pytestmark = pytest.mark.usefixtures("in_empty_folder")
AS_RECORDED = {"reference": "recorded"}
UNIX_TIME = 1.6e9


def cleaned_file(file, span="", decisions=()):
    columns = "start stop" if span else ""
    return clean_one(
        study_of(f"01 rest {file} {span}", columns=columns, clean=AS_RECORDED), decisions
    )


def cleaned_bids(**config):
    return clean_one(configured(recordings="bids", clean=AS_RECORDED, **config))


def opened(study, subject):
    return open_source(study.rows[subject], study.settings, Messages())


def spans(cleaned):
    """Each recorded stretch on the file's clock."""
    eeg = cleaned.eeg
    return [(s.file_seconds, s.file_seconds + (s.stop - s.start) / eeg.rate) for s in eeg.recorded]


def peak_hertz(cleaned, electrode):
    eeg = cleaned.eeg
    samples = eeg.data[eeg.channels.index(electrode)]
    hertz, power = welch(samples, eeg.rate, nperseg=round(10 * eeg.rate))
    return hertz[power.argmax()]


def messages(cleaned):
    return " ".join(cleaned.messages)


def assert_read_whole(cleaned, rate, electrodes, expected_spans):
    assert (cleaned.eeg.rate, len(cleaned.eeg.channels)) == (rate, electrodes)
    assert spans(cleaned) == expected_spans
    assert 3 < np.median(cleaned.eeg.data.std(axis=1)) < 30
    assert "lost" not in messages(cleaned)


# Time


def test_a_faster_ecg_does_not_set_the_rate(eeg):
    rest = eeg.rest(60, 256)
    posterior = np.isin(rest.names, ["O1", "O2", "P3", "P4", "Pz"])
    beats = 500 * np.sin(2 * np.pi * 0.55 * np.arange(60 * 512) / 512) ** 40
    rest.plus(np.outer(40 * posterior, rest.sine(10))).save("a.edf", others=[("ECG", beats, 512)])
    cleaned = clean_one(study_of("01 rest a.edf 0 15", "01 late a.edf 45 60", columns="start stop"))
    values = analysed(cleaned).values
    peaks = [values[condition, "alpha_frequency"] for condition in ("rest", "late")]
    assert (cleaned.eeg.rate, peaks) == (256, pytest.approx([10, 10], abs=0.06))


def test_times_after_a_pause_in_an_edf_are_on_its_clock(eeg):
    rest = eeg.rest(50, 250)
    tone = 30 * rest.sine(20) * (rest.times >= 20) * (rest.times < 40)
    rest.with_channel("O1", rest["O1"] + tone).save("a.edf", pauses=[(10, 30)])
    # No neighbour shares the tone, so the cleaning would take O1 for loose.
    keep = Decision(kind="channel", decision="keep", session="1", name="O1")
    cleaned = cleaned_file("a.edf", "50 70", [keep])
    assert (spans(cleaned), peak_hertz(cleaned, "O1")) == ([(50, 70)], pytest.approx(20))
    assert "pauses or dropouts of 30 s" in messages(cleaned)


def test_a_dropout_in_an_xdf_does_not_shift_the_markers(eeg):
    band = eeg.headband(120)
    kept = np.delete(np.arange(120 * 256), np.s_[15000:15200])
    markers = [(160, "go"), (180, "end")]
    write.xdf(Path("a.xdf"), MUSE, band.data[:, kept], 256, 100 + band.times[kept], markers)
    cleaned = cleaned_file("a.xdf", "go end")
    np.testing.assert_allclose(spans(cleaned), [(60, 80)], atol=1e-3)
    assert "which are gaps: 1" in messages(cleaned)


def test_markers_on_another_clock_are_named_as_the_cause(eeg):
    band = eeg.headband()
    markers = [(7000, "go"), (7020, "end")]
    write.xdf(Path("a.xdf"), MUSE, band.data, 256, UNIX_TIME + band.times, markers)
    with pytest.raises(UnusableData, match="2 markers lie outside the EEG's time"):
        cleaned_file("a.xdf", "go end")


def test_a_muses_lost_packets_do_not_lower_its_rate(eeg):
    band = eeg.headband()
    band = band.plus(np.outer([40, 0, 0, 40], band.sine(10)))
    packets = np.arange(60 * 256) // 12
    kept = packets % 50 != 25
    write.muselsl("a.csv", MUSE, band.data[:, kept], UNIX_TIME + band.times[kept])
    cleaned = cleaned_file("a.csv")
    assert (cleaned.eeg.rate, spans(cleaned)) == (256, [(0, 60)])
    assert peak_hertz(cleaned, "TP9") == pytest.approx(10)
    assert "2% of the samples" in messages(cleaned)


def test_a_muse_with_many_pauses_keeps_its_rate(eeg):
    band = eeg.headband()
    pauses_so_far = np.arange(60 * 256) // 1008
    write.muselsl("plain.csv", MUSE, band.data, UNIX_TIME + band.times)
    write.muselsl("paused.csv", MUSE, band.data, UNIX_TIME + band.times + 6 * pauses_so_far)
    study = study_of_files("plain.csv", "paused.csv")
    source = opened(study, "paused")
    assert (source.rate, len(source.recording.clock.joins)) == (256, 15)
    results = analyse_all(study)
    expected = results["plain"]["alpha_frequency"]
    assert results["paused"]["alpha_frequency"] == pytest.approx(expected, abs=0.5)


def test_the_dropouts_of_brainflows_muse_are_gaps(eeg):
    """BrainFlow spreads a packet's 12 stamps over the time since the last one that arrived."""
    packets = np.array([packet for packet in range(2560) if packet % 213 < 192])
    arrivals = np.r_[0, packets + 1] * 12 / 256
    stamps = np.interp(np.arange(1, 12 * len(packets) + 1) / 12, range(len(arrivals)), arrivals)
    data = eeg.headband(120).data.reshape(4, -1, 12)[:, packets].reshape(4, -1)
    write.brainflow("muse.csv", data, 8, packets.repeat(12), UNIX_TIME + stamps)
    study = study_of_files("muse.csv", board="muse_2")
    assert len(opened(study, "muse").recording.clock.joins) == 12
    clean_eeg = clean_one(study).eeg
    samples = sum(stretch.stop - stretch.start for stretch in clean_eeg.stretches)
    assert 90 < samples / clean_eeg.rate <= 108.2


def test_a_cyton_at_another_rate_gives_the_same_alpha(eeg):
    for rate in (250, 500, 1000):
        board = eeg.rest(40, rate).pick(CYTON)
        counter = np.arange(40 * rate) % 256
        write.brainflow(f"at{rate}.csv", board.data, 24, counter, UNIX_TIME + board.times)
    study = study_of_files("at250.csv", "at500.csv", "at1000.csv", board="cyton")
    results = analyse_all(study)
    if eeg.real:
        hertz, area = 11.3, 15.3
    else:
        hertz, area = results["at250"]["alpha_frequency"], results["at250"]["alpha_area"]
        assert hertz == pytest.approx(SIMULATED_ALPHA_HERTZ, abs=0.3)
    for subject, features in results.items():
        assert opened(study, subject).recording.seconds == 40
        assert features["alpha_frequency"] == pytest.approx(hertz, abs=0.1)
        assert features["alpha_area"] == pytest.approx(area, abs=0.1)


def test_of_two_starts_before_one_stop_the_later_counts(eeg):
    eeg.rest(60, 250).save("a.edf", events=[(5, "begin"), (35, "begin"), (50, "end")])
    cleaned = cleaned_file("a.edf", "begin end")
    assert spans(cleaned) == [(35, 50)]
    assert "share the stop" in messages(cleaned)


def test_a_split_fif_is_read_once(eeg):
    path = f"{bids_file()}_eeg.fif"
    parts = eeg.rest(40).raw().save(path, split_size="2MB", split_naming="bids", verbose="error")
    assert len(parts) > 1
    assert_read_whole(cleaned_bids(), 500, 19, [(0, 40)])


def test_events_that_have_only_a_value_make_conditions(eeg):
    eeg.rest(60, 250).save(f"{bids_file()}_eeg.edf")
    events = ["5 20 n/a 1", "n/a 5 n/a 1", "30 25 n/a 2", "56 0 end 9"]
    write_sheet(f"{bids_file()}_events.tsv", "onset duration trial_type value", *events)
    cleaned = cleaned_bids(conditions={"rest": {"event": "1"}, "focus": {"event": "2"}})
    assert [stretch.condition for stretch in cleaned.eeg.recorded] == ["rest", "focus"]
    assert spans(cleaned) == [(5, 25), (30, 55)]
    assert "1 row has no time" in messages(cleaned)


# Electrodes and units


def test_a_sidecar_in_another_order_does_not_rename_the_channels(eeg):
    rest = eeg.rest(20, 250)
    rest.save(f"{bids_file()}_eeg.edf")
    rows = [f"{name} EEG uV" for name in sorted(MODERN)]
    write_sheet(f"{bids_file()}_channels.tsv", "name type units", *rows)
    clean_eeg = cleaned_bids().eeg
    likeness = np.corrcoef(np.diff(clean_eeg.data), np.diff(rest.data))[:19, 19:]
    assert [MODERN[index] for index in likeness.argmax(axis=1)] == clean_eeg.channels


def test_positions_with_x_to_the_nose_are_turned_by_their_landmarks(eeg):
    numbers = {name: f"Ch{number}" for number, name in enumerate(MODERN, 1)}
    eeg.rest(20, 250).named(numbers.values()).save(f"{bids_file()}_eeg.edf")
    montage = mne.channels.transform_to_head(mne.channels.make_standard_montage("biosemi32"))
    rows = []
    for name, number in numbers.items():
        right, front, up = montage.get_positions()["ch_pos"][name]
        rows.append(f"{number} {front:.4f} {-right:.4f} {up:.4f}")
    write_sheet("bids/sub-01/eeg/sub-01_electrodes.tsv", "name x y z", *rows)
    landmarks = {"NAS": [0.09, 0, 0], "LPA": [0, 0.09, 0], "RPA": [0, -0.09, 0]}
    system = {
        "EEGCoordinateSystem": "Other",
        "EEGCoordinateSystemDescription": "ALS",
        "EEGCoordinateUnits": "m",
        "AnatomicalLandmarkCoordinates": landmarks,
    }
    Path("bids/sub-01/eeg/sub-01_coordsystem.json").write_text(json.dumps(system))
    clean_eeg = cleaned_bids().eeg
    occipital = [clean_eeg.channels.index(numbers[name]) for name in ("O1", "O2")]
    expected = [[-0.31, -0.95, 0], [0.31, -0.95, 0]]
    np.testing.assert_allclose(clean_eeg.positions[occipital], expected, atol=0.05)


def test_a_unit_in_lower_case_is_understood(eeg):
    assert_read_whole(cleaned_file(eeg.rest(20).save("a.edf", unit="uv")), 500, 19, [(0, 20)])


def test_a_bipolar_chain_is_refused_as_such(eeg):
    rest = eeg.rest(20, 250)
    first = rest.pick(["Fp1", "F7", "T3", "T5", "Fz", "Cz"])
    second = rest.pick(["F7", "T3", "T5", "O1", "Cz", "Pz"])
    pairs = map("-".join, zip(first.names, second.names, strict=True))
    with pytest.raises(UnusableData, match="is a bipolar recording"):
        cleaned_file(first.plus(-second.data).named(pairs).save("a.edf"))


def test_an_ear_saved_against_the_other_serves_as_a_reference(eeg):
    dense = eeg.dense()
    plain = dense.plus(-dense["T10"]).pick([*MODERN, "T9"]).named([*MODERN, "A1"])
    suffixed = plain.named(f"EEG {name}-A2" for name in plain.names)
    config = {"channels": {"reference": "A2"}, "clean": {"reference": ["A1", "A2"]}}
    results = analyse_all(study_of_signals({"plain": plain, "suffixed": suffixed}, **config))
    areas = [features["alpha_area"] for features in results.values()]
    expected = 32.62 if eeg.real else results["plain"]["alpha_area"]
    assert areas == pytest.approx([expected] * 2, abs=0.02)


def test_a_reference_that_was_not_saved_is_restored(eeg):
    rest = eeg.rest(60, 250)
    rest.plus(-rest["Cz"]).pick([name for name in rest.names if name != "Cz"]).save("a.edf")
    config = {"channels": {"reference": "Cz"}, "clean": {"reference": ["Cz", "Pz"]}}
    cleaned = clean_one(study_of_files("a.edf", **config))
    restored = cleaned.eeg.data[cleaned.eeg.channels.index("Cz")]
    assert np.corrcoef(np.diff(restored), np.diff(rest["Cz"] - rest["Pz"]))[0, 1] > 0.98
    assert cleaned.bad_channels == set()


def test_openbcis_bdf_gives_the_same_alpha(eeg):
    """Its GUI stores whole microvolts as counts, whatever the header's range says."""
    board = eeg.rest(60, 250).pick(CYTON)
    board = board.holding(board.data.round())
    header = {"physical_range": (-187500, 187500), "digital_range": (-(2**23), 2**23 - 1)}
    channels = [
        edfio.BdfSignal(
            board[name] * 187500 / 2**23, 250, label=name, physical_dimension="uV", **header
        )
        for name in CYTON
    ]
    edfio.Bdf(channels).write("gui.bdf")
    results = analyse_all(study_of_files(board.save("plain.edf"), "gui.bdf"))
    assert results["gui"]["alpha_area"] == pytest.approx(results["plain"]["alpha_area"], abs=0.3)


# Formats


def test_emotivs_edf_gives_its_14_electrodes(eeg):
    nearest = ["Fp1", "F7", "F3", "C3", "T3", "T5", "O1", "O2", "T6", "T4", "C4", "F4", "F8", "Fp2"]
    headset = eeg.rest(60, 128).pick(nearest).named(EMOTIV).plus(4200)
    labels = ["COUNTER", "INTERPOLATED", "RAW_CQ", "GYROX", "GYROY", "MARKER", "SYNC"]
    labels += ["TIME_STAMP_s", "TIME_STAMP_ms", *(f"CQ_{name}" for name in [*EMOTIV, "CMS", "DRL"])]
    steps = np.arange(60 * 128) // 1000
    headset.save("a.edf", others=[(label, steps, 128) for label in labels])
    assert_read_whole(cleaned_file("a.edf"), 128, 14, [(0, 60)])


def test_a_muse_with_stamps_in_whole_seconds(eeg):
    band = eeg.headband(60, 220)
    table = pd.DataFrame(840 + band.data.T, columns=["RAW_TP9", "RAW_FP1", "RAW_FP2", "RAW_TP10"])
    table.insert(0, "TimeStamp", pd.to_datetime(UNIX_TIME + np.floor(band.times + 0.41), unit="s"))
    table.to_csv("a.csv", index=False, float_format="%.3f")
    assert_read_whole(cleaned_file("a.csv"), 220, 4, [(0, 60)])


def test_a_muse_with_stamps_in_milliseconds(eeg):
    band = eeg.headband()
    write.muselsl("a.csv", MUSE, band.data, 1000 * (UNIX_TIME + band.times))
    assert_read_whole(cleaned_file("a.csv"), 256, 4, [(0, 60)])


def test_mind_monitors_markers_are_rows_of_their_own(eeg):
    band = eeg.headband()
    markers = [(10 * 256, "/Marker/1"), (40 * 256, "/Marker/4")]
    write.mind_monitor("a.csv", MUSE, band.data, band.times, markers)
    # The app ends a row of samples before the markers' column.
    Path("a.csv").write_text(Path("a.csv").read_text().replace(",\n", "\n"))
    assert_read_whole(cleaned_file("a.csv", "/Marker/1 /Marker/4"), 256, 4, [(10, 40)])


def test_eeglabs_epochs_in_bids_are_stretches(eeg):
    def structs(**fields):
        return np.array(list(zip(*fields.values(), strict=True)), [(key, "O") for key in fields])

    rest = eeg.rest(40)
    numbers = 1.0 + np.arange(20)
    dataset = {
        "data": np.stack(np.hsplit(rest.data, 20), axis=2),
        "chanlocs": structs(labels=rest.names),
        "event": structs(type=["x"] * 20, latency=1000 * numbers - 999, epoch=numbers),
        "epoch": structs(event=numbers, eventlatency=0 * numbers, eventtype=["x"] * 20),
    }
    sizes = {"nbchan": 19.0, "pnts": 1000.0, "trials": 20.0, "srate": 500.0}
    savemat(
        f"{bids_file()}_eeg.set", dataset | sizes | {"xmin": 0.0, "xmax": 1.998}, appendmat=False
    )
    assert_read_whole(cleaned_bids(), 500, 19, [(start, start + 2) for start in range(0, 40, 2)])


@slow_on_real_eeg
def test_neuroscan_opens_whatever_its_header_counts(eeg):
    rest = eeg.rest(30, 250)
    headers = {
        "stated": ("<i2", 7500),
        "unset16": ("<i2", 0),
        "unset32": ("<i4", 0),
        "short32": ("<i4", 4700),
    }
    for name, (kind, count) in headers.items():
        write.neuroscan(Path(f"{name}.cnt"), rest.names, rest.data, 250, kind, stated=count)
    results = analyse_all(
        study_of_files(rest.save("plain.edf"), *(f"{name}.cnt" for name in headers))
    )
    expected = 14.27 if eeg.real else results["plain"]["alpha_area"]
    assert [results[name]["alpha_area"] for name in headers] == pytest.approx(
        [expected] * 4, abs=0.02
    )


def test_ants_cnt_is_refused_with_the_way_to_export_it():
    filler = bytes(range(128, 256)) * 1500
    Path("ant.cnt").write_bytes(struct.pack("<4sQ4s", b"RF64", 4 + len(filler), b"CNT ") + filler)
    with pytest.raises(UnusableData, match=r"ANT Neuro.*BrainVision"):
        opened(study_of_files("ant.cnt"), "ant")


def test_names_exchanged_on_disk_are_refused_with_both_files(eeg):
    """Each header still names the data file that it was written with."""
    Path("written").mkdir()
    for person, old, new in [(2, "a", "b"), (4, "b", "a")]:
        eeg.rest(10, 250, person).save(f"written/{old}.vhdr")
        for path in list(Path("written").iterdir()):
            path.rename(new + path.suffix)
    study = study_of_files("a.vhdr", "b.vhdr")
    for subject in "ab":
        with pytest.raises(UnusableData, match=r'(?=.*"a\.eeg").*"b\.eeg"'):
            opened(study, subject)
