"""Files as labs really have them."""

from collections import Counter

import edfio
import mne
import numpy as np
import pytest
from eeglabio.raw import export_set

from stillwave.errors import UnusableData
from stillwave.methods.spectra.analysis import analyse
from stillwave.recording.clock import Clock
from stillwave.recording.events import Event
from stillwave.recording.source import open_source
from stillwave.recording.subject import Subject
from stillwave.results.step import Messages, Step
from stillwave.study.recordings import Row
from support import DATA, background, clean, feature_values, method_settings, needs_data, reading

NO_ICA = {"ica": {"algorithm": None}}
SCENE = background("biosemi16", 128, rest=40)


def rows(path, **cells):
    return [Row(subject="1", condition="rest", file=str(path), **cells)]


def opened(path, **settings):
    messages = Messages()
    return open_source(rows(path), reading(**settings), messages), " ".join(messages.warnings)


def microvolts(source):
    return source.microvolts(source.electrodes, 0, source.recording.length(source.rate))


def edf_bytes(tmp_path, *annotations):
    signals = [
        edfio.EdfSignal(x.astype(float), 128, label=n, physical_dimension="uV")
        for x, n in zip(SCENE.data, SCENE.head.channels, strict=True)
    ]
    edfio.Edf(
        signals, annotations=[edfio.EdfAnnotation(t, None, text) for t, text in annotations]
    ).write(tmp_path / "a.edf")
    return bytearray((tmp_path / "a.edf").read_bytes())


def test_only_the_low_bits_of_biosemi_status_are_events_and_a_resumption_is_a_gap(tmp_path):
    status = np.full(40 * 128, (1 << 20) + (1 << 19))
    status[300:310] += 7
    status[900:2000] += 1 << 22
    status[2560:2570] += 1 << 16
    whole = (-(2**23), 2**23 - 1)
    signals = [
        edfio.BdfSignal(x.astype(float), 128, label=n, physical_dimension="uV")
        for x, n in zip(SCENE.data, SCENE.head.channels, strict=True)
    ]
    signals.append(edfio.BdfSignal(status.astype(float), 128, label="Status", physical_range=whole))
    edfio.Bdf(signals).write(tmp_path / "a.bdf")
    source = opened(tmp_path / "a.bdf")[0]
    assert (source.events, source.gaps) == ([Event(300 / 128, "7")], [Event(20, "EDGE boundary")])


def test_a_renamed_brainvision_set_is_read_with_a_note(tmp_path):
    SCENE.to_raw().set_annotations(mne.Annotations([3], [0], ["go"])).export(
        tmp_path / "old.vhdr", verbose="error"
    )
    for path in list(tmp_path.iterdir()):
        path.rename(path.with_stem("new"))
    source, messages = opened(tmp_path / "new.vhdr")
    assert (source.recording.seconds, source.events[-1].time) == (40, 3)
    assert '"new.eeg" was used' in messages


def test_a_latin_1_annotation_is_read(tmp_path):
    (tmp_path / "a.edf").write_bytes(edf_bytes(tmp_path, (3, "fr_h")).replace(b"fr_h", b"fr\xfch"))
    source, messages = opened(tmp_path / "a.edf")
    assert (source.events, "Latin-1" in messages) == ([Event(3, "früh")], True)


@pytest.mark.parametrize(("count", "cut", "seconds"), [(b"-1", 0, 40), (b"40", 6000, 38)])
def test_what_is_whole_of_an_edf_is_read_with_a_note(tmp_path, count, cut, seconds):
    content = edf_bytes(tmp_path)
    content[236:238] = count
    (tmp_path / "a.edf").write_bytes(content[: len(content) - cut])
    source, messages = opened(tmp_path / "a.edf")
    assert (source.recording.seconds, "misstates its length" in messages) == (seconds, True)


