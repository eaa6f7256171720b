"""Headers that miscount, misscale or name another file, and files that cannot be read at all."""

import re
import shutil

import edfio
import numpy as np
import pytest
from scipy.io import loadmat, savemat

import recording_writers as write
from stillwave.errors import UnusableData
from stillwave.recording.events import Event
from stillwave.recording.source import open_source
from stillwave.results.step import Messages
from stillwave.study.recordings import Row
from support import background, reading

SCENE = background("biosemi16", 256, rest=20)
LABELS, EEG = SCENE.head.channels, SCENE.data.astype(float)
STAMPS = 1.7e9 + np.arange(EEG.shape[1]) / 256


def opened(path, **settings):
    row = Row(subject="1", condition="rest", file=str(path))
    source = open_source([row], reading(**settings), messages := Messages())
    return source, " ".join(messages.warnings)


def microvolts(source):
    return source.microvolts(source.electrodes, 0, source.recording.length(source.rate))


@pytest.mark.parametrize("stated", [None, 0, 3000, 2560, 10_240, 10**8])
@pytest.mark.parametrize("count", [15, 16])
@pytest.mark.parametrize(
    ("kind", "step", "offset"),
    [("<i2", 0.1, 0), ("<i2", 1, 0), ("<i4", 1, 0), ("<i4", 0.0003, 20_000)],
)
def test_neuroscan_is_read_whatever_its_header_counts(tmp_path, kind, step, offset, count, stated):
    data = EEG[:count] + offset * np.linspace(-1, 1, count)[:, None]
    write.neuroscan(tmp_path / "a.cnt", LABELS[:count], data, 256, kind, step, stated)
    source, _ = opened(tmp_path / "a.cnt")
    np.testing.assert_allclose(microvolts(source), data, atol=0.6 * step, rtol=1e-6)
    assert source.events == [Event(2, "5")]


def test_neuroscan_of_16_bits_is_read_though_it_is_as_rough_as_noise(tmp_path):
    data = np.random.default_rng(0).normal(0, 30, EEG.shape)
    write.neuroscan(tmp_path / "a.cnt", LABELS, data, 256, stated=0)
    np.testing.assert_allclose(microvolts(opened(tmp_path / "a.cnt")[0]), data, atol=0.06)


def test_neuroscan_whose_width_cannot_be_told_is_refused(tmp_path):
    """With every other channel flat, two samples of 16 bits pass for one of 32."""
    data = (EEG + 500) * (np.arange(16) % 2 == 0)[:, None]
    write.neuroscan(tmp_path / "a.cnt", LABELS, data, 256, stated=0)
    with pytest.raises(UnusableData, match="16 or 32 bits"):
        opened(tmp_path / "a.cnt")
    write.neuroscan(tmp_path / "a.cnt", LABELS, data, 256)
    np.testing.assert_allclose(microvolts(opened(tmp_path / "a.cnt")[0]), data, atol=0.06)


@pytest.mark.parametrize("opening", [b"RIFF\0\0\0\0CNT ", b"RF64\0\0\0\0\0\0\0\0CNT "])
def test_ants_cnt_is_named_with_its_export(tmp_path, opening):
    (tmp_path / "a.cnt").write_bytes(opening + bytes(2000))
    with pytest.raises(UnusableData, match=r"ANT Neuro.*BrainVision"):
        opened(tmp_path / "a.cnt")


def openbci_bdf(path, counts):
    ranges = {"physical_range": (-187500, 187500), "digital_range": (-(2**23), 2**23 - 1)}
    scaled = np.interp(counts.round(), ranges["digital_range"], ranges["physical_range"])
    signals = [
        edfio.BdfSignal(row, 256, label=label, physical_dimension="uV", **ranges)
        for label, row in zip(LABELS, scaled, strict=True)
    ]
    edfio.Bdf(signals).write(path)


@pytest.mark.parametrize("stored", ["microvolts", "counts"])
@pytest.mark.parametrize("size", [0.7, 5])
def test_openbcis_bdf_gives_microvolts_whichever_it_stores(tmp_path, size, stored):
    hum = 300 * np.sin(2 * np.pi * 60 * np.arange(EEG.shape[1]) / 256)
    data = size * EEG + hum + 20_000
    data[3] = 0
    openbci_bdf(tmp_path / "a.bdf", data if stored == "microvolts" else data / 0.022351744)
    source, warned = opened(tmp_path / "a.bdf")
    np.testing.assert_allclose(microvolts(source), data, atol=1.1)
    assert ("OpenBCI" in warned) == (stored == "microvolts")


def test_a_given_unit_settles_openbcis_bdf(tmp_path):
    openbci_bdf(tmp_path / "a.bdf", EEG)
    for unit, size in (("uV", 0.02235), (44.74, 1)):
        source, warned = opened(tmp_path / "a.bdf", channels={"unit": unit})
        np.testing.assert_allclose(microvolts(source), size * EEG, atol=1.1 * size)
        assert warned == ""