def test_the_pause_of_a_discontinuous_edf_is_a_gap_and_events_keep_their_times(tmp_path):
    content = edf_bytes(tmp_path, (35.5, "go")).replace(b"EDF+C", b"EDF+D")
    for second in range(30, 40):
        content = content.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 50))
    (tmp_path / "a.edf").write_bytes(content.replace(b"+35.5\x14", b"+85.5\x14"))
    source = opened(tmp_path / "a.edf")[0]
    assert (source.events, source.recording.clock) == ([Event(85.5, "go")], Clock((0, 30), (0, 80)))


@pytest.mark.parametrize("name", ["a_raw.fif", "a.edf"])
def test_microvolts_stored_as_volts_are_caught_and_can_be_stated(tmp_path, name):
    if name == "a.edf":
        (tmp_path / name).write_bytes(edf_bytes(tmp_path).replace(b"uV      ", b"V       "))
    else:
        SCENE.to_raw().apply_function(lambda x: x * 1e6).save(tmp_path / name, verbose="error")
    with pytest.raises(UnusableData, match="unit: uV"):
        clean(tmp_path / "wrong", rows(tmp_path / name), **NO_ICA)
    SCENE.write(tmp_path / "right.edf")
    stated = reading(channels={"unit": "µV"})
    expected = clean(tmp_path / "right", rows(tmp_path / "right.edf"), stated, **NO_ICA).eeg.data
    actual = clean(tmp_path / "stated", rows(tmp_path / name, unit="uV"), **NO_ICA).eeg.data
    np.testing.assert_allclose(actual, expected, atol=0.02)
    assert 3 < expected.std() < 10


def test_eeglab_saved_as_matlab_7_3(tmp_path):
    export_set(str(tmp_path / "a.set"), SCENE.data * 1e-6, 128, SCENE.head.channels, fmt="v7.3")
    np.testing.assert_allclose(microvolts(opened(tmp_path / "a.set")[0]), SCENE.data, atol=1e-3)


def test_too_many_channels_are_refused_from_the_header(tmp_path):
    raw = mne.io.RawArray(np.zeros((1025, 9)), mne.create_info(1025, 99, "eeg"), verbose="error")
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    with pytest.raises(UnusableData, match="limits are 1024"):
        opened(tmp_path / "a_raw.fif")


SITES = ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]
OPENBCI = {f"EXG Channel {index}": site for index, site in enumerate(SITES)}
XDF = {f"Channel {number}": site for number, site in enumerate(SITES, start=1)}
SHORT = "too short"
# The file, its EEG channels, some event's name and count, and why it cannot be analysed.
FORMATS = [
    ("bdf/test.bdf", 64, ("128", 1), SHORT),
    ("bdf/test_bdf_stim_channel.bdf", 3, ("1", 7), None),
    ("bdf/Newtest17-256.bdf", 16, (None, 40), "no brain signal"),
    ("bdf/MK2_speedmode4_CMS_not_in_range_battery_charged.bdf", 32, (None, 0), SHORT),
    ("edf/test.edf", None, None, "fit no known cap"),
    ("edf/duplicate_channel_labels.edf", None, None, "2 channels for the electrode F1"),
    ("edf/test_edf_stim_channel.edf", 19, ("100", 12), SHORT),
    ("edf/bv_export_edf+.edf", 32, ("s10", 4), SHORT),
    ("edf/asalab_export_edf_Segment_1.edf", 32, (None, 0), SHORT),
    ("brainvision/asalab_export_bv.vhdr", 32, ("Stimulus/s10", 4), SHORT),
    ("brainvision/test.vhdr", 26, ("Stimulus/S255", 5), "no brain signal"),
    ("brainvision/testv2.vhdr", 28, ("Stimulus/S255", 4), "no brain signal"),
    ("brainvision/test_old_layout_latin1_software_filter.vhdr", 25, (None, 1), SHORT),
    ("egi_raw/test_egi.raw", 256, ("TRSP", 1), SHORT),
    ("egi_mff/example_3.mff", 257, (None, 0), SHORT),
    ("egi_mff/example_4.mff", 257, ("SPK1", 1), SHORT),
    ("xdf/minimal.xdf", 3, ("Hello", 2), "too low for EEG"),
    ("xdf/clock_resets.xdf", 8, ("Test-1-2-3", 39), "too|no brain|are bad"),
    ("muse_csv/data_2017-09-13-15.30.01.csv", 4, ("1", 108), None),
    ("openbci_txt/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt", 8, (None, 0), None),
]