@pytest.mark.parametrize(("name", "unit"), [("a.edf", 4), ("a.vhdr", "4"), ("a_raw.fif", "4e6")])
def test_a_unit_may_be_the_microvolts_that_1_stands_for(tmp_path, name, unit):
    write.with_mne(tmp_path / name, LABELS, EEG / 4, 256)
    source, _ = opened(tmp_path / name, channels={"unit": unit})
    np.testing.assert_allclose(microvolts(source), EEG, atol=0.01)


def marked(tmp_path, *stream):
    kind, rate, times, rows = stream
    others = [(kind, rate, STAMPS[0] + np.array(times), rows)]
    write.xdf(tmp_path / "a.xdf", LABELS, EEG, 256, STAMPS, others=others)
    return [(round(event.time, 2), event.name) for event in opened(tmp_path / "a.xdf")[0].events]


def test_every_channel_of_xdfs_markers_is_kept(tmp_path):
    texts = marked(tmp_path, "Markers", 0, [1, 2], [["go", "left"], ["", "right"]])
    assert texts == [(1, "Channel 2=left"), (1, "go"), (2, "Channel 2=right")]
    codes = marked(tmp_path, "Markers", 0, [1, 2], [[7, 0], [7, 3]])
    assert codes == [(1, "7"), (2, "7"), (2, "Channel 2=3")]


def test_xdfs_markers_at_a_regular_rate_are_their_onsets(tmp_path):
    codes = np.zeros((200, 1))
    codes[20:25], codes[25:30], codes[100] = 7, 8, 7
    times = np.arange(200) / 10
    assert marked(tmp_path, "Markers", 10, times, codes) == [(2, "7"), (2.5, "8"), (10, "7")]
    assert marked(tmp_path, "Respiration", 10, times, codes) == []
    assert marked(tmp_path, "Markers", 10, [3, 9], [[7], [7]]) == [(3, "7"), (9, "7")]


def test_a_held_marker_is_one_event_also_as_text_or_in_a_stream_that_drops_out(tmp_path):
    times = np.r_[0:20, 170:190] / 10
    texts = [["sit" if 1 <= time < 1.5 or time >= 18 else ""] for time in times]
    assert marked(tmp_path, "Markers", 10, times, texts) == [(1, "sit"), (18, "sit")]
    codes = [[7 if text else 0] for (text,) in texts]
    assert marked(tmp_path, "TTL", 10, times, codes) == [(1, "7"), (18, "7")]


def test_xdfs_markers_at_the_pace_of_the_trials_are_each_an_event(tmp_path):
    codes = [1, 1, 1, 2, 1, 1234567, 1234568]
    events = marked(tmp_path, "Markers", 1, np.arange(1, 8), [[code] for code in codes])
    assert events == [(second, str(code)) for second, code in enumerate(codes, 1)]


@pytest.mark.parametrize(
    ("reference", "is_electrode"), [("-A2", True), ("-LE", False), ("", False)]
)
def test_an_ear_against_the_common_reference_is_an_electrode(tmp_path, reference, is_electrode):
    labels = [f"EEG {label}{reference}" for label in LABELS[:15]]
    write.edf(tmp_path / "a.edf", [*labels, "EEG A1-A2"], EEG, 256)
    assert ("A1" in opened(tmp_path / "a.edf")[0].electrodes) == is_electrode


def write_set(path, data):
    """A header, with the samples in a file that it names."""
    write.with_mne(path, LABELS, data, 256)
    if path.suffix == ".set":
        content = {key: value for key, value in loadmat(path).items() if key[0] != "_"}
        content["data"].T.astype("<f4").tofile(path.with_suffix(".fdt"))
        savemat(path, content | {"data": path.with_suffix(".fdt").name})


def move_set(folder, old, new, move=shutil.move):
    for path in list(folder.glob(f"{old}.*")):
        move(path, path.with_stem(new))


@pytest.mark.parametrize(("header", "samples"), [("vhdr", "eeg"), ("set", "fdt")])
def test_sets_that_exchanged_their_names_are_refused(tmp_path, header, samples):
    write_set(tmp_path / f"a.{header}", EEG)
    write_set(tmp_path / f"b.{header}", -EEG)
    for old, new in ("ac", "ba", "cb"):
        move_set(tmp_path, old, new)
    with pytest.raises(UnusableData, match=rf'"b\.{samples}".*"a\.{samples}"'):
        opened(tmp_path / f"a.{header}")