@needs_data
@pytest.mark.parametrize(
    ("name", "electrodes", "event", "refusal"), FORMATS, ids=[f[0] for f in FORMATS]
)
def test_real_files_are_read_or_refused_for_a_true_reason(
    tmp_path, name, electrodes, event, refusal
):
    path, names = DATA / "formats" / name, {"names": OPENBCI | XDF}
    if electrodes:
        source, _ = opened(path, channels=names)
        assert sum(channel.type == "eeg" for channel in source.channels) == electrodes
        counts = Counter(e.name for e in [*source.events, *source.gaps])
        assert (counts[event[0]] if event[0] else counts.total()) == event[1]
    if refusal:
        with pytest.raises(UnusableData, match=refusal):
            clean(tmp_path, rows(path), reading(channels=names), **NO_ICA)
    else:
        eeg = clean(tmp_path, rows(path), reading(channels=names), **NO_ICA).eeg
        assert 1 < np.median(np.abs(eeg.data)) < 50


@needs_data
@pytest.mark.slow
def test_one_subject_gives_the_same_alpha_in_four_formats_and_spellings(tmp_path):
    raw = mne.io.read_raw(DATA / "eegmat/Subject00_2.edf", preload=True, verbose="error")
    spellings = {
        "edf": lambda label: label,
        "bdf": lambda label: f"{label.upper()}-REF".replace("-A1-REF", "-A1"),
        "vhdr": lambda label: label[4:].replace("T3", "T7").replace("T5", "P7"),
        "set": lambda label: label[4:].lower().ljust(4, "."),
    }
    levels = []
    for suffix, spell in spellings.items():
        raw.copy().rename_channels(spell).export(tmp_path / f"a.{suffix}", verbose="error")
        cleaned = clean(tmp_path / suffix, rows(tmp_path / f"a.{suffix}"))
        assert len(cleaned.eeg.channels) == 19
        analyse(Subject(cleaned.eeg), method_settings("spectra"), Step(tmp_path))
        levels.append(feature_values(tmp_path)["rest", "alpha_area"])
    assert np.ptp(levels) < 0.3


def test_an_eeglab_boundary_cuts_but_discards_nothing(tmp_path):
    raw = SCENE.to_raw().set_annotations(mne.Annotations([15], [20], ["boundary"]))
    raw.export(tmp_path / "a.set", verbose="error")
    stretches = clean(tmp_path, rows(tmp_path / "a.set"), **NO_ICA).table("stretches")
    assert stretches[["start", "stop"]].to_numpy().tolist() == [[0, 15], [15, 40]]


def test_a_wrong_unit_in_the_shorter_of_two_files_is_caught(tmp_path):
    for name in ("a.edf", "b.edf"):
        SCENE.write(tmp_path / name)
    both = rows(tmp_path / "a.edf") + rows(tmp_path / "b.edf", stop=12, unit="nV")
    with pytest.raises(UnusableData, match=r'amplitude in "[^"]*b\.edf" is'):
        clean(tmp_path, both, **NO_ICA)


def test_conditions_that_share_time_are_pointed_out(tmp_path):
    SCENE.write(tmp_path / "a.edf")
    calm, messages = (
        Row(subject="1", condition="calm", file=str(tmp_path / "a.edf"), start=20),
        Messages(),
    )
    open_source([*rows(tmp_path / "a.edf"), calm], reading(), messages)
    assert '"rest" and "calm" share time' in messages.warnings[0]