@pytest.mark.parametrize("how", ["renamed", "copied", "only the header renamed"])
@pytest.mark.parametrize("header", ["vhdr", "set"])
def test_a_set_under_a_new_name_is_read(tmp_path, header, how):
    write_set(tmp_path / f"a.{header}", EEG)
    if how == "only the header renamed":
        (tmp_path / f"a.{header}").rename(tmp_path / f"b.{header}")
    else:
        move_set(tmp_path, "a", "b", shutil.move if how == "renamed" else shutil.copy)
    np.testing.assert_allclose(microvolts(opened(tmp_path / f"b.{header}")[0]), EEG, atol=0.01)


@pytest.mark.parametrize(("header", "samples"), [("vhdr", "eeg"), ("set", "fdt")])
def test_a_missing_file_of_samples_is_named(tmp_path, header, samples):
    write_set(tmp_path / f"a.{header}", EEG)
    (tmp_path / f"a.{samples}").unlink()
    with pytest.raises(UnusableData, match=rf'"a\.{samples}", which holds its samples, is missing'):
        opened(tmp_path / f"a.{header}")


def test_a_file_under_another_formats_suffix_is_told_its_own(tmp_path):
    write.edf(tmp_path / "a.edf", LABELS, EEG, 256)
    for name in ("a.bdf", "a.set", "a.cnt", "a.xdf"):
        shutil.copy(tmp_path / "a.edf", tmp_path / name)
        with pytest.raises(UnusableData, match=r"it is EDF\. Make its name end in \.edf"):
            opened(tmp_path / name)


SLOTS = np.arange(EEG.shape[1])
WRITERS = {
    "a.edf": lambda path: write.edf(path, LABELS, EEG, 256),
    "a.bdf": lambda path: write.edf(path, LABELS, EEG, 256),
    "a.vhdr": lambda path: write_set(path, EEG),
    "a.set": lambda path: write.with_mne(path, LABELS, EEG, 256),
    "a_raw.fif": lambda path: write.with_mne(path, LABELS, EEG, 256),
    "a.cnt": lambda path: write.neuroscan(path, LABELS, EEG, 256),
    "a.xdf": lambda path: write.xdf(path, LABELS, EEG, 256, STAMPS),
    "muselsl.csv": lambda path: write.muselsl(path, LABELS, EEG, STAMPS),
    "monitor.csv": lambda path: write.mind_monitor(path, LABELS[:4], EEG[:4], STAMPS),
    "gui.txt": lambda path: write.openbci(path, EEG[:8], 256, SLOTS, STAMPS),
    "cyton.csv": lambda path: write.brainflow(path, EEG[:8], 24, SLOTS % 256, STAMPS),
    "emotiv.csv": lambda path: write.emotiv(path, LABELS, EEG, 256, SLOTS, STAMPS),
}
ABOUT_CODE = re.compile(r"Traceback|Error|\.py\b|mne\.|numpy|int\(\)|codec|reshape|index|b'|=")


@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_file_is_read_or_refused_in_plain_words(tmp_path, name):
    WRITERS[name](path := tmp_path / name)
    whole, garbage = path.read_bytes(), np.random.default_rng(0).bytes(3000)
    refusals = 0
    for kept in (0, 12, 60, 300, 700, 2500, len(whole) // 2):
        for ending in (b"", garbage, garbage + whole[kept + 2900 :]):
            path.write_bytes(whole[:kept] + ending)
            try:
                source, message = opened(path, board="cyton")
                microvolts(source)
            except UnusableData as refusal:
                message, refusals = str(refusal), refusals + 1
                assert name in message
            assert not ABOUT_CODE.search(message.replace(str(path), "")), message
    assert refusals >= 4


def test_a_text_file_without_a_column_of_eeg_is_refused(tmp_path):
    write.emotiv(path := tmp_path / "a.csv", LABELS, EEG, 256, SLOTS, STAMPS)
    path.write_text(path.read_text().replace(",", ";"))
    with pytest.raises(UnusableData, match="no column of EEG"):
        opened(path)


def test_stamps_of_garbage_are_refused(tmp_path):
    stamps = np.where(SLOTS > 2000, 1e200 * SLOTS, STAMPS)
    write.xdf(tmp_path / "a.xdf", LABELS, EEG, 256, stamps)
    with pytest.raises(UnusableData, match="are damaged"):
        opened(tmp_path / "a.xdf")


def test_a_column_of_stamps_that_is_empty_gives_no_librarys_warning(tmp_path, recwarn):
    rows = ["," + ",".join(f"{value:.2f}" for value in row) for row in EEG[:4].T]
    (path := tmp_path / "a.csv").write_text("\n".join(["timestamps,TP9,AF7,AF8,TP10", *rows, ""]))
    source, _ = opened(path, rate=256)
    np.testing.assert_allclose(microvolts(source), EEG[:4], atol=0.01)
    assert not recwarn.list
